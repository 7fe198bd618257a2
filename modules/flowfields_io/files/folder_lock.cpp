#include "folder_lock.hpp"

#include <optional>
#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <cerrno>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>
#endif

namespace tools {
namespace {

// lockFolder gives nothing if another run has the folder, and -1 if it cannot be locked.
#ifdef _WIN32
std::optional<intptr_t> lockFolder(const Path& folder)
{
    // Holding the folder itself would keep files from being renamed into it.
    const HANDLE file = CreateFileW((folder / FolderLock::kWindowsFile).c_str(), GENERIC_WRITE, 0, nullptr,
                                    OPEN_ALWAYS, FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE, nullptr);
    if (file == INVALID_HANDLE_VALUE && GetLastError() == ERROR_SHARING_VIOLATION)
        return {};
    return reinterpret_cast<intptr_t>(file);
}

void unlockFolder(intptr_t handle)
{
    CloseHandle(reinterpret_cast<HANDLE>(handle));
}
#else
std::optional<intptr_t> lockFolder(const Path& folder)
{
    const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return descriptor;
    close(descriptor);
    return {};
}

void unlockFolder(intptr_t handle)
{
    close(static_cast<int>(handle));
}
#endif

} // namespace

FolderLock::FolderLock(const Path& folder)
{
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
        throw FileError(folder, "the folder cannot be created: " + error.message());
    const std::optional<intptr_t> lock = lockFolder(folder);
    if (!lock)
        throw FileError(folder, "the folder is locked, since another run is writing to it: wait for that, or "
                                "choose another folder");
    handle = *lock;
}

FolderLock::~FolderLock()
{
    if (handle != -1)
        unlockFolder(handle);
}

} // namespace tools

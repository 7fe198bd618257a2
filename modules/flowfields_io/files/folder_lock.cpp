#include "folder_lock.hpp"

#include "file_lock.hpp"

#include <optional>
#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace flowfields::io {
namespace {

// lockFile gives nothing if another run has the file, and -1 if it cannot be locked.
#ifdef _WIN32
std::optional<intptr_t> lockFile(const Path& path)
{
    const HANDLE file = CreateFileW(path.c_str(), GENERIC_WRITE, 0, nullptr, OPEN_ALWAYS,
                                    FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE, nullptr);
    if (file == INVALID_HANDLE_VALUE && GetLastError() == ERROR_SHARING_VIOLATION)
        return {};
    return reinterpret_cast<intptr_t>(file);
}

void removeLockedFile(const Path&, intptr_t handle)
{
    CloseHandle(reinterpret_cast<HANDLE>(handle));
}
#else
std::optional<intptr_t> lockFile(const Path& path)
{
    while (true)
    {
        const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0)
            return descriptor;
        // Whoever else may write to the folder must be able to try the lock, whatever the umask.
        fchmod(descriptor, 0666);
        const LockResult result = tryToLock(descriptor);
        if (result == LockResult::Taken || result == LockResult::Unsupported)
            return descriptor;
        close(descriptor);
        if (result == LockResult::HeldByOther)
            return {};
    }
}

void removeLockedFile(const Path& path, intptr_t handle)
{
    unlink(path.c_str());
    close(static_cast<int>(handle));
}
#endif

} // namespace

FolderLock::FolderLock(const Path& folder) : file(folder / kFile)
{
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
        throw FileError(folder, "the folder cannot be created: " + error.message());
    const std::optional<intptr_t> lock = lockFile(file);
    if (!lock)
        throw FileError(folder, "the folder is locked, since another run is writing to it: wait for that, or "
                                "choose another folder");
    handle = *lock;
}

FolderLock::~FolderLock()
{
    if (handle != -1)
        removeLockedFile(file, handle);
}

} // namespace flowfields::io

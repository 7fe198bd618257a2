#include "folder_lock.hpp"

#include <cerrno>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace tools {

FolderLock::FolderLock(const Path& folder)
{
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
        throw FileError(folder, "the folder cannot be created: " + error.message());
    const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    handle = descriptor;
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    {
        close(descriptor);
        throw FileError(folder, "the folder is locked, since another run is writing to it: wait for that, or "
                                "choose another folder");
    }
}

FolderLock::~FolderLock()
{
    if (handle >= 0)
        close(static_cast<int>(handle));
}

} // namespace tools

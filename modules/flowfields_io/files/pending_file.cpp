#include "pending_file.hpp"

#include "file_lock.hpp"

#include <cerrno>

#include <fstream>
#include <list>
#include <random>
#include <tuple>
#include <utility>
#ifdef _WIN32
#include <io.h>
#else
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace flowfields::io {
namespace {

// Windows does not remove a file that is open, so there the open file is the lock.
#ifdef _WIN32
std::FILE* createLocked(const Path& path)
{
    return std::fopen(path.string().c_str(), "wb");
}

void removeUnlessLocked(const Path& path)
{
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
}

bool flushToDisk(std::FILE* file)
{
    return _commit(_fileno(file)) == 0;
}
#else
std::FILE* createLocked(const Path& path)
{
    while (std::FILE* file = std::fopen(path.c_str(), "wbe"))
    {
        // Another run may have taken it for abandoned before it was locked.
        if (const LockResult result = tryToLock(fileno(file));
            result == LockResult::Taken || result == LockResult::Unsupported)
            return file;
        (void)std::fclose(file);
    }
    return nullptr;
}

void removeUnlessLocked(const Path& path)
{
    const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return;
    // On a file system without locks, a file counts as abandoned once nobody has written to it for a day.
    std::error_code error;
    if (const LockResult result = tryToLock(descriptor);
        result == LockResult::Taken ||
        (result == LockResult::Unsupported &&
         std::filesystem::last_write_time(path, error) + std::chrono::hours(24) <
             std::filesystem::file_time_type::clock::now() &&
         !error))
        std::filesystem::remove(path, error);
    close(descriptor);
}

bool flushToDisk(std::FILE* file)
{
    // Some file systems have nothing to synchronise.
    return fsync(fileno(file)) == 0 || errno == EINVAL || errno == ENOTSUP;
}
#endif

/// Copies the owner and the permissions, as far as the user is allowed to. A file system that has neither is
/// no reason to fail.
void copyAccessRights(const Path& from, const Path& to)
{
#ifndef _WIN32
    if (struct stat status = {};
        stat(from.c_str(), &status) == 0 && chown(to.c_str(), status.st_uid, status.st_gid) != 0)
        std::ignore = chown(to.c_str(), static_cast<uid_t>(-1), status.st_gid);
#endif
    std::error_code error;
    if (const std::filesystem::file_status status = std::filesystem::status(from, error); !error)
        std::filesystem::permissions(to, status.permissions(), error);
}

} // namespace

PendingFile::PendingFile(Path path_) : path(std::move(path_)), destination(resolved(path))
{
    std::error_code error;
    if (std::filesystem::exists(destination, error) && !std::filesystem::is_regular_file(destination, error))
        throw FileError(path, "cannot be written: it is a folder or a device; name a regular file");
    if (std::filesystem::is_symlink(destination, error))
        throw FileError(path, "cannot be written: its links lead in a circle");
    temporary = destination.parent_path() /
                Path(".flowfields-" + std::to_string(std::random_device()()) + ".part" + extensionOf(path));
    if (!(hold = createLocked(temporary)))
        failToWrite(path);
    // What replaces a private file is private from the start.
    if (std::filesystem::exists(destination, error))
        std::filesystem::permissions(
            temporary, std::filesystem::perms::owner_read | std::filesystem::perms::owner_write, error);
}

PendingFile::~PendingFile()
{
    release();
    std::error_code ignored;
    std::filesystem::remove(temporary, ignored);
}

void PendingFile::release()
{
    if (hold)
        (void)std::fclose(std::exchange(hold, nullptr));
}

void PendingFile::write(std::string_view bytes, std::string_view more) const
{
    const auto put = [&](std::string_view part) {
        return part.empty() || std::fwrite(part.data(), 1, part.size(), hold) == part.size();
    };
    if (!put(bytes) || !put(more) || std::fflush(hold) != 0)
        failToWrite(path);
}

void PendingFile::synchronise()
{
    if (!std::exchange(isSynchronised, true) && !flushToDisk(hold))
        failToWrite(path);
#ifdef POSIX_FADV_DONTNEED
    // A clip's flows would push all else out of the system's cache, and fresh pages take longer to get than a
    // flow does.
    (void)posix_fadvise(fileno(hold), 0, 0, POSIX_FADV_DONTNEED);
#endif
}

void PendingFile::commit()
{
    // Without this, a crash after the rename could leave the file cut short.
    synchronise();
#ifdef _WIN32
    release();
#endif
    copyAccessRights(destination, temporary);
    std::error_code error;
    std::filesystem::rename(temporary, destination, error);
    if (error)
        throw FileError(path, "cannot be written: " + error.message());
}

bool PendingFile::isTemporary(const Path& path)
{
    return path.filename().string().rfind(".flowfields-", 0) == 0 && path.stem().extension() == ".part";
}

void PendingFile::removeAbandonedIn(const Path& folder)
{
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error))
        if (isTemporary(entry->path()))
            removeUnlessLocked(entry->path());
}

void writeFile(const Path& path, std::string_view bytes)
{
    PendingFile file(path);
    file.write(bytes);
    file.commit();
}

void checkLeases(const Leases& leases)
{
    // NFS may answer from its cache whether a file exists, but it asks the server when one is opened.
    for (const Path& lease : leases)
        if (!std::ifstream(lease.c_str()))
            throw FileError(lease.parent_path(),
                            "a worker does not see this folder, or its run has ended: all "
                            "workers must share the output under the same path");
}

void writeTogether(const Contents& contents, const Leases& leases)
{
    std::list<PendingFile> files;
    for (const auto& [path, bytes, values] : contents)
        files.emplace_back(path).write(bytes, values);
    for (PendingFile& file : files)
        file.synchronise();
    checkLeases(leases);
    for (PendingFile& file : files)
        file.commit();
}

} // namespace flowfields::io

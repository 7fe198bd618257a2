// The lock by which a run shows that it owns a file. The system holds it, so it ends with a killed process.
#pragma once

#ifndef _WIN32
#include <cerrno>
#include <fcntl.h>
#include <limits>
#include <sys/file.h>
#include <sys/stat.h>

namespace flowfields::io {

enum class LockResult
{
    Taken,
    HeldByOther,
    /// Its last owner has removed the file since it was opened.
    FileRemoved,
    /// The file system has no locks.
    Unsupported
};

/// Does not wait. The descriptor is open for writing, which NFS demands.
inline LockResult tryToLock(int descriptor)
{
#ifdef F_OFD_SETLK
    // SMB bars every other descriptor from locked bytes, so the lock covers one far beyond the file's end.
    struct flock range = {};
    range.l_type = F_WRLCK;
    range.l_whence = SEEK_SET;
    range.l_start = std::numeric_limits<off_t>::max() - 1;
    range.l_len = 1;
    const int failure = fcntl(descriptor, F_OFD_SETLK, &range);
#else
    const int failure = flock(descriptor, LOCK_EX | LOCK_NB);
#endif
    if (failure)
        return errno == EAGAIN || errno == EACCES ? LockResult::HeldByOther : LockResult::Unsupported;
    struct stat status = {};
    return (fstat(descriptor, &status) == 0 ? status.st_nlink == 0 : errno == ESTALE)
               ? LockResult::FileRemoved
               : LockResult::Taken;
}

} // namespace flowfields::io
#endif

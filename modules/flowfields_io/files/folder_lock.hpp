#pragma once

#include "files.hpp"

namespace flowfields::io {

/// Keeps other runs out of a folder while it lives. The system holds the lock, so it ends with a killed
/// process. On a file system without locks it does nothing.
class FolderLock
{
public:
    /// Creates the folder. Throws if another run has it.
    explicit FolderLock(const Path& folder);
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock();

    /// The lock is on this hidden file, since NFS locks a folder only for the machine that asks.
    static constexpr const char* kFile = ".flowfields-lock";

private:
    const Path file;
    intptr_t handle;
};

} // namespace flowfields::io

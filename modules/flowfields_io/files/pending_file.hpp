#pragma once

#include "files.hpp"

#include <cstdio>

namespace flowfields::io {

/// A file that appears complete or not at all: it is written under a temporary name beside its place. It
/// keeps the permissions of a file that it replaces, and goes where a link leads. It holds a lock on the
/// temporary file, by which other runs know that this has an owner.
class PendingFile
{
public:
    /// Throws if the place cannot be written, so a program can find out before it computes.
    explicit PendingFile(Path path);
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    /// Removes the temporary file unless it was committed.
    ~PendingFile();

    /// The file gets both, one after the other.
    void write(std::string_view bytes, std::string_view more = {}) const;
    /// Waits until the disk has all that was written.
    void synchronise();
    /// Does that, and moves the temporary file into place.
    void commit();
    /// For writers that open the file themselves. It has the same extension.
    const Path& temporaryPath() const { return temporary; }
    /// Whether a file has the kind of name that a temporary one gets.
    static bool isTemporary(const Path& path);

    /// Removes the temporary files in a folder whose owners have been killed.
    static void removeAbandonedIn(const Path& folder);

private:
    void release();

    Path path, destination, temporary;
    std::FILE* hold = nullptr;
    bool isSynchronised = false;
};

/// Writes a whole file through a PendingFile.
void writeFile(const Path& path, std::string_view bytes);

/// A file with its bytes.
struct FileContent
{
    FileContent(Path path_, std::string bytes_, std::string_view values_ = {})
        : path(std::move(path_)), bytes(std::move(bytes_)), values(values_)
    {
    }

    Path path;
    std::string bytes;
    /// More bytes, which stay where they are: a large flow is not copied on its way out.
    std::string_view values;
};

using Contents = std::vector<FileContent>;

/// Temporary files that a run holds for as long as other processes may write on its behalf. A cluster does
/// not stop a task that has begun, and by then another run may have the folder.
using Leases = std::vector<Path>;

/// Throws if one of them is gone.
void checkLeases(const Leases& leases);

/// Puts no file in place before all are written, and none once a lease has ended.
void writeTogether(const Contents& contents, const Leases& leases = {});

} // namespace flowfields::io

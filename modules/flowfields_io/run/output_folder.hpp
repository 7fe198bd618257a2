// A folder of flows records what they were computed from, so that a rerun adds only flows that belong there.
//   flowfields-parameters.yml   the settings, as a parameter file
//   flowfields-source.txt       the frames; see source_record.hpp
//   flowfields-options.txt      "flowfields-options 1", then "NAME VALUE" for each option that is not the
//                               default; absent if there is none
//   flowfields-note-NAME.txt    what was noticed of a pair; see findings.hpp
#pragma once

#include "flowfields_io/files/folder_lock.hpp"
#include "flowfields_io/options/run_options.hpp"
#include "flowfields_io/options/settings.hpp"
#include "flowfields_io/source/source.hpp"

#include <list>
#include <optional>

namespace flowfields::io {

/// A run's hold on its output folders.
class FolderClaim
{
public:
    /// Creates and locks the folders, and writes their records. Throws, and changes no file, if one holds
    /// results of other settings or options, from other frames, or of something else.
    FolderClaim(Source& source, const RunOptions& options, Settings& settings);

    /// For the workers of a batch. They end with this object.
    const Leases& leases();

    /// Removes the temporary files that a killed process left.
    void removeUnfinishedFiles() const;

    /// What the user should know.
    std::vector<std::string> notes;

private:
    /// The stack and the table, which may be empty.
    std::vector<Path> singleFiles;
    std::vector<Path> folders;
    std::list<FolderLock> locks;
    std::list<PendingFile> leaseFiles;
    Leases leasePaths;
};

/// The one rule of reruns: the record of a folder that was begun decides the settings, unless the user
/// contradicts it. Throws then.
void continueFolders(const RunOptions& options, Settings& settings);

/// OpenCV's flag for the aligned frames. It is cubic by default, but a folder keeps what it was begun with.
int resamplingOf(const RunOptions& options);

/// How the source was read for the results that the folders hold. A rerun must read it the same way to know
/// it again.
enum class SourceAccess
{
    NotYet,
    AsFile,
    AsStream
};

SourceAccess earlierAccess(const RunOptions& options);

} // namespace flowfields::io

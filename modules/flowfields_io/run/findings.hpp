// What a run notices of a pair is kept beside its files, so that a resumed run ends as a whole one does. The
// file flowfields-note-NAME.txt has a line for each finding: "cut", "repeat", "lost", or "damaged FRAME".
// Each pair has a file of its own, since workers on several machines cannot append to one.
#pragma once

#include "flowfields_io/options/run_options.hpp"
#include "flowfields_io/sinks/report.hpp"
#include "flowfields_io/source/source.hpp"

namespace flowfields::io {

/// Writes a pair's files after its note, or removes an outdated note. `findings` is the report of that pair
/// alone.
void writeWithFindings(Contents files, const Report& findings, const RunOptions& options,
                       const std::string& name);

/// Adds what this run or an earlier one has noted of those pairs whose files are there.
void addStoredFindings(const Source& source, const RunOptions& options, const std::vector<int>& pairs,
                       Report& report);

} // namespace flowfields::io

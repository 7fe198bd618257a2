// What a run tells its user at the end.
#pragma once

#include "flowfields_io/options/run_options.hpp"
#include "flowfields_io/sinks/report.hpp"
#include "flowfields_io/source/source.hpp"

namespace flowfields::io {

/// Why flows are missing, a line each. Of many, only the first few are given.
std::vector<std::string> problemsOf(const Source& source, const RunOptions& options, Report report);

/// Of stacks that are no times, series, gaps in the numbers, repeated frames and cuts.
std::vector<std::string> notesOf(Source& source, const RunOptions& options, Report report);

} // namespace flowfields::io

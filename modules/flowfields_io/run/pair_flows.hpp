// The flow of each pair of frames, in constant memory. A pair is known by its first frame.
#pragma once

#include "computation.hpp"

namespace flowfields::io {

/// The pairs that the options choose within each series, or those of a stream so far.
std::vector<int> pairsOf(const Source& source, const RunOptions& options);

/// Throws if the mask is bad. The source and the options must outlive it.
std::unique_ptr<Computation> pairFlows(Source& source, const RunOptions& options);

} // namespace flowfields::io

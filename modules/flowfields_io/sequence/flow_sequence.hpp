// The files of each pair of frames of a source, in constant memory. A pair is known by its first frame.
#pragma once

#include "flowfields_io/frames/frame_index.hpp"
#include "flowfields_io/settings/settings.hpp"
#include "report.hpp"
#include "sequence_options.hpp"

namespace flowfields::io {

/// The pairs that the options choose, within each series. A stream has no such list. Throws if there is
/// none, or if the mask or the channel is bad.
std::vector<int> pairsOf(const FrameIndex& source, const SequenceOptions& options, double maxMegapixels);

/// Computes those of the pairs that are missing, into claimed folders. Of a stream it computes all that
/// arrive. A bad frame costs only its own pairs, and a failed write ends the run.
SequenceReport computePairs(const FrameIndex& source, const SequenceOptions& options,
                            const std::vector<int>& pairs, const FlowFields& algorithm,
                            const ProgressCallback& progress = {});

} // namespace flowfields::io

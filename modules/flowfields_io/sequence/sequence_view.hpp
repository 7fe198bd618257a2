#pragma once

#include "flow_sequence.hpp"

namespace flowfields::io {

/// Shows the pairs' flow files as a video with one colour scale.
void writeSequenceView(const FrameIndex& source, const SequenceOptions& options,
                       const std::vector<int>& pairs, double maxMegapixels);

} // namespace flowfields::io

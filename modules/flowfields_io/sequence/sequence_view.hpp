#pragma once

#include "flow_sequence.hpp"

namespace tools {

/// Shows the pairs' flow files as a video with one colour scale.
void writeSequenceView(const Catalogue& source, const SequenceOptions& options, const std::vector<int>& pairs,
                       double maxMegapixels);

} // namespace tools

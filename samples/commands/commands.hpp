// The two forms of the flowfields program.
#pragma once

#include "../support/settings.hpp"

namespace tools {

/// FIRST SECOND OUT
void runPair(const Arguments& arguments, FlowFields& algorithm);
/// VIDEO OUTDIR or FRAMEDIR OUTDIR
void runSequence(const Arguments& arguments, FlowFields& algorithm);

} // namespace tools

// The two forms of the flowfields program.
#pragma once

#include "arguments.hpp"
#include "flowfields_io/settings/settings.hpp"

namespace tools {

/// FIRST SECOND OUT
void runPair(const Arguments& arguments, FlowFields& algorithm);
/// VIDEO OUTDIR or FRAMEDIR OUTDIR
void runSequence(const Arguments& arguments, FlowFields& algorithm);

} // namespace tools

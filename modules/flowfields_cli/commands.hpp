// The two forms of the flowfields program.
#pragma once

#include "arguments.hpp"
#include "flowfields_io/settings/settings.hpp"

namespace flowfields::io {

Program flowfieldsProgram();

/// FIRST SECOND OUT
void runPair(const Arguments& arguments, FlowFields& algorithm);
/// SOURCE OUTDIR
void runSequence(const Arguments& arguments, Settings settings);

/// Tells the user of things that are no failure.
void printNotes(const std::vector<std::string>& notes);

} // namespace flowfields::io

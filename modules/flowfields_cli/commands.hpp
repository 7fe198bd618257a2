#pragma once

#include "arguments.hpp"

namespace flowfields::io {

Program flowfieldsProgram();

/// Runs FIRST SECOND OUT, or SOURCE with or without an output.
void runCommand(const Arguments& arguments);

} // namespace flowfields::io

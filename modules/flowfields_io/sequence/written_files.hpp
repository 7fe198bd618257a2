// What an earlier run has left, so that a rerun computes only the rest.
#pragma once

#include "flowfields_io/frames/frame_index.hpp"
#include "sequence_options.hpp"

namespace flowfields::io {

/// Whether the file of the pair with this name is there, and is not cut short.
bool hasWholeFile(const SequenceOptions& options, Content content, const std::string& name);

/// Whether any of the output folders lacks the pair's whole file. The standard output lacks all.
bool isMissing(const FrameIndex& source, const SequenceOptions& options, int pair);

} // namespace flowfields::io

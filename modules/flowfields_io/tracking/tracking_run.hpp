// --reference, --aligned and --points: one frame is followed through all the others.
#pragma once

#include "flowfields_io/sequence/flow_sequence.hpp"

namespace flowfields::io {

/// The frames that the reference is followed to, in ascending order. Throws if there are none, if the
/// reference cannot be read, or if a point is bad or an output would replace an input.
std::vector<int> framesToFollow(const FrameIndex& source, const SequenceOptions& options,
                                double maxMegapixels);

/// Writes what is missing into claimed folders, and always the stack and the tracks. The tracker's state is
/// not stored, so a rerun follows the clip from the reference again, as far as the last missing file. A bad
/// frame costs its own files, and the stack and the tracks are then not written.
SequenceReport followReference(const FrameIndex& source, const SequenceOptions& options,
                               const std::vector<int>& frames, const FlowFields& algorithm,
                               const ProgressCallback& progress = {});

} // namespace flowfields::io

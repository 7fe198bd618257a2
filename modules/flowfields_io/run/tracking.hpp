// --reference, --aligned and --points: one frame, and points of any frame, are followed through all the
// others.
#pragma once

#include "computation.hpp"

namespace flowfields::io {

/// The frames that the reference is followed to, or those of a stream so far.
std::vector<int> framesBesideReference(const Source& source, const RunOptions& options);

/// It goes backwards through the frames once, and then forwards. The tracker's state is not stored, so a
/// rerun follows the clip from the reference again, as far as the last missing file. Throws if the reference
/// cannot be read, or if a point is bad. The source and the options must outlive it.
std::unique_ptr<Computation> tracking(Source& source, const RunOptions& options);

} // namespace flowfields::io

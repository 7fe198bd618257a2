#pragma once

#include "flowfields_io/frames/catalogue.hpp"
#include "point_tracks.hpp"

namespace tools {

/// Draws each point with its trail, as a disc while it is visible and as a ring while it is hidden. A video
/// has all frames. A picture has the last frame with the whole trails.
void writeTrackView(const Path& path, const Catalogue& source, const PointTracks& tracks,
                    double maxMegapixels);

} // namespace tools

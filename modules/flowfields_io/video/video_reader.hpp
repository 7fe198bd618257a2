#pragma once

#include "flowfields_io/images/georeference.hpp"
#include "video_index.hpp"

#include <functional>

namespace flowfields::io {

/// Gives the frame of a number as a player shows it: turned and mirrored as its tags say, grey, BGR or BGRA,
/// and of 16 bits or of floats if the file has more than 8. It is empty if it is lost. One that is damaged,
/// or depends on one that is, is empty too unless such frames are kept. Ascending numbers are the fastest,
/// and a jump seeks.
using VideoReader = std::function<SourceFrame(int frame)>;

VideoReader openVideoReader(const Path& path, VideoIndex index, double maxMegapixels, bool keepsDamaged);

} // namespace flowfields::io

// A video is decoded forwards from a key frame, so each step back would decode all frames since that one.
#pragma once

#include "flowfields_io/video/video_reader.hpp"

namespace flowfields::io {

/// A reader that takes steps back in linear time. It decodes a group of frames once, and keeps what does not
/// fit into 200 MB of memory in a temporary file in `folder`, of at most 4 GB. `backwards` are the frames
/// that will be read from the last to the first, and no earlier one is kept. The index must outlive it.
VideoReader withRewinding(VideoReader forwards, const VideoIndex& index, cv::Range backwards, Path folder);

} // namespace flowfields::io

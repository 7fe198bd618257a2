#pragma once

#include "flowfields_io/images/georeference.hpp"
#include "flowfields_io/video/video_reader.hpp"
#include "frame_index.hpp"

namespace flowfields::io {

/// The frames of a frame index, which must outlive it. Ascending numbers are the fastest.
class FrameReader
{
public:
    FrameReader(const FrameIndex& frameIndex, double maxMegapixels);

    /// Empty for a lost frame of a video, and for a damaged one unless that is kept. An image that cannot be
    /// read throws a FileError.
    SourceFrame read(int frame) const;

    /// The video's frames with all their colours. It is empty for images.
    static VideoReader videoOf(const FrameIndex& frameIndex, double maxMegapixels);

private:
    const FrameIndex& frameIndex;
    double maxMegapixels;
    VideoReader video;
};

} // namespace flowfields::io

#pragma once

#include "flowfields_io/frames/frame_reader.hpp"
#include "flowfields_io/images/bands.hpp"

namespace flowfields::io {

/// A frame with all its bands. A hyperstack has a page for each channel, and all else has one.
using WholeFrame = std::vector<Bands>;

/// Reads frames for the flow and for aligning, forwards or backwards. The frame index must outlive it.
class ClipReader
{
public:
    ClipReader(const FrameIndex& source, double maxMegapixels);

    /// `backwards` are frames that will be read from the last to the first. A video may need a temporary file
    /// in `folder` for that.
    ClipReader(const FrameIndex& source, double maxMegapixels, cv::Range backwards, const Path& folder);

    /// The chosen channel or layer. It is empty for a damaged frame of a video, and a bad image throws.
    SourceFrame frameAt(int number);
    /// Whatever is chosen.
    WholeFrame wholeFrameAt(int number);
    /// That of images is taken from the first that is asked for.
    const Presentation& presentationAt(int number);

private:
    const FrameIndex& source;
    const double maxMegapixels;
    VideoReader video;
    /// One for each channel of a hyperstack, or the source itself. Empty until a whole frame is read.
    std::vector<FrameIndex> channels;
    /// What the first page of the last file says of all its pages.
    std::string describedFile;
    TiffStack description;
    Presentation ofImages;
};

} // namespace flowfields::io

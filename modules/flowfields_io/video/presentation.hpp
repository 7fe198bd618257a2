// How a player shows a source's frames. Every video and stack that is made from them carries this on.
#pragma once

#include <opencv2/core.hpp>

#include <string>
#include <vector>

namespace flowfields::io {

struct Presentation
{
    /// Of an upright frame, and the width of one of its pixels over its height.
    cv::Size size;
    double pixelAspect = 1;

    /// FFmpeg's names of the tags of ITU-T H.273. Each is empty if the source has none.
    std::string matrix = {}, primaries = {}, transfer = {};
    /// Whether the source stores luma and chroma. Without a tag, it is decoded with the matrix of BT.601.
    bool isYuv = false;

    /// The mean, if it varies.
    double framesPerSecond = 25;
    bool hasConstantRate = true;
    /// When the first frame is shown, in seconds from the start of the sound.
    double start = 0;
    /// The same for each frame, if the rate varies.
    std::vector<double> times = {};

    /// For the tag of that name in a video that is written.
    std::string comment = {};

    double timeOf(int frame) const
    {
        return times.empty() ? start + frame / framesPerSecond : times.at(frame);
    }
    bool isHdr() const { return transfer == "smpte2084" || transfer == "arib-std-b67"; }
};

} // namespace flowfields::io

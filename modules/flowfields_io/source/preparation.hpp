// What --mask and --resize do to each frame.
#pragma once

#include "flowfields_io/images/georeference.hpp"
#include "flowfields_io/images/image_choice.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

struct FrameOptions
{
    /// An image that is 0 where the frames have no data. It may be empty.
    Path mask;
    /// The size to work at. If one side is 0, it follows from the aspect ratio. If both are, the frames keep
    /// their size.
    cv::Size resize;
    ImageChoice choice = {};
};

class FramePreparer
{
public:
    /// Reads the mask.
    FramePreparer(FrameOptions options, double maxMegapixels);

    /// Floats with NaN where the mask has no data, if there is one. `name` is the frame's in errors.
    SourceFrame prepare(const SourceFrame& frame, const std::string& name) const;

private:
    FrameOptions options;
    double maxMegapixels;
    cv::Mat1b isMissing;
};

} // namespace flowfields::io

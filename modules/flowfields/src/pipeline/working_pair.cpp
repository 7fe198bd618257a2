// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "level_input.hpp"

#include "resolution.hpp"

namespace cv::flowfields {

LevelInput LevelInput::shrunk(int levels) const
{
    if (levels == 0)
        return *this;
    const WorkingResolution resolution(frames.first.size(), levels);
    return {{resolution.shrinkImage(frames.first),
             resolution.shrinkImage(frames.second),
             {resolution.shrinkMask(frames.missing.first), resolution.shrinkMask(frames.missing.second)}},
            resolution.shrinkFlow(hints),
            resolution.shrinkImage(edgeMap),
            resolution.shrinkMask(shown)};
}

MissingData LevelInput::unseen() const
{
    if (shown.empty())
        return frames.missing;
    if (frames.missing.isAny())
        return {frames.missing.first, Mat(frames.missing.second | ~shown)};
    return {Mat1b(shown.size(), uchar(0)), Mat(~shown)};
}

} // namespace cv::flowfields

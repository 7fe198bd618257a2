// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "working_pair.hpp"

#include "../frame/resolution.hpp"

namespace cv::flowfields {

WorkingPair WorkingPair::shrunk(int halvings) const
{
    if (halvings == 0)
        return *this;
    const WorkingResolution resolution(frames.first.size(), halvings);
    return {{resolution.shrinkImage(frames.first),
             resolution.shrinkImage(frames.second),
             {resolution.shrinkMask(frames.missing.first), resolution.shrinkMask(frames.missing.second)}},
            resolution.shrinkFlow(hints),
            resolution.shrinkImage(edgeMap),
            resolution.shrinkMask(shown)};
}

MissingData WorkingPair::unseen() const
{
    if (shown.empty())
        return frames.missing;
    if (frames.missing.isAny())
        return {frames.missing.first, Mat(frames.missing.second | ~shown)};
    return {Mat1b(shown.size(), uchar(0)), Mat(~shown)};
}

} // namespace cv::flowfields

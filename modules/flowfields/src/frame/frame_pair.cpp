// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "frame_pair.hpp"

#include "halving.hpp"

namespace cv::flowfields {

MissingData FramePair::missing() const
{
    if (first.missing().empty() && second.missing().empty())
        return {};
    const auto maskOf = [](const Frame& frame) {
        return frame.missing().empty() ? Mat1b(frame.size(), uchar(0)) : frame.missing();
    };
    return {maskOf(first), maskOf(second)};
}

FramePair FramePair::level(int halvings) const
{
    if (halvings == 0)
        return *this;
    return FramePair{first.level(1),    second.level(1),
                     halvedFlow(hints), edgeMap.empty() ? Mat() : halved(edgeMap),
                     mayStandStill,     keepsFirst}
        .level(halvings - 1);
}

} // namespace cv::flowfields

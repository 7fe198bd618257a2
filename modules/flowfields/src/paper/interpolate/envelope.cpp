// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "envelope.hpp"

#include "../../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

#include <cfloat>

namespace cv::flowfields {

FlowRanges::FlowRanges(const Matches& matches, Size frameSize, int blockSide_)
    : blockSide(blockSide_), maxima(gridSize(frameSize, blockSide), Vec4f::all(-FLT_MAX / 4))
{
    for (int i = 0; i < matches.size(); ++i)
    {
        const Point source = matches.from[i];
        const Point2f flow = matches.flow(i);
        Vec4f& m = maxima(source.y / blockSide, source.x / blockSide);
        m = {std::max(m[0], flow.x), std::max(m[1], flow.y), std::max(m[2], -flow.x),
             std::max(m[3], -flow.y)};
    }
    dilate(maxima, maxima, Mat());
}

void clampToMatches(const Matches& matches, Mat2f& flow)
{
    // Block sides of 8, 16, 32 and so on, up to one block for the frame.
    std::vector<FlowRanges> blockRanges;
    for (int side = 8; blockRanges.size() < 3 || side < 8 * std::max(flow.cols, flow.rows); side *= 2)
        blockRanges.emplace_back(matches, flow.size(), side);

    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
        {
            // The blocks are four times as wide as the smallest that reach a match, since those may reach
            // only one side of a gap.
            size_t level = 2;
            while (blockRanges[level - 2].spread({x, y}) < 0)
                ++level;
            const Vec4f& m = blockRanges[level].around({x, y});
            const float margin = blockRanges[level].spread({x, y});
            for (int axis = 0; axis < 2; ++axis)
            {
                float& value = flow(y, x)[axis];
                // fmax and fmin also replace NaN.
                value = std::fmin(std::fmax(value, -m[axis + 2] - margin), m[axis] + margin);
            }
        }
    });
}

} // namespace cv::flowfields

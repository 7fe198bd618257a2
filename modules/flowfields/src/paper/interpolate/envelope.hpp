// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// For each block of pixels, the range of the flows of the matches in it and in the eight blocks around it.
class FlowRanges
{
public:
    FlowRanges(const Matches& matches, Size frameSize, int blockSide);

    /// The maxima of u, v, -u and -v around a pixel.
    const Vec4f& around(Point pixel) const { return maxima(pixel.y / blockSide, pixel.x / blockSide); }
    /// The larger of the ranges of u and v. Negative where there is no match.
    float spread(Point pixel) const
    {
        const Vec4f& m = around(pixel);
        return std::max(m[0] + m[2], m[1] + m[3]);
    }

private:
    int blockSide;
    Mat4f maxima;
};

/// Limits an interpolated flow to what the matches around each pixel support: their range, widened by its own
/// size on both sides for extrapolation. OpenCV's interpolators return zero or huge flow where matches lie on
/// a line, are few, or have large coordinates. There must be at least one match.
void clampToMatches(const Matches& matches, Mat2f& flow);

} // namespace cv::flowfields

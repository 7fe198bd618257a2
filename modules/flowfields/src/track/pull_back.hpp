// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/plane_stack.hpp"
#include "../frame/frame.hpp"

namespace cv::flowfields {

/// Three planes: blue, green and red from 0 to 255. A row of green repeats its first value before its start.
using Colours = PlaneStack<float>;

inline Vec3f colourAt(const Colours& colours, Point at)
{
    return {colours.row(at.y, 0)[at.x], colours.row(at.y, 1)[at.x], colours.row(at.y, 2)[at.x]};
}

/// A frame that can be sampled between its pixels. cv::remap would round positions to 1/32 of a pixel.
class SampledFrame
{
public:
    explicit SampledFrame(const Frame& frame);

    /// The frame's colours at each pixel plus its flow. The border is replicated.
    Colours pulledBack(const Mat2f& flow, const BufferPool& pool) const;

private:
    /// It holds BGR in place of Lab, since that is the form which the warp kernel reads.
    LabImage spline;
};

/// The value at a position, interpolated linearly. The border is replicated.
template <typename Value>
Value valueAt(const Mat_<Value>& values, Vec2f position)
{
    const float x = std::clamp(position[0], 0.f, static_cast<float>(values.cols - 1)),
                y = std::clamp(position[1], 0.f, static_cast<float>(values.rows - 1));
    const int left = static_cast<int>(x), top = static_cast<int>(y),
              right = std::min(left + 1, values.cols - 1);
    const auto along = [&](const Value* row) {
        return row[left] + (row[right] - row[left]) * (x - static_cast<float>(left));
    };
    const Value above = along(values[top]), below = along(values[std::min(top + 1, values.rows - 1)]);
    return above + (below - above) * (y - static_cast<float>(top));
}

} // namespace cv::flowfields

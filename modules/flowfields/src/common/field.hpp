// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

#include <algorithm>
#include <vector>

namespace cv::flowfields {

/// The number of pixels whose coordinates are both multiples of `step`.
inline Size gridSize(Size frame, int step)
{
    return {divUp(frame.width, step), divUp(frame.height, step)};
}

/// False for a flow of NaN too.
inline bool staysInFrame(Point pixel, Point2f flow, Size frame)
{
    const Point2f target = Point2f(pixel) + flow + Point2f(0.5f, 0.5f);
    return (target.x >= 0) & (target.y >= 0) & (target.x < static_cast<float>(frame.width)) &
           (target.y < static_cast<float>(frame.height));
}

/// The pixel of the frame that is closest to where a finite flow leads.
inline Point targetPixel(Point pixel, Point2f flow, Size frame)
{
    const auto closest = [](int start, float shift, int size) {
        return std::min(cvRound(std::clamp(static_cast<float>(start) + shift, 0.f, static_cast<float>(size))),
                        size - 1);
    };
    return {closest(pixel.x, flow.x, frame.width), closest(pixel.y, flow.y, frame.height)};
}

/// A correspondence for every `step`-th pixel of every `step`-th row.
struct Field
{
    Size frameSize;
    int step = 1;
    /// The flow of pixel (x * step, y * step) at (y, x), in pixels.
    Mat2f flow;
    /// The matching error of that flow, in the data term's own unit.
    Mat1i error;

    /// The sample that is closest to a position in the frame.
    Point nearestSample(Point2f position) const
    {
        const float scale = 1.f / static_cast<float>(step);
        return {std::clamp(cvRound(position.x * scale), 0, flow.cols - 1),
                std::clamp(cvRound(position.y * scale), 0, flow.rows - 1)};
    }
};

/// Gives every pixel the value of the nearest sample of a field.
template <typename Value>
Mat_<Value> atFrameSize(const Field& field, const Mat_<Value>& samples)
{
    if (field.step == 1)
        return samples;
    Mat_<Value> pixels(field.frameSize);
    pixels.forEach(
        [&](Value& value, const int* at) { value = samples(field.nearestSample(Point(at[1], at[0]))); });
    return pixels;
}

/// Sparse correspondences: `from[i]` in the first frame moves to `to[i]` in the second.
struct Matches
{
    std::vector<Point2f> from, to;

    int size() const { return static_cast<int>(from.size()); }
    Point2f flow(int i) const { return to[i] - from[i]; }
    void add(Point2f source, Point2f target)
    {
        from.push_back(source);
        to.push_back(target);
    }

    /// The matches for whose index `isKept(i)` holds. It is called once for each, in their order.
    template <typename IsKept>
    Matches filtered(const IsKept& isKept) const
    {
        Matches kept;
        for (int i = 0; i < size(); ++i)
            if (isKept(i))
                kept.add(from[i], to[i]);
        return kept;
    }

    /// From matches on a level of the pyramids, those that end in the frames themselves.
    Matches enlarged(int level, Size frameSize) const
    {
        Matches large;
        for (int i = 0, factor = 1 << level; i < size(); ++i)
            if (staysInFrame({}, to[i] * factor, frameSize))
                large.add(from[i] * factor, to[i] * factor);
        return large;
    }
};

} // namespace cv::flowfields

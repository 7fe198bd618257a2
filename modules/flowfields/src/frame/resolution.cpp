// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "resolution.hpp"

#include "../common/parallel.hpp"
#include "../paper/describe/scale_space.hpp"

namespace cv::flowfields {
namespace {

/// The inverse of `halved`. cv::resize would shift the picture by a quarter of a pixel, and cv::pyrUp blurs
/// it.
template <typename Value>
Mat_<Value> doubled(const Mat_<Value>& small, Size size, float gain)
{
    Mat_<Value> large(size);
    parallelFor(size.height, [&](int y) {
        const Value *above = small[y / 2], *below = small[std::min((y + 1) / 2, small.rows - 1)];
        const auto column = [&](int x) { return (above[x] + below[x]) * (gain / 2); };
        Value *row = large[y], left = column(0);
        for (int x = 0; x < size.width; x += 2)
        {
            const Value right = column(std::min(x / 2 + 1, small.cols - 1));
            row[x] = left;
            if (x + 1 < size.width)
                row[x + 1] = (left + right) * 0.5f;
            left = right;
        }
    });
    return large;
}

/// Each doubling multiplies the values by `gain`.
template <typename Value>
Mat_<Value> enlarged(Mat_<Value> image, Size frameSize, int factor, float gain)
{
    for (int step = factor / 2; step > 0; step /= 2)
        image = doubled(image, gridSize(frameSize, step), gain);
    return image;
}

} // namespace

Mat WorkingResolution::shrinkImage(Mat image) const
{
    for (int i = 0; i < level && !image.empty(); ++i)
        image = halved(image);
    return image;
}

Mat1b WorkingResolution::shrinkMask(const Mat1b& mask) const
{
    return mask.empty() ? Mat() : shrinkImage(mask) > 127;
}

Mat2f WorkingResolution::shrinkFlow(const Mat2f& flow) const
{
    Mat2f small(gridSize(flow.size(), factor));
    for (int y = 0; y < small.rows; ++y)
        for (int x = 0; x < small.cols; ++x)
            small(y, x) = flow(y * factor, x * factor) / factor;
    return small;
}

Mat1f WorkingResolution::enlargeImage(const Mat1f& image) const
{
    return enlarged(image, frameSize, factor, 1);
}

Mat2f WorkingResolution::enlargeFlow(const Mat2f& flow) const
{
    return enlarged(flow, frameSize, factor, 2);
}

Field WorkingResolution::enlargeField(const Field& field) const
{
    return {frameSize, field.step * factor, field.flow * factor, field.error};
}

Matches WorkingResolution::enlargeMatches(const Matches& matches) const
{
    Matches result;
    for (int i = 0; i < matches.size(); ++i)
        if (staysInFrame({}, matches.to[i] * factor, frameSize))
            result.add(matches.from[i] * factor, matches.to[i] * factor);
    return result;
}

} // namespace cv::flowfields

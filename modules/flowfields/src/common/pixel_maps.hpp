// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Images that are computed pixel by pixel, or block by block.
#pragma once

#include "buffers.hpp"
#include "field.hpp"
#include "parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

inline Vec2f positionOf(Point pixel)
{
    return Point2f(pixel);
}

/// Calls `visit(pixel)` for all pixels, in no particular order.
template <typename Visit>
void forEachPixel(Size size, const Visit& visit)
{
    parallelForRows(size, 3, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (int x = 0; x < size.width; ++x)
                visit(Point(x, y));
    });
}

/// The image of `valueOf(pixel)`.
template <typename ValueOf>
auto mapOfPixels(Size size, const BufferPool& pool, const ValueOf& valueOf)
{
    auto values = pool.take<decltype(valueOf(Point()))>(size);
    forEachPixel(size, [&](Point at) { values(at) = valueOf(at); });
    return values;
}

/// The mean of `valueOf(pixel)` in each square block of pixels. Those beyond the border count as 0.
template <typename ValueOf>
auto meansOfBlocks(Size size, int side, const ValueOf& valueOf)
{
    using Value = decltype(valueOf(Point()));
    Mat_<Value> means(gridSize(size, side));
    parallelForRows(means.size(), 3 * side * side, [&](Range rows) {
        for (int row = rows.start; row < rows.end; ++row)
            for (int column = 0; column < means.cols; ++column)
            {
                Value sum = {};
                for (int y = row * side; y < std::min((row + 1) * side, size.height); ++y)
                    for (int x = column * side; x < std::min((column + 1) * side, size.width); ++x)
                        sum += valueOf(Point(x, y));
                means(row, column) = sum * (1.f / static_cast<float>(side * side));
            }
    });
    return means;
}

/// The values of blocks at their pixels, interpolated linearly.
template <typename Value>
Mat_<Value> atPixels(const Mat_<Value>& blocks, int side, Size size, const BufferPool& pool)
{
    Mat_<Value> values = pool.take<Value>(blocks.size() * side);
    resize(blocks, values, values.size(), 0, 0, INTER_LINEAR);
    return values(Rect({}, size));
}

} // namespace cv::flowfields

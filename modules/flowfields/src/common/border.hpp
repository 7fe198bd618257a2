// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Replicated borders. cv::copyMakeBorder runs on one thread, and takes no single row.
#pragma once

#include "parallel.hpp"

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// Repeats the first and the last pixel of a row `border` times beyond its ends.
template <typename Value>
void replicateEnds(Value* row, int pixels, int border, int channels = 1)
{
    for (int i = 1; i <= border; ++i)
    {
        std::copy_n(row, channels, row - i * channels);
        std::copy_n(row + (pixels - 1) * channels, channels, row + (pixels - 1 + i) * channels);
    }
}

/// A copy that may be read up to `border` pixels beyond its sides.
template <typename Value>
Mat_<Value> withBorder(const Mat_<Value>& image, int border)
{
    Mat_<Value> padded(image.size() + Size(2 * border, 2 * border));
    parallelForBands(padded.rows, 8, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
        {
            std::copy_n(image[std::clamp(y - border, 0, image.rows - 1)], image.cols, padded[y] + border);
            replicateEnds(padded[y] + border, image.cols, border);
        }
    });
    return padded(Rect(Point(border, border), image.size()));
}

} // namespace cv::flowfields

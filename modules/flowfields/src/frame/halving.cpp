// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "halving.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

Mat halved(const Mat& image, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    Mat half = pool.take(gridSize(image.size(), 2), image.type());
    if (image.type() != CV_8UC1 && image.type() != CV_8UC3)
    {
        pyrDown(image, half, half.size(), BORDER_REPLICATE);
        return half;
    }
    HalvingKernel* kernel = fastest(halveRowVersions());
    parallelForRows(half.size(), 1, [&](Range rows) {
        std::vector<uint16_t> scratch(2 * (image.cols + kHalvingMargin) * image.elemSize());
        for (int y = rows.start; y < rows.end; ++y)
        {
            HalvingRow row{{}, image.cols, image.channels(), scratch.data(), half.ptr(y)};
            for (int i = 0; i < 5; ++i)
                row.rows[i] = image.ptr(std::clamp(2 * y - 2 + i, 0, image.rows - 1));
            kernel(row);
        }
    });
    return half;
}

Mat2f halvedFlow(const Mat2f& flow)
{
    Mat2f half(gridSize(flow.size(), 2));
    for (int y = 0; y < half.rows; ++y)
        for (int x = 0; x < half.cols; ++x)
            half(y, x) = flow(2 * y, 2 * x) / 2;
    return half;
}

} // namespace cv::flowfields

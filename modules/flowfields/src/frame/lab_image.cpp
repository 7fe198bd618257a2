// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "lab_image.hpp"

#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

template <typename FillRow>
void LabImage::fill(const BufferPool& pool, const FillRow& fillRow)
{
    constexpr int kWidestVector = 16;
    padded = pool.take<Vec4w>(imageSize + Size(2 * kBorder + kWidestVector, 2 * kBorder));
    parallelForRows(padded.size(), 1, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
        {
            Vec4w *start = padded[y] + kBorder, *end = start + imageSize.width;
            fillRow(std::clamp(y - kBorder, 0, imageSize.height - 1), start);
            std::fill_n(padded[y], kBorder, *start);
            std::fill_n(end, kBorder + kWidestVector, end[-1]);
        }
    });
}

LabImage::LabImage(const Mat3w& values) : imageSize(values.size())
{
    fill({}, [&](int y, Vec4w* out) {
        std::transform(values[y], values[y] + values.cols, out,
                       [](const Vec3w& c) { return Vec4w(c[0], c[1], c[2]); });
    });
}

LabImage::LabImage(const Mat& frame, const BufferPool& pool) : imageSize(frame.size())
{
    CV_INSTRUMENT_REGION();
    LabKernel* convert = fastest(convertToLabVersions());
    fill(pool, [&](int y, Vec4w* out) {
        convert({frame.ptr(y), frame.depth() == CV_16U, frame.cols, frame.channels()}, out->val);
    });
}

LabImage LabImage::asSpline(const BufferPool& pool) const
{
    // The inverse of the B-spline's (1, 4, 1) / 6. Taps beyond these would change the result by less than its
    // rounding does.
    constexpr int kReach = 8;
    Mat1f taps(2 * kReach + 1, 1);
    for (int i = 0; i < taps.rows; ++i)
        taps(i) = static_cast<float>(std::pow(std::sqrt(3.) - 2, std::abs(i - kReach)));
    taps /= sum(taps)[0];
    LabImage spline = *this;
    spline.isSpline = true;
    spline.padded = pool.take<Vec4w>(padded.size());
    const auto signedRows = [](const Mat& image, Range rows) {
        return Mat(image.size(), CV_16SC4, image.data).rowRange(rows);
    };
    parallelForBands(padded.rows, 64, [&](Range rows) {
        sepFilter2D(signedRows(padded, rows), signedRows(spline.padded, rows), CV_16S, taps,
                    taps / kSplineGain, Point(-1, -1), 0, BORDER_REPLICATE);
    });
    return spline;
}

} // namespace cv::flowfields

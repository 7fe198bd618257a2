// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "lab_image.hpp"

#include "../common/parallel.hpp"
#include "lab.hpp"

namespace cv::flowfields {

template <typename FillRow>
void LabImage::fill(BufferPool& pool, const FillRow& fillRow)
{
    constexpr int kWidestVector = 16;
    padded = pool.take<Vec4w>(imageSize + Size(2 * kBorder + kWidestVector, 2 * kBorder));
    parallelForBands(padded.rows, 8, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
        {
            Vec4w *start = padded[y] + kBorder, *end = start + imageSize.width;
            fillRow(std::clamp(y - kBorder, 0, imageSize.height - 1), start);
            std::fill_n(padded[y], kBorder, *start);
            std::fill_n(end, kBorder + kWidestVector, end[-1]);
        }
    });
}

LabImage::LabImage(const Mat3w& lab) : imageSize(lab.size())
{
    BufferPool own;
    fill(own, [&](int y, Vec4w* out) {
        std::transform(lab[y], lab[y] + lab.cols, out,
                       [](const Vec3w& c) { return Vec4w(c[0], c[1], c[2]); });
    });
}

LabImage::LabImage(const Mat& frame, BufferPool& pool) : imageSize(frame.size())
{
    fill(pool, [&](int y, Vec4w* out) { rowToLab(frame, y, out); });
}

Mat3w LabImage::compact() const
{
    Mat3w lab(imageSize);
    parallelFor(lab.rows, [&](int y) {
        std::transform(row(y), row(y) + lab.cols, lab[y],
                       [](const Vec4w& c) { return Vec3w(c[0], c[1], c[2]); });
    });
    return lab;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "lab.hpp"

#include "../common/parallel.hpp"

#include <array>
#include <cmath>

namespace cv::flowfields {
namespace {

constexpr int kLinearOne = 1 << 15;
constexpr int kMatrixBits = 14;
constexpr int kCurveBits = 15;

/// Linear B, G, R to X / Xn, Y and Z / Zn. Each row sums to exactly one, which keeps grey neutral.
constexpr int kToXyz[3][3] = {{3110, 6164, 7110}, {1183, 11717, 3484}, {14299, 1794, 291}};

struct LabTables
{
    /// 8-bit sRGB to linear light.
    std::array<int, 256> linear{};
    /// CIELab's f(t): a cube root with a linear foot.
    std::vector<ushort> curve = std::vector<ushort>(kLinearOne + 1);
    std::array<Vec3w, 256> greys;

    LabTables()
    {
        for (int i = 0; i < 256; ++i)
        {
            const double v = i / 255.;
            linear[i] = cvRound(kLinearOne * (v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4)));
        }
        for (int i = 0; i <= kLinearOne; ++i)
        {
            const double t = static_cast<double>(i) / kLinearOne;
            const double f = t > 0.008856 ? std::cbrt(t) : 7.787 * t + 16. / 116;
            curve[i] = saturate_cast<ushort>(f * (1 << kCurveBits));
        }
        for (int i = 0; i < 256; ++i)
            greys[i] = convert(static_cast<uchar>(i), static_cast<uchar>(i), static_cast<uchar>(i));
    }

    int linearOf(uchar value) const { return linear[value]; }

    int linearOf(ushort deepValue) const
    {
        const int level = deepValue / kDeepLevel, rise = linear[std::min(level + 1, 255)] - linear[level];
        return linear[level] + (rise * (deepValue % kDeepLevel) + kDeepLevel / 2) / kDeepLevel;
    }

    Vec3w convert(uchar grey) const { return greys[grey]; }
    Vec3w convert(ushort grey) const { return convert(grey, grey, grey); }

    template <typename Value>
    Vec3w convert(Value blue, Value green, Value red) const
    {
        const int b = linearOf(blue), g = linearOf(green), r = linearOf(red);
        const auto f = [&](const int* row) -> int {
            return curve[(row[0] * b + row[1] * g + row[2] * r) >> kMatrixBits];
        };
        const int fx = f(kToXyz[0]), fy = f(kToXyz[1]), fz = f(kToXyz[2]);
        constexpr int kDivisor = (1 << kCurveBits) / kLabUnit;
        return {static_cast<ushort>(kLabOffset + 116 * fy / kDivisor - 16 * kLabUnit),
                static_cast<ushort>(kLabOffset + 500 * (fx - fy) / kDivisor),
                static_cast<ushort>(kLabOffset + 200 * (fy - fz) / kDivisor)};
    }
};

const LabTables& labTables()
{
    static const LabTables tables;
    return tables;
}

template <typename Value, typename Pixel>
void convertRow(const Mat& frame, int y, Pixel* out)
{
    CV_Assert(frame.depth() == traits::Depth<Value>::value &&
              (frame.channels() == 1 || frame.channels() == 3));
    const LabTables& tables = labTables();
    const auto* pixel = frame.ptr<Value>(y);
    const auto widened = [](const Vec3w& lab) { return Pixel(lab[0], lab[1], lab[2]); };
    if (frame.channels() == 1)
        std::transform(pixel, pixel + frame.cols, out,
                       [&](Value grey) { return widened(tables.convert(grey)); });
    else
        for (const Pixel* end = out + frame.cols; out < end; ++out, pixel += 3)
            *out = widened(tables.convert(pixel[0], pixel[1], pixel[2]));
}

} // namespace

Mat3w toLab(const Mat& frame)
{
    Mat3w lab(frame.size());
    parallelFor(frame.rows, [&](int y) { convertRow<uchar>(frame, y, lab[y]); });
    return lab;
}

void rowToLab(const Mat& frame, int y, Vec4w* out)
{
    if (frame.depth() == CV_16U)
        convertRow<ushort>(frame, y, out);
    else
        convertRow<uchar>(frame, y, out);
}

} // namespace cv::flowfields

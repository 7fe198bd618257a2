// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "compact.hpp"

#include "../common/intrinsics.hpp"
#include "../common/parallel.hpp"
#include "lab.hpp"

#include <opencv2/imgproc.hpp>

#include <array>

namespace cv::flowfields {
namespace {

/// Gradients are held in 1 / kGradientUnit of a unit of lightness a pixel, below 2^15.
constexpr int kGradientUnit = 2 * kLabUnit;
/// Their square roots are held in 1 / kRootUnit, so that the sum of a descriptor's squares fits an int.
constexpr float kRootUnit = 1024.f;

/// For one row and each of the eight directions, how far the gradient along it exceeds that across it. A
/// gradient is thereby shared between the two directions nearest to it.
void directionalGradients(const Mat3w& lab, int y, short* out)
{
    const Vec3w *above = lab[std::max(y - 1, 0)], *row = lab[y], *below = lab[std::min(y + 1, lab.rows - 1)];
    constexpr short kOne = 32767, kHalfRoot = 23170;
    const v_int16x8 cosines(kOne, kHalfRoot, 0, -kHalfRoot, -kOne, -kHalfRoot, 0, kHalfRoot);
    const v_int16x8 sines(0, kHalfRoot, kOne, kHalfRoot, 0, -kHalfRoot, -kOne, -kHalfRoot);
    const int last = lab.cols - 1;
    for (int x = 0; x <= last; ++x, out += kCompactDirections)
    {
        const int dx = row[std::min(x + 1, last)][0] - row[std::max(x - 1, 0)][0],
                  dy = below[x][0] - above[x][0];
        const v_int16x8 along = v_add(v_mul_hi(v_setall_s16(static_cast<short>(2 * dx)), cosines),
                                      v_mul_hi(v_setall_s16(static_cast<short>(2 * dy)), sines));
        const v_int16x8 across = v_extract<2>(along, along);
        v_store(out, v_max(v_min(v_sub(along, across), v_add(along, across)), v_setzero_s16()));
    }
}

/// Half of a Gaussian, from its centre outwards, in 1 / 65536.
std::vector<ushort> gaussianTaps(float sigma)
{
    const int reach = std::max(1, cvRound(2 * sigma));
    const Mat1d kernel = getGaussianKernel(2 * reach + 1, sigma);
    std::vector<ushort> taps(reach + 1);
    for (int i = 0; i <= reach; ++i)
        taps[i] = saturate_cast<ushort>(65535 * kernel(reach + i));
    return taps;
}

/// Blurs `pixels` histograms along one axis. `source(i)` is the data `i` steps along it.
template <typename Source>
void blurHistograms(const Source& source, const std::vector<ushort>& taps, int pixels, short* out)
{
    const auto unsignedAt = [](const short* at) { return v_reinterpret_as_u16(v_load(at)); };
    const int count = pixels * kCompactDirections;
    const short* centre = source(0);
    const v_uint16x8 first = v_setall_u16(taps[0]);
    for (int x = 0; x < count; x += kCompactDirections)
        v_store(out + x, v_reinterpret_as_s16(v_mul_hi(unsignedAt(centre + x), first)));
    for (int i = 1; i < static_cast<int>(taps.size()); ++i)
    {
        const short *before = source(-i), *after = source(i);
        const v_uint16x8 tap = v_setall_u16(taps[i]);
        for (int x = 0; x < count; x += kCompactDirections)
            v_store(out + x, v_reinterpret_as_s16(
                                 v_add(unsignedAt(out + x),
                                       v_mul_hi(v_add(unsignedAt(before + x), unsignedAt(after + x)), tap))));
    }
}

void replicateEnds(short* row, int pixels, int border)
{
    for (int i = 1; i <= border; ++i)
    {
        v_store(row - i * kCompactDirections, v_load(row));
        v_store(row + (pixels - 1 + i) * kCompactDirections, v_load(row + (pixels - 1) * kCompactDirections));
    }
}

void takeRoots(short* values, int pixels)
{
    const v_float32x4 scale = v_setall_f32(kRootUnit * kRootUnit / kGradientUnit);
    const auto root = [&](const short* at) {
        return v_round(v_sqrt(v_mul(v_cvt_f32(v_load_expand(at)), scale)));
    };
    for (int x = 0; x < pixels; ++x, values += kCompactDirections)
        v_store(values, v_pack(root(values), root(values + 4)));
}

/// The roots of the cells' histograms for `rows` of the image, with `border` replicated pixels on both sides.
Mat1s cellHistograms(const Mat3w& lab, Range rows, float sigma, int border)
{
    const std::vector<ushort> taps = gaussianTaps(sigma);
    const int reach = static_cast<int>(taps.size()) - 1;
    const Range sources = Range(rows.start - reach, rows.end + reach) & Range(0, lab.rows);
    Mat1s padded(lab.cols + 2 * reach, kCompactDirections),
        alongX(sources.size(), lab.cols * kCompactDirections);
    for (int y = sources.start; y < sources.end; ++y)
    {
        directionalGradients(lab, y, padded[reach]);
        replicateEnds(padded[reach], lab.cols, reach);
        blurHistograms([&](int i) { return padded[reach + i]; }, taps, lab.cols, alongX[y - sources.start]);
    }
    Mat1s cells(rows.size(), (lab.cols + 2 * border) * kCompactDirections);
    for (int y = rows.start; y < rows.end; ++y)
    {
        short* out = cells[y - rows.start] + border * kCompactDirections;
        blurHistograms([&](int i) { return alongX[std::clamp(y + i, 0, lab.rows - 1) - sources.start]; },
                       taps, lab.cols, out);
        takeRoots(out, lab.cols);
        replicateEnds(out, lab.cols, border);
    }
    return cells;
}

void describeRow(const std::array<const short*, kCompactCells> cells, const Vec3w* colours, int count,
                 uchar* out)
{
    // mul_hi divides by 2^16, and the values are shifted up by two bits so that the factor fits 16.
    constexpr float kFactor = kCompactNorm * (1 << 14);
    const v_int16x8 colourOffset(0, 0, 128, 128, 128, 128, 128, 128);
    constexpr short kL = (1 << 16) / kLabUnit, kC = kL * kCompactChromaGain;
    const v_int16x8 colourGain(kL, kL, kC, kC, kC, kC, kC, kC);
    for (int x = 0; x < count; ++x, out += kCompactLength)
    {
        std::array<v_int16x8, kCompactCells + 1> parts;
        v_int32x4 squares = v_setzero_s32();
        for (int c = 0; c < kCompactCells; ++c)
        {
            parts[c] = v_load(cells[c] + x * kCompactDirections);
            squares = v_dotprod(parts[c], parts[c], squares);
        }
        const float norm =
            std::sqrt(static_cast<float>(v_reduce_sum(squares)) + kCompactSoftness * kRootUnit * kRootUnit);
        const v_uint16x8 factor = v_setall_u16(static_cast<ushort>(kFactor / norm));
        for (int c = 0; c < kCompactCells; ++c)
            parts[c] = v_reinterpret_as_s16(v_mul_hi(v_shl<2>(v_reinterpret_as_u16(parts[c])), factor));

        const Vec3s lab = colours[x];
        const v_int16x8 colour(lab[0], lab[0], lab[1], lab[1], lab[1], lab[2], lab[2], lab[2]);
        parts[kCompactCells] =
            v_add(v_mul_hi(v_sub(colour, v_setall_s16(kLabOffset)), colourGain), colourOffset);
        for (int c = 0; c < kCompactCells; c += 2)
            v_store(out + c * kCompactDirections, v_pack_u(parts[c], parts[c + 1]));
    }
}

} // namespace

Mat compactDescriptors(const Mat3w& lab, float radius)
{
    // The 0.01 rounds halves away from zero, which keeps the hexagon symmetric.
    std::array<Point, kCompactCells> offsets;
    for (int c = 1; c < kCompactCells; ++c)
        offsets[c] = Point2d(std::cos(c * CV_PI / 3), std::sin(c * CV_PI / 3)) * (radius + 0.01);
    const int reach = cvRound(radius + 0.01);

    Mat descriptors(lab.size(), CV_8UC(kCompactLength));
    parallelForBands(lab.rows, 12 * reach, [&](Range band) {
        const Range rows = Range(band.start - reach, band.end + reach) & Range(0, lab.rows);
        const Mat1s histograms = cellHistograms(lab, rows, kCompactCellWidth * radius, reach);
        for (int y = band.start; y < band.end; ++y)
        {
            std::array<const short*, kCompactCells> cells{};
            for (int c = 0; c < kCompactCells; ++c)
                cells[c] = histograms[std::clamp(y + offsets[c].y, 0, lab.rows - 1) - rows.start] +
                           (reach + offsets[c].x) * kCompactDirections;
            describeRow(cells, lab[y], lab.cols, descriptors.ptr(y));
        }
    });
    return descriptors;
}

std::map<int, FeatureMap> compactScales(const Mat3w& lab, float keypointSize, std::vector<int> patchScales)
{
    std::sort(patchScales.begin(), patchScales.end());
    std::map<int, FeatureMap> maps;
    Mat3w level = lab;
    int step = 1;
    for (const int scale : patchScales)
    {
        for (; 4 * step <= scale; step *= 2)
            level = halved(level);
        const float radius = keypointSize * static_cast<float>(scale) / static_cast<float>(step);
        maps[scale] = {compactDescriptors(level, std::max(radius, 2.f)), step};
    }
    return maps;
}

} // namespace cv::flowfields

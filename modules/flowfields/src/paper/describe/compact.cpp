// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "compact.hpp"

#include "../../common/border.hpp"
#include "../../common/buffers.hpp"
#include "../../common/intrinsics.hpp"
#include "../../common/parallel.hpp"
#include "../../frame/halving.hpp"
#include "../../frame/lab_kernel.hpp"
#include "blur.hpp"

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
void directionalGradients(const Mat4w& lab, int y, short* out)
{
    const Vec4w *above = lab[std::max(y - 1, 0)], *row = lab[y], *below = lab[std::min(y + 1, lab.rows - 1)];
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

/// One row of cells. It holds the square roots of their histograms, times 4, and for each cell the sum of the
/// squares of those roots.
struct RootRow
{
    const ushort* roots;
    const int* squares;
};

/// The cells of some rows of the image, with replicated pixels on both sides.
class CellBand
{
public:
    CellBand(const Mat4w& lab, Range rows_, const BandBlur& blur, int border_)
        : rows(rows_), border(border_), roots(rows.size(), (lab.cols + 2 * border) * kCompactDirections),
          squares(rows.size(), lab.cols + 2 * border)
    {
        blur.blur([&](int y, ushort* out) { directionalGradients(lab, y, reinterpret_cast<short*>(out)); },
                  rows,
                  roots.colRange(border * kCompactDirections, (border + lab.cols) * kCompactDirections));
        for (int y = 0; y < roots.rows; ++y)
        {
            takeRoots(roots[y] + border * kCompactDirections, lab.cols, squares[y] + border);
            replicateEnds(roots[y] + border * kCompactDirections, lab.cols, border, kCompactDirections);
            replicateEnds(squares[y] + border, lab.cols, border);
        }
    }

    /// The cells from this pixel to the end of its row. Rows beyond the band are replicated.
    RootRow at(Point pixel) const
    {
        const int row = std::clamp(pixel.y, rows.start, rows.end - 1) - rows.start, column = border + pixel.x;
        return {roots[row] + column * kCompactDirections, squares[row] + column};
    }

private:
    static void takeRoots(ushort* values, int pixels, int* sums)
    {
        const v_float32x4 scale = v_setall_f32(kRootUnit * kRootUnit / kGradientUnit);
        const auto root = [&](const v_uint32x4& four) {
            return v_round(v_sqrt(v_mul(v_cvt_f32(v_reinterpret_as_s32(four)), scale)));
        };
        for (int x = 0; x < pixels; ++x, values += kCompactDirections)
        {
            v_uint32x4 front, back;
            v_expand(v_load(values), front, back);
            const v_int16x8 eight = v_pack(root(front), root(back));
            sums[x] = v_reduce_sum(v_dotprod(eight, eight));
            v_store(values, v_shl<2>(v_reinterpret_as_u16(eight)));
        }
    }

    Range rows;
    int border;
    Mat1w roots;
    Mat1i squares;
};

void describeRow(const std::array<RootRow, kCompactCells> cells, const Vec4w* colours, int count, uchar* out)
{
    // mul_hi divides by 2^16, and the roots are shifted up by two bits so that the factor fits 16.
    constexpr float kFactor = kCompactNorm * (1 << 14);
    AutoBuffer<int> buffer(count);
    int* __restrict factors = buffer.data();
    for (int x = 0; x < count; ++x)
    {
        int squares = 0;
        for (const RootRow& cell : cells)
            squares += cell.squares[x];
        factors[x] = static_cast<int>(
            kFactor / std::sqrt(static_cast<float>(squares) + kCompactSoftness * kRootUnit * kRootUnit));
    }

    const v_int16x8 colourOffset(0, 0, 128, 128, 128, 128, 128, 128);
    constexpr short kL = (1 << 16) / kLabUnit, kC = kL * kCompactChromaGain;
    const v_int16x8 colourGain(kL, kL, kC, kC, kC, kC, kC, kC);
    for (int x = 0; x < count; ++x, out += kCompactLength)
    {
        const v_uint16x8 factor = v_setall_u16(static_cast<ushort>(factors[x]));
        const auto part = [&](int c) {
            return v_reinterpret_as_s16(v_mul_hi(v_load(cells[c].roots + x * kCompactDirections), factor));
        };
        const auto channel = [&](int c) { return static_cast<short>(colours[x][c]); };
        const v_int16x8 colour(channel(0), channel(0), channel(1), channel(1), channel(1), channel(2),
                               channel(2), channel(2));
        v_store(out, v_pack_u(part(0), part(1)));
        v_store(out + 2 * kCompactDirections, v_pack_u(part(2), part(3)));
        v_store(out + 4 * kCompactDirections, v_pack_u(part(4), part(5)));
        v_store(out + 6 * kCompactDirections,
                v_pack_u(part(6),
                         v_add(v_mul_hi(v_sub(colour, v_setall_s16(kLabOffset)), colourGain), colourOffset)));
    }
}

} // namespace

Mat compactDescriptors(const Mat4w& lab, float radius)
{
    // The 0.01 rounds halves away from zero, which keeps the hexagon symmetric.
    std::array<Point, kCompactCells> offsets;
    for (int c = 1; c < kCompactCells; ++c)
        offsets[c] = Point2d(std::cos(c * CV_PI / 3), std::sin(c * CV_PI / 3)) * (radius + 0.01);
    const int reach = cvRound(radius + 0.01);

    Mat descriptors = largeBuffer(lab.size(), CV_8UC(kCompactLength));
    const float sigma = kCompactCellWidth * radius;
    const BandBlur blur(lab.size(), kCompactDirections, sigma, std::max(1, cvRound(2 * sigma)));
    parallelForBands(lab.rows, heightOfBands(lab.rows, reach, 16 * reach), [&](Range band) {
        const Range rows = Range(band.start - reach, band.end + reach) & Range(0, lab.rows);
        const CellBand histograms(lab, rows, blur, reach);
        for (int y = band.start; y < band.end; ++y)
        {
            std::array<RootRow, kCompactCells> cells{};
            for (int c = 0; c < kCompactCells; ++c)
                cells[c] = histograms.at(Point(0, y) + offsets[c]);
            describeRow(cells, lab[y], lab.cols, descriptors.ptr(y));
        }
    });
    return descriptors;
}

std::map<int, FeatureMap> compactScales(const Mat4w& lab, float keypointSize, std::vector<int> patchScales)
{
    std::sort(patchScales.begin(), patchScales.end());
    std::map<int, FeatureMap> maps;
    Mat4w level = lab;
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

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "surfaces.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/enlargement.hpp"
#include "../learned/fit/affine_fit.hpp"

namespace cv::flowfields {
namespace {

/// From 0 to 1: how well a pixel's position can be told from its neighbours'.
Mat1f textureOfCells(const Frame& frame)
{
    // The squared gradient that counts a quarter, in units of Lab.
    constexpr double kFairTexture = 20;
    const LabImage& lab = frame.lab();
    Mat1f texture = meansOfBlocks(frame.size(), 2, [&](Point at) {
        const Vec4f own = lab.row(at.y)[at.x], across = Vec4f(lab.row(at.y)[at.x + 1]) - own,
                    down = Vec4f(lab.row(at.y + 1)[at.x]) - own;
        return (across.dot(across) + down.dot(down)) * (1.f / (kLabUnit * kLabUnit));
    });
    blur(texture, texture, Size(3, 3));
    const Mat share = (texture + 0.1) / (texture + kFairTexture);
    return Mat(share.mul(share));
}

} // namespace

Surfaces::Surfaces(Frame reference_)
    : reference(std::move(reference_)), links(gridSize(reference.size(), 2), 2, reference.pool()),
      texture(textureOfCells(reference))
{
    for (const int axis : {0, 1})
        planeAsMatrix(links, axis) = 1;
}

void Surfaces::learn(const Mat2f& flow, const Mat1f& known)
{
    const Size cells = links.size();
    forEachPixel(cells, [&](Point cell) {
        for (const int axis : {0, 1})
        {
            const auto pixel = [&](int steps) {
                return Point(std::clamp(cell.x + steps * (1 - axis), 0, cells.width - 1),
                             std::clamp(cell.y + steps * axis, 0, cells.height - 1)) *
                       2;
            };
            // A rotation or a zoom changes the flow as much between the cells before, or between those after.
            const Vec2f step = flow(pixel(1)) - flow(pixel(0)),
                        early = step - (flow(pixel(0)) - flow(pixel(-1))),
                        late = step - (flow(pixel(2)) - flow(pixel(1)));
            const float torn = std::min(std::max(early.dot(early), late.dot(late)), step.dot(step)) / 2,
                        sure = std::min(known(pixel(0)), known(pixel(1)));
            float& link = links.row(cell.y, axis)[cell.x];
            link += sure * sure * (1 / (1 + torn * torn) - link);
        }
    });
}

template <typename SampleAt>
PlaneStack<float> Surfaces::sumsOf(int sweeps, const SampleAt& sampleAt) const
{
    const Size cells = links.size();
    PlaneStack<float> moments(cells, kMoments, reference.pool()), weakened(cells, 2, reference.pool());
    parallelForRows(cells, 8, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
        {
            std::fill_n(moments.row(y), moments.rowStride() - moments.kBorder, 0.f);
            for (int x = 0; x < cells.width; ++x)
            {
                const Sample sample = sampleAt(Point(x, y));
                moments.row(y, kSum1)[x] = sample.weight;
                for (const int axis : {0, 1})
                {
                    moments.row(y, kSumU + axis)[x] = sample.weight * (sample.value[axis] + kNotQuiteZero);
                    weakened.row(y, axis)[x] = sample.passing * links.row(y, axis)[x];
                }
            }
        }
    });
    for (int sweep = 0; sweep < sweeps; ++sweep)
        filterMoments(moments, weakened, sweep % 2, sweep % 2 == 0);
    return moments;
}

Mat1f Surfaces::meanOf(const Mat1f& values) const
{
    const PlaneStack<float> sums = sumsOf(2, [&](Point cell) { return Sample{{values(cell), 0}, 1, 0.9f}; });
    return mapOfPixels(sums.size(), reference.pool(), [&](Point cell) {
        return sums.row(cell.y, kSumU)[cell.x] / sums.row(cell.y, kSum1)[cell.x];
    });
}

Mat2f Surfaces::fitted(const Mat2f& flow, const Mat1f& probability) const
{
    // A larger ridge would flatten the steep flow of a wheel that has rotated far.
    constexpr float kLeastWeight = 1e-8f, kSmallRidge = 0.03f;
    const PlaneStack<float> moments = sumsOf(kFilterPasses, [&](Point cell) {
        const float square = probability(2 * cell) * probability(2 * cell);
        return Sample{flow(2 * cell), square * square * texture(cell) + kLeastWeight,
                      0.92f - 0.3f * square * std::sqrt(texture(cell))};
    });
    const Size cells = links.size();
    const BufferPool& pool = reference.pool();
    const PlaneStack<float> fit(cells, 3, pool);
    SolveKernel* solve = fastest(solveAffineVersions());
    const std::vector<float> ridge(fit.planeStride(), kSmallRidge), none(ridge.size());
    parallelForRows(cells, 4, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            solve(moments.row(y), ridge.data(), none.data(), fit.planeStride(), cells.width, fit.row(y));
    });
    // Within a surface, even a steep flow is interpolated linearly.
    Mat2f result = interleaved(doubledFlow(fit, 1, reference), pool.take<Vec2f>(reference.size()));
    forEachPixel(result.size(), [&](Point at) {
        const Point low(at.x / 2, at.y / 2),
            high(std::min((at.x + 1) / 2, cells.width - 1), std::min((at.y + 1) / 2, cells.height - 1));
        if (std::min(links.row(low.y, 0)[low.x], links.row(low.y, 1)[low.x]) > 0.5f)
            result(at) = (flowAt(fit, low) + flowAt(fit, high)) * 0.5f;
    });
    return result;
}

} // namespace cv::flowfields

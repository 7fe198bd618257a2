// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "verdict.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// Candidates within about this many pixels of each other are averaged.
constexpr float kBlendSoftness = 0.5f;
constexpr int kBlendRounds = 2;

/// Interpolates the values of the cells' centres linearly, for one row of pixels.
void enlargeCellRow(const Mat1f& cells, int y, int width, float* out)
{
    // A pixel's place among the centres, in 1 / (2 * kJudgeCell) of a cell.
    constexpr int kUnit = 2 * kJudgeCell;
    const auto placeOf = [](int pixel, int count) {
        return std::clamp(2 * pixel + 1 - kJudgeCell, 0, (count - 1) * kUnit);
    };
    const auto mix = [](float a, float b, int place) {
        return a + (b - a) * (static_cast<float>(place % kUnit) / kUnit);
    };
    const int placeY = placeOf(y, cells.rows);
    const float *above = cells[placeY / kUnit], *below = cells[std::min(placeY / kUnit + 1, cells.rows - 1)];
    AutoBuffer<float> row(cells.cols + 1);
    for (int x = 0; x < cells.cols; ++x)
        row[x] = mix(above[x], below[x], placeY);
    row[cells.cols] = row[cells.cols - 1];
    for (int x = 0; x < width; ++x)
    {
        const int place = placeOf(x, cells.cols);
        out[x] = mix(row[place / kUnit], row[place / kUnit + 1], place);
    }
}

Mat1f enlargedCells(const Mat1f& cells, Size frameSize)
{
    Mat1f pixels(frameSize);
    parallelFor(pixels.rows, [&](int y) { enlargeCellRow(cells, y, pixels.cols, pixels[y]); });
    return pixels;
}

Mat1f sigmoid(const Mat1f& logOdds)
{
    Mat1f odds;
    exp(cv::min(-logOdds, 30), odds);
    return Mat(1 / (1 + odds));
}

Planes weightsOf(const Planes& scores)
{
    Mat1f highest = scores[0].clone(), total(highest.size(), 0.f);
    for (int i = 1; i < kCandidateFlows; ++i)
        highest = cv::max(Mat(highest), Mat(scores[i]));
    Planes weights(kCandidateFlows);
    for (int i = 0; i < kCandidateFlows; ++i)
    {
        // Limited, since denormal numbers are slow.
        exp(cv::max(scores[i] - highest, -30), weights[i]);
        total += weights[i];
    }
    for (Mat1f& weight : weights)
        weight /= total;
    return weights;
}

} // namespace

Mat2f blendedFlow(const std::array<Mat2f, kCandidateFlows>& flows, const Planes& scores)
{
    const Planes cellWeights = weightsOf(scores);
    Mat2f blend(flows[0].size());
    const int width = blend.cols;
    parallelFor(blend.rows, [&](int y) {
        Mat1f weights(kCandidateFlows, width), sums(3, width);
        for (int i = 0; i < kCandidateFlows; ++i)
            enlargeCellRow(cellWeights[i], y, width, weights[i]);
        Vec2f* out = blend[y];
        std::fill_n(out, width, Vec2f());
        // The weighted mean, and then Weiszfeld's steps.
        for (int round = 0; round <= kBlendRounds; ++round)
        {
            float *sumU = sums[0], *sumV = sums[1], *total = sums[2];
            std::fill_n(sumU, 3 * width, 0.f);
            const float spread = round == 0 ? 0.f : 1.f;
            for (int i = 0; i < kCandidateFlows; ++i)
            {
                const Vec2f* flow = flows[i][y];
                const float* weight = weights[i];
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#endif
                for (int x = 0; x < width; ++x)
                {
                    const float u = flow[x][0] - out[x][0], v = flow[x][1] - out[x][1];
                    const float pull =
                        weight[x] / std::sqrt(spread * (u * u + v * v) + kBlendSoftness * kBlendSoftness);
                    sumU[x] += pull * u;
                    sumV[x] += pull * v;
                    total[x] += pull;
                }
            }
            for (int x = 0; x < width; ++x)
                out[x] += Vec2f(sumU[x], sumV[x]) * (1 / total[x]);
        }
    });
    return blend;
}

Mat1f chanceOfBeingRight(const Planes& scores, Size frameSize)
{
    return enlargedCells(sigmoid(scores[kRightScore]).mul(sigmoid(scores[kVisibleScore])), frameSize);
}

Mat1f rankedChance(const Mat1f& chance, const Planes& scores, const Mat1f& pixelRanks)
{
    // An expected error of this size, in pixels, ranks in the middle.
    constexpr float kMiddleError = 0.3f;
    constexpr float kShareOfRank = 0.3f;
    Mat1f ranked = enlargedCells(sigmoid(std::log(kMiddleError) - scores[kErrorScore]), chance.size());
    parallelFor(ranked.rows, [&](int y) {
        for (int x = 0; x < ranked.cols; ++x)
        {
            const float rank = (ranked(y, x) + pixelRanks(y, x)) / 2,
                        doubt = 1 - chance(y, x) * (1 - kShareOfRank * (1 - rank));
            // The square gives back what the rank has taken off, and keeps the order.
            ranked(y, x) = 1 - doubt * doubt;
        }
    });
    return ranked;
}

} // namespace cv::flowfields

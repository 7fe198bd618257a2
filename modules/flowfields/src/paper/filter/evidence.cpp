// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "evidence.hpp"

#include "../../common/parallel.hpp"
#include "../../frame/halving.hpp"

namespace cv::flowfields {
namespace {

constexpr int kWindowSide = 32;
/// A flow up to this length, in pixels, claims nothing.
constexpr double kNoMotion = 0.25;
/// The frames have changed where the variance of their difference is this many times the usual one.
constexpr float kClearChange = 3.f;
/// Noise is fine: halving the frames twice leaves less than this share of its variance.
constexpr float kMostCoarseNoise = 0.4f;
/// Matches of noise do not form a surface of this many pixels.
constexpr int kLargeSurface = 600;
/// Adjacent matches lie on one surface if their flows differ by less than this, in pixels.
constexpr double kMatchStep = 1.5;

/// The variances of the difference between the frames around a match.
struct Residuals
{
    float still, moved;
};

/// The variance of the difference between the frames in a window. Of a large window, every second row is
/// sampled.
float differenceVariance(const Mat1b& first, const Mat1b& second, Rect window, Point shift)
{
    const int step = window.height > kWindowSide / 2 ? 2 : 1;
    int sum = 0, squares = 0;
    for (int y = window.y; y < window.y + window.height; y += step)
    {
        const uchar *a = first[y] + window.x, *b = second[y + shift.y] + window.x + shift.x;
        for (int x = 0; x < window.width; ++x)
        {
            const auto difference = static_cast<short>(a[x] - b[x]);
            sum += difference;
            squares += difference * difference;
        }
    }
    const int count = window.width * divUp(window.height, step);
    const double mean = static_cast<double>(sum) / count;
    return static_cast<float>(static_cast<double>(squares) / count - mean * mean);
}

Residuals residualsOf(const Matches& matches, int i, const Mat1b& first, const Mat1b& second)
{
    const Rect frame(Point(), first.size());
    const Point source = matches.from[i], shift = targetPixel({}, matches.to[i], frame.size()) - source;
    const Rect window = Rect(source - Point(kWindowSide, kWindowSide) / 2, Size(kWindowSide, kWindowSide)) &
                        frame & (frame - shift);
    return {differenceVariance(first, second, window, {}), differenceVariance(first, second, window, shift)};
}

/// What the frames differ by where they show the same: the median over some of the matches.
float usualResidual(const Matches& matches, const Mat1b& first, const Mat1b& second)
{
    constexpr int kSamples = 200;
    std::vector<float> least;
    for (int i = 0; i < matches.size(); i += divUp(matches.size(), kSamples))
    {
        const auto [still, moved] = residualsOf(matches, i, first, second);
        least.push_back(std::min(still, moved));
    }
    const auto middle = least.begin() + static_cast<ptrdiff_t>(least.size() / 2);
    std::nth_element(least.begin(), middle, least.end());
    return *middle;
}

/// For each match, the number of matches on its surface: those that a chain of neighbours with like flows
/// leads to.
std::vector<int> surfaceSizes(const Matches& matches, Size frameSize, int cellSize)
{
    std::vector<int> parents(matches.size()), sizes(matches.size());
    const auto rootOf = [&](int i) {
        while (parents[i] != i)
            i = parents[i] = parents[parents[i]];
        return i;
    };
    Mat1i cells(gridSize(frameSize, cellSize) + Size(2, 2), -1);
    for (int i = 0; i < matches.size(); ++i)
    {
        const Point source = matches.from[i], cell(source.x / cellSize + 1, source.y / cellSize + 1);
        cells(cell) = parents[i] = i;
        for (const Point side : {Point(-1, 0), Point(1, 0), Point(0, -1), Point(0, 1)})
            if (const int other = cells(cell + side);
                other >= 0 && norm(matches.flow(i) - matches.flow(other)) < kMatchStep)
                parents[rootOf(i)] = rootOf(other);
    }
    for (int i = 0; i < matches.size(); ++i)
        ++sizes[rootOf(i)];
    for (int i = 0; i < matches.size(); ++i)
        sizes[i] = sizes[rootOf(i)];
    return sizes;
}

} // namespace

Matches withEvidenceOfMotion(const Matches& matches, const Mat1b& first, const Mat1b& second, int cellSize,
                             float minEvidence)
{
    if (matches.size() == 0)
        return matches;
    const std::vector<int> surfaces = surfaceSizes(matches, first.size(), cellSize);
    const float clearChange = kClearChange * usualResidual(matches, first, second);
    const Mat1b smallFirst = halved(halved(first)), smallSecond = halved(halved(second));
    const auto coarseChange = [&](Point source) {
        const Rect window((source - Point(kWindowSide, kWindowSide) / 2) / 4,
                          Size(kWindowSide, kWindowSide) / 4);
        return differenceVariance(smallFirst, smallSecond, window & Rect(Point(), smallFirst.size()), {});
    };
    std::vector<uchar> isKept(matches.size(), 1);
    parallelForBands(matches.size(), 256, [&](Range range) {
        for (int i = range.start; i < range.end; ++i)
            if (norm(matches.flow(i)) > kNoMotion && surfaces[i] < divUp(kLargeSurface, cellSize * cellSize))
            {
                const auto [still, moved] = residualsOf(matches, i, first, second);
                isKept[i] = still >= minEvidence * moved || still > clearChange ||
                            coarseChange(matches.from[i]) > kMostCoarseNoise * still;
            }
    });
    return matches.filtered([&](int i) { return isKept[i] != 0; });
}

} // namespace cv::flowfields

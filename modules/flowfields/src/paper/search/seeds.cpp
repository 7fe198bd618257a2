// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "seeds.hpp"

#include "../../common/parallel.hpp"
#include "../describe/walsh_hadamard.hpp"
#include "candidates.hpp"

namespace cv::flowfields {
namespace {

/// A frame's Walsh-Hadamard vectors on the tree's grid, and on the search grid.
struct FrameVectors
{
    Mat1b tree, queries;
    std::vector<int> queryRows;
};

FrameVectors frameVectors(const Mat4w& lab, int gridStep, const SeedOptions& options)
{
    FrameVectors vectors;
    vectors.tree = walshHadamardVectors(lab, options.patchRadius, options.treeStep);
    const bool treeHasQueries = gridStep % options.treeStep == 0;
    vectors.queries =
        treeHasQueries ? vectors.tree : walshHadamardVectors(lab, options.patchRadius, gridStep);
    const int step = treeHasQueries ? options.treeStep : gridStep, columns = gridSize(lab.size(), step).width;
    for (int y = 0; y < lab.rows; y += gridStep)
        for (int x = 0; x < lab.cols; x += gridStep)
            vectors.queryRows.push_back(y / step * columns + x / step);
    return vectors;
}

} // namespace

SeedPair findSeedCandidates(const Mat4w& firstLab, const Mat4w& secondLab, int gridStep,
                            const SeedOptions& options)
{
    CV_INSTRUMENT_REGION();
    const FrameVectors first = frameVectors(firstLab, gridStep, options);
    const FrameVectors second = frameVectors(secondLab, gridStep, options);
    std::vector<KdLeaves> leaves = findKdLeaves(
        {{second.tree, first.queries, first.queryRows}, {first.tree, second.queries, second.queryRows}},
        options.leafSize);
    return {{std::move(leaves[0]), gridStep, options.treeStep},
            {std::move(leaves[1]), gridStep, options.treeStep}};
}

void plantSeeds(SearchGrid& grid, const SeedCandidates& seeds, const MatchingCost& cost)
{
    const Size size = grid.size();
    const int queryWidth = gridSize(grid.frameSize, seeds.gridStep).width;
    const int treeWidth = gridSize(grid.frameSize, seeds.treeStep).width;
    parallelFor(size.height, [&](int y) {
        std::vector<FlowCandidate> candidates;
        for (int x = 0; x < size.width; ++x)
        {
            const Point pixel = Point(x, y) * grid.step;
            const auto candidate = [&](Point flow) {
                candidates.push_back(
                    {grid.row(y) + x, pixel.x, pixel.y, {flow.x * kSubpixels, flow.y * kSubpixels}});
            };
            candidate({0, 0});
            const Range leaf = seeds.leaves.leafOfQuery[(pixel.y * queryWidth + pixel.x) / seeds.gridStep];
            for (int i = leaf.start; i < leaf.end; ++i)
            {
                const int point = seeds.leaves.points[i];
                candidate(Point(point % treeWidth, point / treeWidth) * seeds.treeStep - pixel);
            }
        }
        acceptBetter(candidates.data(), static_cast<int>(candidates.size()), grid.frameSize, cost, kSeedTime);
    });
}

void plantHints(SearchGrid& grid, const Mat2f& hints, const MatchingCost& cost)
{
    parallelFor(grid.size().height, [&](int y) {
        std::vector<FlowCandidate> candidates;
        for (int x = 0; x < grid.size().width; ++x)
            if (const Point pixel = Point(x, y) * grid.step; staysInFrame(pixel, hints(pixel), hints.size()))
            {
                const Vec2i flow = hints(pixel) * kSubpixels;
                candidates.push_back({grid.row(y) + x, pixel.x, pixel.y, {flow[0], flow[1]}});
            }
        acceptBetter(candidates.data(), static_cast<int>(candidates.size()), grid.frameSize, cost, kSeedTime,
                     Ties::Accept);
    });
}

Mat2f reversedHints(const Mat2f& hints)
{
    Mat2f reversed(hints.size(), Vec2f::all(NAN));
    for (int y = 0; y < hints.rows; ++y)
        for (int x = 0; x < hints.cols; ++x)
            if (staysInFrame({x, y}, hints(y, x), hints.size()))
                reversed(targetPixel({x, y}, hints(y, x), hints.size())) = -hints(y, x);
    return reversed;
}

} // namespace cv::flowfields

#include "seeds.hpp"

#include "../common/parallel.hpp"
#include "../features/walsh_hadamard.hpp"
#include "kd_tree.hpp"
#include "offers.hpp"

namespace cv::flowfields
{
namespace
{

/// A frame's Walsh-Hadamard vectors on the tree's grid, and on the search grid.
struct FrameVectors
{
    Mat1s tree, queries;
    std::vector<int> queryRows;
};

FrameVectors frameVectors(const Mat3w& lab, int gridStep, const SeedOptions& options)
{
    FrameVectors vectors;
    vectors.tree = walshHadamardVectors(lab, options.patchRadius, options.treeStep);
    const bool treeHasQueries = gridStep % options.treeStep == 0;
    vectors.queries = treeHasQueries ? vectors.tree : walshHadamardVectors(lab, options.patchRadius, gridStep);
    const int step = treeHasQueries ? options.treeStep : gridStep, columns = gridSize(lab.size(), step).width;
    for (int y = 0; y < lab.rows; y += gridStep)
        for (int x = 0; x < lab.cols; x += gridStep)
            vectors.queryRows.push_back(y / step * columns + x / step);
    return vectors;
}

SeedCandidates lookUp(const FrameVectors& source, const FrameVectors& target, Size frameSize,
                      const SeedOptions& options)
{
    const KdLeaves leaves = findKdLeaves(target.tree, source.queries, source.queryRows, options.leafSize);
    const int columns = gridSize(frameSize, options.treeStep).width;
    SeedCandidates seeds;
    seeds.starts.push_back(0);
    for (const Range leaf : leaves.leafOfQuery)
    {
        for (int i = leaf.start; i < leaf.end; ++i)
            seeds.targets.push_back(Point(leaves.points[i] % columns, leaves.points[i] / columns) *
                                    options.treeStep);
        seeds.starts.push_back(seeds.targets.size());
    }
    return seeds;
}

} // namespace

SeedPair findSeedCandidates(const Mat3w& firstLab, const Mat3w& secondLab, int gridStep,
                            const SeedOptions& options)
{
    const FrameVectors first = frameVectors(firstLab, gridStep, options);
    const FrameVectors second = frameVectors(secondLab, gridStep, options);
    return {lookUp(first, second, firstLab.size(), options), lookUp(second, first, firstLab.size(), options)};
}

void plantSeeds(SearchGrid& grid, const SeedCandidates& seeds, const MatchingCost& cost)
{
    const Size size = grid.size();
    parallelFor(size.height, [&](int y) {
        std::vector<Offer> offers;
        for (int x = 0; x < size.width; ++x)
        {
            const Point pixel = Point(x, y) * grid.step;
            const auto offer = [&](Point flow) {
                offers.push_back({grid.row(y) + x, pixel.x, pixel.y, {flow.x * kSubpixels, flow.y * kSubpixels}});
            };
            offer({0, 0});
            const size_t index = static_cast<size_t>(y) * size.width + x;
            for (size_t i = seeds.starts[index]; i < seeds.starts[index + 1]; ++i)
                offer(seeds.targets[i] - pixel);
        }
        acceptBetter(offers.data(), static_cast<int>(offers.size()), grid.frameSize, cost, kSeedTime);
    });
}

} // namespace cv::flowfields

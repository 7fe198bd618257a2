#include "baselines.hpp"

#include "common/parallel.hpp"
#include "paper/cost/scale_costs.hpp"
#include "paper/describe/walsh_hadamard.hpp"
#include "paper/search/kd_tree.hpp"

#include <numeric>

namespace flowfields::io {
namespace {

using namespace stages;
using cv::Point;

/// The best of the targets, which are pixel numbers in scan order, and its error.
std::pair<Point, int> bestTarget(Point pixel, const std::vector<int>& targets, int width,
                                 const MatchingCost& cost)
{
    std::vector<Candidate> candidates;
    candidates.reserve(targets.size());
    for (const int target : targets)
        candidates.push_back({pixel.x, pixel.y, target % width * kSubpixels, target / width * kSubpixels});
    std::vector<int> errors(targets.size());
    cost(candidates.data(), static_cast<int>(candidates.size()), errors.data());
    const auto best = std::min_element(errors.begin(), errors.end());
    const int target = targets[best - errors.begin()];
    return {{target % width, target / width}, *best};
}

Field scanWithTree(const cv::Mat4w& from, const cv::Mat4w& to, const SeedOptions& options,
                   const MatchingCost& cost)
{
    // The target frame's own patches are looked up too, which tells each one's leaf.
    const int width = from.cols, pixels = from.size().area();
    KdLookup lookup{walshHadamardVectors(to, options.patchRadius, 1), {}, std::vector<int>(2 * pixels)};
    cv::vconcat(walshHadamardVectors(from, options.patchRadius, 1), lookup.points, lookup.queries);
    std::iota(lookup.queryRows.begin(), lookup.queryRows.end(), 0);
    const KdLeaves leaves = findKdLeaves({lookup}, options.leafSize)[0];

    Field field{from.size(), 1, cv::Mat2f(from.size()), cv::Mat1i(from.size())};
    std::vector<int> targets;
    for (int i = 0; i < pixels; ++i)
    {
        const Point pixel(i % width, i / width);
        const auto addLeaf = [&](int query) {
            const cv::Range leaf = leaves.leafOfQuery[query];
            targets.insert(targets.end(), leaves.points.begin() + leaf.start,
                           leaves.points.begin() + leaf.end);
        };
        targets.clear();
        addLeaf(i);
        for (const Point neighbour : {pixel - Point(1, 0), pixel - Point(0, 1)})
            if (neighbour.x >= 0 && neighbour.y >= 0)
            {
                const Point suggested = targetPixel(pixel, field.flow(neighbour), from.size());
                // With equal vectors, a patch may lie in another leaf than it is looked up in.
                targets.push_back(suggested.y * width + suggested.x);
                addLeaf(pixels + targets.back());
            }
        std::sort(targets.begin(), targets.end());
        targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
        const auto [target, error] = bestTarget(pixel, targets, width, cost);
        field.flow(pixel) = cv::Point2f(target - pixel);
        field.error(pixel) = error;
    }
    return field;
}

} // namespace

std::vector<Field> propagationAssistedFields(const DescribedPair& pair, const PaperOptions& options,
                                             int backwardFields)
{
    const ScaleCosts costs = costsAtScale(pair.firstFeatures, pair.secondFeatures, 1, options.cost);
    const MatchingCost costOfField[] = {costs.forward, costs.backward, costs.secondBackward};
    std::vector<Field> fields(1 + backwardFields);
    parallelFor(1 + backwardFields, [&](int i) {
        fields[i] = scanWithTree((i == 0 ? pair.firstFeatures : pair.secondFeatures).lab,
                                 (i == 0 ? pair.secondFeatures : pair.firstFeatures).lab, options.seeds,
                                 costOfField[i]);
    });
    return fields;
}

cv::Mat2f exactNearestNeighbours(const DescribedPair& pair, const PaperOptions& options,
                                 const cv::Mat1b& mask)
{
    const MatchingCost cost = costsAtScale(pair.firstFeatures, pair.secondFeatures, 1, options.cost).forward;
    std::vector<Point> pixels;
    cv::findNonZero(mask, pixels);
    std::vector<int> all(mask.total());
    std::iota(all.begin(), all.end(), 0);
    cv::Mat2f flow(mask.size(), cv::Vec2f::all(NAN));
    parallelFor(static_cast<int>(pixels.size()), [&](int i) {
        flow(pixels[i]) = cv::Point2f(bestTarget(pixels[i], all, mask.cols, cost).first - pixels[i]);
    });
    return flow;
}

cv::Mat1b randomPixels(const cv::Mat1b& mask, size_t count)
{
    std::vector<Point> pixels;
    cv::findNonZero(mask, pixels);
    cv::RNG random(1);
    if (!pixels.empty())
        cv::randShuffle(pixels, 1, &random);
    cv::Mat1b chosen(mask.size(), 0);
    for (size_t i = 0; i < std::min(count, pixels.size()); ++i)
        chosen(pixels[i]) = 255;
    return chosen;
}

} // namespace flowfields::io

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "search.hpp"

#include "../../common/hash.hpp"
#include "spreading.hpp"

namespace cv::flowfields {

/// Every scale down to this grid step gets seeds. On the coarsest scale of a large frame alone, small objects
/// would get none.
constexpr int kWidestSeedStep = 8;

std::vector<Field> searchFields(FrameFeatures first, FrameFeatures second, const std::vector<Scale>& schedule,
                                int backwardFields, const SearchOptions& options, const Mat2f& hints)
{
    const int fieldCount = 1 + backwardFields;
    const int seedStep = std::clamp(kWidestSeedStep, schedule.back().gridStep, schedule.front().gridStep);
    SeedPair seeds = findSeedCandidates(first.lab, second.lab, seedStep, options.seeds);
    const Mat2f backwardHints = backwardFields > 0 ? reversedHints(hints) : Mat2f();
    std::vector<SearchGrid> grids;
    grids.reserve(fieldCount);
    for (const Scale& scale : schedule)
    {
        const ScaleCosts costs = costsAtScale(first, second, scale.patchScale, options.cost);
        first.scales.erase(scale.patchScale);
        second.scales.erase(scale.patchScale);
        const MatchingCost costOfField[] = {costs.forward, costs.backward, costs.secondBackward};
        std::vector<SpreadingTask> tasks;
        for (int i = 0; i < fieldCount; ++i)
        {
            if (&scale == &schedule.front())
                grids.emplace_back(first.lab.size(), scale.gridStep);
            else
                grids[i] = grids[i].handDown(scale.gridStep, costOfField[i]);
            if (scale.patchScale == scale.gridStep && scale.gridStep >= seedStep)
                plantSeeds(grids[i], i == 0 ? seeds.forward : seeds.backward, costOfField[i]);
            if (!hints.empty())
                plantHints(grids[i], i == 0 ? hints : backwardHints, costOfField[i]);
            const uint32_t randomSeed = hashCombine(hashCombine(options.randomSeed, i), scale.patchScale);
            tasks.push_back({&grids[i], costOfField[i], randomSeed});
        }
        if (scale.patchScale == seedStep)
            seeds = {};
        spread(tasks, scale);
        // A neighbour that ties with a hint replaces it during the spreading, so the hints are tried once
        // more.
        for (int i = 0; i < fieldCount && !hints.empty(); ++i)
            plantHints(grids[i], i == 0 ? hints : backwardHints, costOfField[i]);
    }

    std::vector<Field> fields;
    fields.reserve(grids.size());
    for (const SearchGrid& grid : grids)
        fields.push_back(grid.toField());
    return fields;
}

} // namespace cv::flowfields

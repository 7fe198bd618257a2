#include "search.hpp"

#include "../common/hash.hpp"
#include "../cost/scale_costs.hpp"
#include "seeds.hpp"
#include "spreading.hpp"

namespace cv::flowfields
{

std::vector<Field> searchFields(const FrameFeatures& first, const FrameFeatures& second,
                                const std::vector<Scale>& schedule, int backwardFields, const Options& options, const Mat2f& hints)
{
    const int fieldCount = 1 + backwardFields;
    SeedPair seeds = findSeedCandidates(first.lab, second.lab, schedule.front().gridStep, options.seeds);
    const Mat2f backwardHints = backwardFields > 0 ? reversedHints(hints) : Mat2f();
    std::vector<SearchGrid> grids;
    grids.reserve(fieldCount);
    for (const Scale& scale : schedule)
    {
        const ScaleCosts costs = costsAtScale(first, second, scale.patchScale, options.cost);
        const MatchingCost costOfField[] = {costs.forward, costs.backward, costs.secondBackward};
        std::vector<SpreadingTask> tasks;
        for (int i = 0; i < fieldCount; ++i)
        {
            if (&scale == &schedule.front())
                plantSeeds(grids.emplace_back(first.lab.size(), scale.gridStep),
                           i == 0 ? seeds.forward : seeds.backward, costOfField[i]);
            else
                grids[i] = grids[i].handDown(scale.gridStep, costOfField[i]);
            if (!hints.empty())
                plantHints(grids[i], i == 0 ? hints : backwardHints, costOfField[i]);
            const uint32_t randomSeed = hashCombine(hashCombine(options.schedule.randomSeed, i), scale.patchScale);
            tasks.push_back({&grids[i], costOfField[i], randomSeed});
        }
        seeds = {};
        spread(tasks, scale);
    }

    std::vector<Field> fields;
    fields.reserve(grids.size());
    for (const SearchGrid& grid : grids)
        fields.push_back(grid.toField());
    return fields;
}

} // namespace cv::flowfields

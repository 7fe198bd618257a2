// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "local_models.hpp"

#include "../../common/parallel.hpp"
#include "model_support.hpp"

#include <opencv2/core/hal/hal.hpp>

namespace cv::flowfields {
namespace {

/// A neighbour's weight falls to 1 / e at this share of the distance to the last neighbour, so that it adapts
/// to the contrast and to the density of the matches; but not before this geodesic distance.
constexpr float kReachShare = 0.25f, kMinReach = 120.f;

/// The wanted matches and those beside them, whose models they try.
std::vector<int> matchesToFit(const MatchGraph& graph, const Mat1b& isWanted)
{
    std::vector<int> chosen;
    for (int i = 0; i < graph.size(); ++i)
        if (isWanted(i) ||
            std::any_of(graph.begin(i), graph.end(i), [&](const Link& link) { return isWanted(link.site); }))
            chosen.push_back(i);
    return chosen;
}

} // namespace

std::vector<LocalModel> fitLocalModels(const Matches& matches, const MatchGraph& graph, const Mat1b& isWanted,
                                       const ModelOptions& options)
{
    constexpr int kModelsPerTask = 32;
    const std::vector<int> chosen = matchesToFit(graph, isWanted);
    const int count = std::min(options.neighbours, matches.size()), fitted = static_cast<int>(chosen.size());
    std::vector<Vec4f> samples(matches.size());
    std::vector<LocalModel> models(matches.size());
    parallelFor(matches.size(), [&](int i) {
        const Point2f source = matches.from[i], flow = matches.flow(i);
        samples[i] = {source.x, source.y, flow.x, flow.y};
        models[i] = {source, flow, {}, {}};
    });
    if (fitted == 0)
        return models;

    Neighbourhoods nearest = nearestSites(graph, chosen, count);
    Mat1f& weights = nearest.distances;
    parallelForBands(fitted, kModelsPerTask, [&](Range range) {
        for (int row = range.start; row < range.end; ++row)
        {
            float* w = weights[row];
            const float reach = std::max(kMinReach, kReachShare * w[count - 1]);
            for (int j = 0; j < count; ++j)
                w[j] = w[j] / -reach;
            hal::exp32f(w, w, count);
        }
    });

    std::vector<LocalModel> next = models;
    for (int round = 0; round < options.rounds; ++round)
    {
        parallelForBands(fitted, kModelsPerTask, [&](Range range) {
            ModelSupport support(count, options.inlierRadius);
            for (int row = range.start; row < range.end; ++row)
            {
                const int i = chosen[row];
                support.gather(samples, nearest.sites[row], weights[row], count);
                const LocalModel* best = &models[i];
                float most = support.agreement(*best);
                for (const Link* link = graph.begin(i); link != graph.end(i); ++link)
                    if (const float agreement = support.agreement(models[link->site]); agreement > most)
                    {
                        most = agreement;
                        best = &models[link->site];
                    }
                next[i] = support.improved(support.improved(*best));
                if (options.perspective && round + 1 == options.rounds)
                    next[i] = support.withoutSpuriousSlopes(support.tilted(next[i]));
            }
        });
        models.swap(next);
    }
    return models;
}

} // namespace cv::flowfields

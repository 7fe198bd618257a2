// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "../common/field.hpp"
#include "visits.hpp"

namespace cv::flowfields {
namespace {

/// What a flow from an earlier frame could gain: a track that it showed may be found again, or lose the error
/// that it has gathered since. The points count twice as much as the pixels, since somebody has picked them.
/// A track counts less if `older`, which may be null, showed it too.
float promiseOf(const Visit& earlier, const Visit& now, const Visit* older = nullptr)
{
    const auto gainOf = [](float shown, float moreError, float shownNow, bool isInOlder) {
        return shown > 0.5f ? (std::clamp(moreError, 0.f, 1.f) + 2 * (1 - shownNow)) * (isInOlder ? 0.1f : 1)
                            : 0;
    };
    const Size size = now.shown.size();
    const int step = std::max(1, cvRound(std::sqrt(size.area() / 3000.)));
    float ofPixels = 0, ofPoints = 0;
    for (Point at; at.y < size.height; at.y += step)
        for (at.x = 0; at.x < size.width; at.x += step)
            if (staysInFrame(at, now.positions.flow(at), size))
                ofPixels += gainOf(earlier.shown(at), now.positions.error(at) - earlier.positions.error(at),
                                   now.shown(at), older && older->shown(at) > 0.5f);
    for (size_t i = 0; i < earlier.points.size(); ++i)
        ofPoints +=
            gainOf(earlier.points[i].shown, now.points[i].cost - earlier.points[i].cost, now.points[i].shown,
                   older && i < older->points.size() && older->points[i].shown > 0.5f);
    return ofPixels * static_cast<float>(step * step) / static_cast<float>(size.area()) +
           2 * ofPoints / static_cast<float>(std::max<size_t>(now.points.size(), 1));
}

} // namespace

const Visit& Visits::chooseFor(const Visit& now)
{
    Visit* chosen = &all.front();
    float most = 0;
    for (auto visit = all.begin(); visit + 1 < all.end(); ++visit)
        if (const auto rest = static_cast<float>(++visit->rest),
            promise = promiseOf(*visit, now) * rest / (rest + 3);
            promise > most)
        {
            most = promise;
            chosen = &*visit;
        }
    chosen->rest = 0;
    return *chosen;
}

void Visits::add(Visit next)
{
    constexpr size_t kMostVisits = 6;
    if (all.size() == kMostVisits)
    {
        std::vector<float> worth;
        for (size_t i = 1; i + 2 < all.size(); ++i)
            worth.push_back(promiseOf(all[i], all[i + 1], &all[i - 1]));
        all.erase(all.begin() + 1 + (std::min_element(worth.begin(), worth.end()) - worth.begin()));
    }
    // An old frame's descriptors would take ten times its own memory, and are seldom needed again.
    for (auto visit = all.begin() + 1; visit != all.end(); ++visit)
        visit->frame = visit->frame.withPixels(visit->frame.pixels());
    all.push_back(std::move(next));
}

} // namespace cv::flowfields

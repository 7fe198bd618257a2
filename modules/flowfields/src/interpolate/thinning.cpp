// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "thinning.hpp"

#include "envelope.hpp"

namespace cv::flowfields {
namespace {

/// Blocks whose flows differ by more than this, in pixels, hold a motion boundary.
constexpr float kBoundaryStep = 4.f;
/// How much denser the matches are kept there.
constexpr float kBoundaryDensity = 8.f;

} // namespace

Matches thinMatches(const Matches& matches, Size frameSize, int limit)
{
    if (matches.size() <= limit)
        return matches;
    const int blockSide = cvCeil(std::sqrt(static_cast<double>(frameSize.area()) / limit));
    const FlowRanges ranges(matches, frameSize, blockSide);

    std::vector<std::pair<float, int>> ranks(matches.size());
    for (int i = 0; i < matches.size(); ++i)
    {
        // Multiples of the golden ratio: any threshold on them leaves evenly spaced matches.
        const float dither = static_cast<float>(static_cast<uint32_t>(i * 0x9E3779B9ULL));
        const bool atBoundary = ranges.spread(matches.from[i]) > kBoundaryStep;
        ranks[i] = {atBoundary ? dither / kBoundaryDensity : dither, i};
    }
    std::nth_element(ranks.begin(), ranks.begin() + limit, ranks.end());
    ranks.resize(limit);
    std::sort(ranks.begin(), ranks.end(), [](const auto& a, const auto& b) { return a.second < b.second; });

    Matches kept;
    for (const auto& rank : ranks)
        kept.add(matches.from[rank.second], matches.to[rank.second]);
    return kept;
}

} // namespace cv::flowfields

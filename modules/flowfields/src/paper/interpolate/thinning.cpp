// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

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
    std::vector<std::pair<float, int>> ordered = ranks;
    std::nth_element(ordered.begin(), ordered.begin() + limit, ordered.end());
    const std::pair<float, int> firstDropped = ordered[limit];
    return matches.filtered([&](int i) { return ranks[i] < firstDropped; });
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The channels that the network reads, in the order in which ../fit/fit_cues.cpp measures them. A file of
// weights lists the names that it was trained with, so a cue that changes its meaning needs a new name.
#pragma once

#include <string_view>

namespace cv::flowfields {

constexpr std::string_view kFieldCueNames =
    "cost rise-x rise-y cost-still round-trip cost-back arrivals length room step-x step-y from-parent "
    "light-x light-y light-step-x light-step-y chroma-x chroma-y colour-still colour missing missing-at-end";

constexpr std::string_view kPriorCueNames =
    "may-stand-still is-finest refines-sharply exists probability from-match cost step-x step-y room colour "
    "round-trip visible missing-at-end distinct-share still-share agreeing-share spread dominant-length "
    "from-dominant";

constexpr std::string_view kRoundCueNames =
    "from-match from-prior length support step-x step-y room round-trip light chroma "
    "claims best-claim claims-on-match best-claim-on-match";

constexpr std::string_view kWideRoundCueNames = "from-scale-1 from-scale-2";

constexpr int countOfNames(std::string_view names)
{
    int count = 1;
    for (const char letter : names)
        count += letter == ' ';
    return count;
}

constexpr int kFieldCues = countOfNames(kFieldCueNames), kPriorCues = countOfNames(kPriorCueNames),
              kRoundCues = countOfNames(kRoundCueNames), kWideRoundCues = countOfNames(kWideRoundCueNames);

} // namespace cv::flowfields

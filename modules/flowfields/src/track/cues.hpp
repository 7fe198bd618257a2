// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the selector reads. A file of weights lists the names that it was trained with, so a cue that changes
// its meaning needs a new name.
#pragma once

#include "../learned/network/cue_names.hpp"
#include "../learned/network/layers.hpp"
#include "expectation.hpp"

namespace cv::flowfields {

constexpr std::string_view kHistoryCueNames =
    "probability error unseen-for texture aged step-confidence share-visible own-speed confirmed company "
    "chain-confidence chain-from-surface";
constexpr std::string_view kCandidateCueNames =
    "confidence start-probability start-error span room roughness from-surface from-inertia light chroma "
    "slopes "
    "lately slopes-lately texture from-chain spread slopes-agree claimed";
constexpr std::string_view kComparisonCueNames = "apart colours-apart held-probability held-error";

/// A candidate with all that the selector knows of it.
struct ScoredCandidate
{
    Positions positions;
    Colours seen;
    Activations cues;
};

Activations historyCues(const History& history, const Positions& last, const Expectation& expected,
                        const BufferPool& pool);

ScoredCandidate scoredCandidateOf(const TrackCandidate& candidate, const SampledFrame& frame,
                                  const History& history, const Expectation& expected,
                                  const BufferPool& pool);

Activations comparisonCues(const ScoredCandidate& held, const ScoredCandidate& other, const BufferPool& pool);

} // namespace cv::flowfields

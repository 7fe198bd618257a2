// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the judge reads. A file of weights lists the names that it was trained with, so a clue that changes
// its meaning needs a new name.
#pragma once

#include "../learned/network/clue_names.hpp"
#include "../learned/network/layers.hpp"
#include "expectation.hpp"

namespace cv::flowfields {

constexpr std::string_view kHistoryClueNames =
    "chance error unseen-for texture aged step-confidence share-visible own-speed confirmed company "
    "chain-confidence chain-from-surface";
constexpr std::string_view kProposalClueNames =
    "confidence start-chance start-error span room roughness from-surface from-inertia light chroma slopes "
    "lately slopes-lately texture from-chain spread slopes-agree claimed";
constexpr std::string_view kContestClueNames = "apart colours-apart held-chance held-error";

/// A proposal with all that the judge knows of it.
struct Contender
{
    Places places;
    Colours seen;
    Activations clues;
};

Activations historyClues(const History& history, const Places& last, const Expectation& expected,
                         const BufferPool& pool);

Contender contenderOf(const Proposal& proposal, const SampledFrame& frame, const History& history,
                      const Expectation& expected, const BufferPool& pool);

Activations contestClues(const Contender& held, const Contender& other, const BufferPool& pool);

} // namespace cv::flowfields

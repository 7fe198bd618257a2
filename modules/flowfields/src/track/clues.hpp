// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the judge reads. A file of weights lists the names that it was trained with, so a clue that changes
// its meaning needs a new name.
#pragma once

#include "../learned/network/clue_names.hpp"
#include "../learned/network/layers.hpp"
#include "proposal.hpp"
#include "pull_back.hpp"

namespace cv::flowfields {

constexpr std::string_view kHistoryClueNames =
    "chance error unseen-for texture aged step-confidence share-visible own-speed";
constexpr std::string_view kProposalClueNames =
    "confidence start-chance start-error span room roughness from-surface from-inertia light chroma slopes "
    "lately slopes-lately texture";
constexpr std::string_view kContestClueNames = "apart colours-apart held-chance held-error";

/// What is known of the reference's pixels before a frame is judged.
struct History
{
    /// In the reference, and in the frames that have lately shown the pixel.
    Colours reference, lately;

    /// For how many frames the pixel has been hidden.
    Mat1f unseenFor;
    /// Without the affine flow of the whole picture: its flow and its motion when it was last surely seen,
    /// carried on since.
    Mat2f ownFlow, ownMotion;
    /// Its flow to this frame if it moves with its surface, and if it goes on as when it was last seen.
    Mat2f withSurface = {}, withInertia = {};
};

/// A proposal with all that the judge knows of it.
struct Contender
{
    Places places;
    Colours seen;
    Activations clues;
};

/// `stepConfidence` is the mean one of the step from the last frame, and is low at a cut.
Activations historyClues(const History& history, const Places& last, float stepConfidence,
                         const BufferPool& pool);

Contender contenderOf(const Proposal& proposal, const SampledFrame& frame, const History& history,
                      const BufferPool& pool);

Activations contestClues(const Contender& held, const Contender& other, const BufferPool& pool);

} // namespace cv::flowfields

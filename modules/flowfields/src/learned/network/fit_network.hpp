// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The network that weighs the matches and links the cells. misc/training/fit/network.py is its twin, and
// trains it.
#pragma once

#include "layers.hpp"

#include <array>

namespace cv::flowfields {

/// A fit draws on the fields of its own level and of the next two. These are its scales 0, 1 and 2.
constexpr int kFitScales = 3;
/// The first round sees the matches alone. Later ones also see how they differ from the last fit.
constexpr int kFitRounds = 3;
/// The numbers of channels that fit_clues.hpp gives.
constexpr int kFieldClues = 20, kPriorClues = 8, kRoundClues = 10, kWideRoundClues = 2;

/// What the network makes of the cells of scales 0 and 1.
struct FitState
{
    Activations fine, wide;
};

class FitNetwork
{
public:
    /// For each layer in the order of the constructor: its 16-bit weights as Layer has them, and its 32-bit
    /// biases. All are little-endian.
    FitNetwork(const uchar* bytes, size_t count);

    /// The one that is compiled in.
    static const FitNetwork& builtIn();

    /// A U-Net over the three scales and one more. At its bottom it sees the mean of the frame, from which it
    /// tells a cut. So that leaves out what is `missing`, which may be empty.
    FitState firstRound(const std::array<Activations, kFitScales>& fieldClues, const Activations& priorClues,
                        const Mat1b& missing, LayerQueue& queue) const;
    /// `round` counts from 1.
    FitState laterRound(int round, const FitState& state, const FitState& clues, LayerQueue& queue) const;

    /// From a state to the scores that affine_fit.hpp lists, and to the ratings of learned_fit.hpp.
    Layer fineScores, wideScores, ratings;

private:
    struct Stage
    {
        /// `lift` brings the next coarser stage's result to this one's channels.
        Layer mix, down, lift, up;
    };

    struct Round
    {
        Layer mixFine, mixWide, wide, lift, fine;
    };

    /// The last has no clues of its own, and so no `mix`.
    std::array<Stage, kFitScales + 1> stages;
    std::array<Round, kFitRounds - 1> rounds;
};

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The network that weighs the matches and links the cells. misc/training/fit/network.py is its twin, and
// trains it.
#pragma once

#include "cue_names.hpp"
#include "layers.hpp"

#include <array>

namespace cv::flowfields {

/// A fit draws on the fields of its own level and of the next two. These are its scales 0, 1 and 2.
constexpr int kFitScales = 3;
/// The first round sees the matches alone. Later ones also see how they differ from the last fit.
constexpr int kFitRounds = 3;

/// What the network makes of the cells of scales 0 and 1.
struct FitState
{
    Activations fine, wide;
};

class FitNetwork
{
public:
    /// Reads a file of weights. It begins with these lines of text:
    ///
    ///     flowfields-fit 1
    ///     channels, and those of the four stages
    ///     the lines of `cueLines`
    ///
    /// The layers follow in the order of the constructor. Throws if the file was made for other cues, or has
    /// another length.
    explicit FitNetwork(std::string_view file);

    /// The names of the cues that the library measures, as a file of weights lists them.
    static std::string cueLines();

    /// The one that is compiled in.
    static const FitNetwork& builtIn();

    /// A U-Net over the three scales and one more. At its bottom it sees the mean of the frame, from which it
    /// tells a cut.
    FitState firstRound(const std::array<Activations, kFitScales>& fieldCues, const Activations& priorCues,
                        LayerQueue& queue) const;
    /// `round` counts from 1.
    FitState laterRound(int round, const FitState& state, const FitState& cues, LayerQueue& queue) const;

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

    /// The last has no cues of its own, and so no `mix`.
    std::array<Stage, kFitScales + 1> stages;
    std::array<Round, kFitRounds - 1> rounds;
};

} // namespace cv::flowfields

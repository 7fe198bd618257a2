// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A small network that chooses between two candidates, pixel by pixel, and says how good its choice is.
// misc/training/selector has its twin, and trains it.
#pragma once

#include "cues.hpp"

namespace cv::flowfields {

class Selector
{
public:
    /// Reads a file of weights. It begins with the lines of `header`, and the layers follow in the order of
    /// the members.
    explicit Selector(std::string_view file);
    static std::string header();
    static const Selector& builtIn();

    /// Gives each pixel of `held` the better of the two positions, or a mean of both where they nearly agree.
    /// A cell in good `company` jumps far only to a position that is very likely. That keeps a spot which has
    /// gone dark from jumping to one that is lit.
    void decide(ScoredCandidate& held, const ScoredCandidate& other, const Activations& history,
                const Mat1f& company, const BufferPool& pool) const;

    /// The channels are the probabilities of the held and of the other position, their errors, and the weight
    /// of the other position, as `decodeOdds` reads them.
    Activations scoresOf(const std::vector<Activations>& cues, const BufferPool& pool) const;

    /// The training sees each comparison through this. It may be empty.
    std::function<void(const std::vector<Activations>& cues, const Mat2f& held, const Mat2f& other)> observer;

private:
    Layer fine, middle, wide, liftWide, liftMiddle, mix, scores;
};

} // namespace cv::flowfields

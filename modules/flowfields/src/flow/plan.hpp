// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Which stages run, and with what. It is decided here once, and nothing below asks for a preset again.
#pragma once

#include "options.hpp"

namespace cv::flowfields {

enum class Way
{
    /// Matches, which are interpolated and refined.
    Paper,
    /// The cascade of the lean search and the learned fit.
    Learned,
    /// The fit has learned from the lean search. So where other stages are set, they run first, and their
    /// flow becomes that search's hints.
    PaperThenLearned
};

struct Plan
{
    /// The level of the frames' pyramids on which the stages work.
    int level;
    bool stretchesContrast, alignsFrames;
    /// To the dense flow. Fields and matches always come from `paper`.
    Way way;
    PaperOptions paper;
    /// On the paper's way, only the alignment runs it.
    CascadeOptions cascade;
};

Plan planOf(const Options& options);

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Which stages run, and with what. It is decided here once, and nothing below asks for a preset again.
#pragma once

#include "options.hpp"

namespace cv::flowfields {

struct Plan
{
    /// The level of the frames' pyramids on which the stages work.
    int level;
    bool stretchesContrast, alignsFrames;
    Method method;
    PaperOptions paper;
    /// With the paper's method, only the alignment runs it.
    CascadeOptions cascade;
};

Plan planOf(const Options& options);

} // namespace cv::flowfields

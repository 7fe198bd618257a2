// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// All that users set. api/presets.cpp fills it, api/parameter_table.hpp names its members, and plan.hpp says
// what they come to.
#pragma once

#include "../learned/cascade.hpp"
#include "../paper/paper_options.hpp"

namespace cv::flowfields {

using optflow::FlowFields;

enum class Method
{
    /// Flow Fields as it was published: matches, which are filtered, interpolated and refined.
    Paper,
    /// The cascade of a PatchMatch search and the learned fit.
    Learned
};

inline Method methodOf(int preset)
{
    return preset < FlowFields::PRESET_ACCURATE ? Method::Paper : Method::Learned;
}

struct Options
{
    int preset = FlowFields::PRESET_PLUS;
    /// How often the frames are halved first. All other options count the pixels of the halved frames.
    int pyramidLevel = 0;
    /// Whether dark and hazy frames are stretched over the 8 bits.
    bool stretchContrast = false;
    /// Whether a rotation, a zoom, and a change of exposure or sharpness between the frames are undone first.
    bool alignFrames = false;
    /// The preset chooses which of these two is read. Fields and matches pass the paper's filter with either.

    PaperOptions paper;
    CascadeOptions cascade;
    /// These two serve both methods, and replace what the methods' own options hold.
    RefinementOptions refinement;
    int randomSeed = 0;

    /// Edge strength of the first frame from 0 to 1. Empty: from its gradient.
    Mat1f edgeMap;
    /// Whether the flow that the caller passes in adds seeds.
    bool useInitialFlow = false;
    /// Larger frames are refused, in millions of pixels.
    float maxMegapixels = 40.f;
};

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the network sees of each cell. The training calls these same functions, so a change here needs a new
// training, and the test of the trained flow says so.
#pragma once

#include "../../frame/frame_pair.hpp"
#include "dominant_motion.hpp"
#include "fit_input.hpp"

namespace cv::flowfields {

/// kFieldCues about the forward match: how good and how distinct it is, and whether the backward field, the
/// neighbours and the parent in `coarser` agree with it. `coarser` may be empty.
Activations cuesOfField(const FramePair& pair, const FieldPair& fields, const CellPlanes& coarser);

/// What the cascade knows of a level before its fit.
struct Prior
{
    /// As FitInput::prior, and the ratings of the coarser level's own cells, which the coarsest level lacks.
    CellPlanes flow, ratings;
    DominantMotion dominant;
    bool isFinest, refinesSharply;
};

/// kPriorCues about how the level is run, about the prior flow, and about the frame's dominant motion.
Activations cuesOfPrior(const FramePair& pair, const FieldPair& fields, const Prior& prior);

/// kRoundCues and kWideRoundCues about the last round's fit.
FitState cuesOfFit(const FitInput& input, const CellPlanes& fit, const BufferPool& pool);

} // namespace cv::flowfields

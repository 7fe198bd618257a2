// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the network sees of each cell. The training calls these same functions, so a change here needs a new
// training, and the test of the trained flow says so.
#pragma once

#include "fit_input.hpp"

namespace cv::flowfields {

/// kFieldClues about the forward match: how good and how distinct it is, and whether the backward field, the
/// neighbours and the parent in `coarser` agree with it. `coarser` may be empty.
Activations cluesOfField(const FramePair& pair, const FieldPair& fields, const CellPlanes& coarser);

/// kPriorClues about the coarser level's flow, given its cells' chance of being right. All are 0 if `prior`
/// is empty.
Activations cluesOfPrior(const FramePair& pair, const CellPlanes& field, const CellPlanes& prior,
                         const Mat1f& chances);

/// kRoundClues and kWideRoundClues about the last round's fit.
FitState cluesOfFit(const FitInput& input, const CellPlanes& fit, const BufferPool& pool);

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "search_grid.hpp"

namespace cv::flowfields {

/// A flow that a cell tries.
struct FlowCandidate
{
    Cell* cell;
    /// The cell's pixel.
    int x, y;
    Shift flow;
};

/// What happens to a candidate that is exactly as good as the cell's flow.
enum class Ties
{
    Refuse,
    Accept,
};

/// Evaluates the candidates, and in their order gives each cell the flow if its error is lower. Targets
/// beyond the frame's margin are moved onto it. Cells that change are stamped with `time`.
void acceptBetter(FlowCandidate* candidates, int count, Size frameSize, const MatchingCost& cost, int time,
                  Ties ties = Ties::Refuse);

} // namespace cv::flowfields

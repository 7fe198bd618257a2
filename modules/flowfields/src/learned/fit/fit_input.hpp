// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../network/fit_network.hpp"
#include "../search/patch_match.hpp"

namespace cv::flowfields {

/// All that the learned fit reads on one level.
struct FitInput
{
    /// Of this level and of the next two, each in the pixels of its own.
    std::array<FieldPair, kFitScales> fields;
    std::array<Activations, kFitScales> fieldCues;
    /// The coarser level's flow, whose pixels are this level's cells. On the coarsest level it is the
    /// frame's dominant motion.
    CellPlanes prior;
    Activations priorCues;
    /// What `landingsOf` gives for this level's forward field.
    PlaneStack<int> matchLandings;
    LabImage first, second;
    /// Whether no motion is a candidate beside each match. It would win the ties that a starting flow
    /// decides.
    bool hasZeroCandidate = true;

    /// From 0 to 1 for the level's pixels, or empty. Edges weaken the links across them.
    Mat1f edgeMap;
};

} // namespace cv::flowfields

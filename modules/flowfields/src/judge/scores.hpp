// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The judge's network, which misc/training/judge trains. It has 72,000 weights:
//
//     fine   = relu(1x1(clues))                                  40 channels on the cells
//     coarse = the means of 2 x 2 cells, plus 1x1(their mean over the frame)
//     coarse += 3x3(relu(coarse)), four times, with dilations of 1, 2, 4 and 8
//     scores = 1x1(relu(3x3(relu(fine + coarse))))
#pragma once

#include "../common/dispatch.hpp"
#include "clues.hpp"
#include "convolution_kernel.hpp"

namespace cv::flowfields {

/// The first kCandidateFlows scores are the logarithms of the candidates' weights. These are log-odds.
enum Score
{
    /// That the blend is within 3 px.
    kRightScore = kCandidateFlows,
    /// That such a pixel is visible in the second frame.
    kVisibleScore,
    /// The share of the way to the epipolar line that would improve the blend. Only the training reads it.
    kRigidScore,
    /// No odds, but the logarithm of the error to expect, in pixels, plus 0.05.
    kErrorScore,
    kScores
};

Planes scoresOf(const Planes& clues);

KernelVersions<ConvolutionKernel> convolveVersions();

} // namespace cv::flowfields

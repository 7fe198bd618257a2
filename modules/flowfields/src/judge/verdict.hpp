// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "scores.hpp"

namespace cv::flowfields {

/// For each pixel, nearly the geometric median of the candidates by the judge's weights. So candidates that
/// agree are averaged, which cancels some of their noise, and two surfaces are not.
Mat2f blendedFlow(const std::array<Mat2f, kCandidateFlows>& flows, const Planes& scores);

/// The chance that a pixel is visible in the second frame and that the blend is within 3 px.
Mat1f chanceOfBeingRight(const Planes& scores, Size frameSize);

/// Nearly the chance, but it also ranks the errors that are well below or above 3 px: by the error that the
/// judge expects, and by `pixelRanks`, from 0 to 1, which see what is smaller than a cell.
Mat1f rankedChance(const Mat1f& chance, const Planes& scores, const Mat1f& pixelRanks);

} // namespace cv::flowfields

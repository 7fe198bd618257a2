// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What settleBoundaries knows beyond a pixel's neighbours: which spots are taken, and flows that none of them
// has.
#pragma once

#include "../common/field.hpp"
#include "../features/lab_sampler.hpp"

namespace cv::flowfields {

/// NaN everywhere.
Mat2f unknownFlows(Size size);

/// For each spot of the second frame, the flow of the surface that explains it, or NaN. It may be read up to
/// `border` pixels beyond its sides, where it is NaN.
Mat2f explainingFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow, int border);

/// For each pixel that its flow explains badly, no motion or its suggestion, if that explains it far better.
/// NaN elsewhere. `taken` is the result of explainingFlows.
Mat2f rivalFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow, const Mat2f& taken,
                 const Field& suggestions);

} // namespace cv::flowfields

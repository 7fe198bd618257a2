// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Descriptors do not survive strong scaling or shearing. Warping the second frame by a first estimate of the
// flow undoes most of both, so a second search finds matches where the first found none.
#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// The second frame as the flow predicts the first.
class WarpedFrame
{
public:
    WarpedFrame(const Mat& second, const Mat2f& flow);

    /// Turns matches into `image` into matches into the second frame, without those that leave it.
    Matches unwarp(const Matches& matches) const;
    Field unwarp(const Field& field) const;

    Mat image;

private:
    Mat2f flow;
};

} // namespace cv::flowfields

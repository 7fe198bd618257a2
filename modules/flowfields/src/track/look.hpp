// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the reference's surfaces look like now. Comparing each frame with the reference itself is what
// prevents drift, so the look stays the reference's until a surface has really changed. Light is no change of
// look.
#pragma once

#include "../common/buffers.hpp"

namespace cv::flowfields {

/// The look in the light of one frame. All images have the reference's pixels, and colours are BGR from 0 to
/// 255.
struct LitLook
{
    Mat3f colours;
    /// How many times brighter the light is than the reference's.
    Mat1f gain;
    /// The mean square of the colours' gradient near each pixel.
    Mat1f contrast;
};

class Look
{
public:
    explicit Look(Mat3f reference);

    /// `seen` is a frame, pulled back. `visibility` says how far each of its pixels shows the right surface.
    LitLook inLightOf(const Mat3f& seen, const Mat1f& visibility, const BufferPool& pool) const;

    /// Moves towards `seen` where that has differed from the look in the same way twice, which noise does
    /// not.
    void learn(const LitLook& lit, const Mat3f& seen, const Mat1f& visibility, const BufferPool& pool);

private:
    Mat3f colours, lastDifference;
};

/// The mean square of the difference between two images, near each pixel.
Mat1f mismatchOf(const Mat3f& expected, const Mat3f& seen, const BufferPool& pool);

} // namespace cv::flowfields

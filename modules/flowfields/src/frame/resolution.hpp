// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/field.hpp"

namespace cv::flowfields {

/// Converts between the caller's frames and the pyramid level that the stages work on. Pixel (x, y) of level
/// n is pixel (x, y) * 2^n of the frame.
class WorkingResolution
{
public:
    WorkingResolution(Size frameSize_, int level_) : frameSize(frameSize_), level(level_), factor(1 << level)
    {
    }

    /// An empty argument gives an empty result.
    Mat shrinkImage(Mat image) const;
    Mat1b shrinkMask(const Mat1b& mask) const;
    Mat2f shrinkFlow(const Mat2f& flow) const;

    /// Both interpolate linearly.
    Mat1f enlargeImage(const Mat1f& image) const;
    Mat2f enlargeFlow(const Mat2f& flow) const;
    Field enlargeField(const Field& field) const;
    Matches enlargeMatches(const Matches& matches) const;

private:
    Size frameSize;
    int level, factor;
};

} // namespace cv::flowfields

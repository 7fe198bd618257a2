// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "pyramid.hpp"

#include "../../common/field.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

std::vector<Mat> halvesOf(const Mat& frame, int halvings, BufferPool& pool)
{
    std::vector<Mat> halves = {frame};
    for (int i = 0; i < halvings; ++i)
    {
        Mat half = pool.take(gridSize(halves.back().size(), 2), frame.type());
        pyrDown(halves.back(), half, half.size(), BORDER_REPLICATE);
        halves.push_back(half);
    }
    return halves;
}

Pyramid buildPyramid(const Mat& frame, int levelCount, BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    Pyramid pyramid;
    for (const Mat& bytes : halvesOf(frame, levelCount - 1, pool))
    {
        const LabImage lab(bytes, pool);
        pyramid.push_back({bytes, lab, LeanDescriptors(lab, pyramid.empty(), pool)});
    }
    return pyramid;
}

} // namespace cv::flowfields

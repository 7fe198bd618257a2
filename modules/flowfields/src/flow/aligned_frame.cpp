// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "aligned_frame.hpp"

#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

AlignedFrame warpByMotion(const Mat& second, const Matx33d& motion)
{
    const Size size = second.size();
    const Point2f centre = Point(size / 2), target = mapped(motion, centre);
    const double zoomSquared = (mapped(motion, centre + Point2f(1, 0)) - target)
                                   .cross(mapped(motion, centre + Point2f(0, 1)) - target);
    // A frame that is shrunk would alias.
    Mat smooth;
    if (zoomSquared > 1.5)
        GaussianBlur(second, smooth, Size(), 0.4 * std::sqrt(zoomSquared - 1));
    AlignedFrame aligned;
    warpPerspective(smooth.empty() ? second : smooth, aligned.image, motion, size,
                    INTER_CUBIC | WARP_INVERSE_MAP, BORDER_REPLICATE);
    warpPerspective(Mat1b(size, 255), aligned.shown, motion, size, INTER_NEAREST | WARP_INVERSE_MAP);
    return aligned;
}

Mat2f forwardThrough(const Matx33d& motion, const Mat2f& flow)
{
    Mat2f whole(flow.size());
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
        {
            const Point2f pixel = Point(x, y);
            whole(y, x) = mapped(motion, pixel + Point2f(flow(y, x))) - pixel;
        }
    });
    return whole;
}

Mat2f backwardThrough(const Matx33d& motion, const Mat2f& backward)
{
    const Mat2f undone = flowOfMotion(motion.inv(), backward.size());
    Mat2f rest;
    warpPerspective(backward, rest, motion, backward.size(), INTER_LINEAR, BORDER_REPLICATE);
    return undone + rest;
}

} // namespace cv::flowfields

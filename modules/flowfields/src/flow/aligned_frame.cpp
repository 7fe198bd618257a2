// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "aligned_frame.hpp"

#include "../common/pixel_maps.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

Frame alignedSecondFrame(const FramePair& pair, const Matx33d& motion)
{
    const Mat& second = pair.second.pixels();
    const Size size = second.size();
    const Point2f centre = Point(size / 2), target = mapped(motion, centre);
    const double zoomSquared = (mapped(motion, centre + Point2f(1, 0)) - target)
                                   .cross(mapped(motion, centre + Point2f(0, 1)) - target);
    // A frame that is shrunk would alias.
    Mat smooth;
    if (zoomSquared > 1.5)
        GaussianBlur(second, smooth, Size(), 0.4 * std::sqrt(zoomSquared - 1));
    Mat aligned, missing;
    warpPerspective(smooth.empty() ? second : smooth, aligned, motion, size, INTER_CUBIC | WARP_INVERSE_MAP,
                    BORDER_REPLICATE);
    warpPerspective(pair.second.missing().empty() ? Mat1b(size, uchar(0)) : pair.second.missing(), missing,
                    motion, size, INTER_NEAREST | WARP_INVERSE_MAP, BORDER_CONSTANT, 255);
    fillSmoothly(missing, aligned);
    return {aligned, missing, pair.pool()};
}

void addMotionForwards(const Matx33d& motion, FlowPlanes& flow)
{
    forEachPixel(flow.size(), [&](Point at) {
        setFlowAt(flow, at, mapped(motion, positionOf(at) + flowAt(flow, at)) - Point2f(at));
    });
}

void addMotionBackwards(const Matx33d& motion, FlowPlanes& flow)
{
    Mat2f rest;
    warpPerspective(interleaved(flow), rest, motion, flow.size(), INTER_LINEAR, BORDER_REPLICATE);
    forEachPixel(flow.size(), [&, inverse = motion.inv()](Point at) {
        setFlowAt(flow, at, mapped(inverse, at) - Point2f(at) + Point2f(rest(at)));
    });
}

} // namespace cv::flowfields

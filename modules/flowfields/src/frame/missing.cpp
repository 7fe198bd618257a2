// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "missing.hpp"

#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// A hole is wide from this many pixels to each side, and its margin has that many.
constexpr int kWideHoleRadius = 2, kHoleMargin = 6;

/// `sums` is the values times their weights, which lie from 0 to 1.
Mat1f completed(const Mat1f& sums, const Mat1f& weights)
{
    if (sums.total() == 1)
        return Mat(sums / std::max(weights(0), FLT_MIN));
    Mat1f smallSums, smallWeights, around;
    pyrDown(sums, smallSums, Size(), BORDER_REPLICATE);
    pyrDown(weights, smallWeights, Size(), BORDER_REPLICATE);
    // A quarter of the pixels is enough to decide the one that stands for them.
    const Mat1f gain = 1 / cv::max(smallWeights, 0.25);
    pyrUp(completed(smallSums.mul(gain), smallWeights.mul(gain)), around);
    return Mat(sums + around(Rect(Point(), sums.size())).mul(1 - weights));
}

} // namespace

Mat completedSmoothly(const Mat& sums, const Mat1f& weights)
{
    std::vector<Mat> channels;
    split(sums, channels);
    parallelFor(sums.channels(),
                [&](int channel) { channels[channel] = completed(channels[channel], weights); });
    Mat values;
    merge(channels, values);
    return values;
}

void fillSmoothly(const Mat1b& missing, Mat& frame)
{
    Mat1f weights;
    missing.convertTo(weights, CV_32F, -1. / 255, 1);
    Mat sums;
    frame.convertTo(sums, CV_32F);
    completedSmoothly(sums.setTo(0, missing), weights).convertTo(frame, frame.depth());
}

Mat1b withMargins(const Mat1b& missing, int scale)
{
    Mat1b nearby;
    erode(missing, nearby, Mat(), Point(-1, -1), kWideHoleRadius * scale);
    dilate(nearby, nearby, Mat(), Point(-1, -1), (kWideHoleRadius + kHoleMargin) * scale);
    return Mat(nearby | missing);
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "affine_motion.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {

Mat2f sumWith(const AffineFlow& affine, const Mat2f& flow, const BufferPool& pool)
{
    return mapOfPixels(flow.size(), pool, [&](Point at) { return flow(at) + flowAt(affine, at); });
}

AffineFlow overallFlowOf(const Mat2f& flow, const Mat1f& probability, const AffineFlow& before)
{
    const int step = std::max(1, cvRound(std::sqrt(flow.size().area() / 500.)));
    std::vector<Point> samples;
    for (int y = 0; y < flow.rows; y += step)
        for (int x = 0; x < flow.cols; x += step)
            if (probability(y, x) > 0.5f)
                samples.emplace_back(x, y);
    // The slopes of `before` count as much as one sample this many pixels away.
    constexpr double kSlopeLever = 10;
    AffineFlow fit = before;
    for (int tolerance = 64; tolerance >= 2 && samples.size() >= 20; tolerance /= 2)
    {
        Matx33d moments = Matx33d::diag({kSlopeLever * kSlopeLever, kSlopeLever * kSlopeLever, 1e-6});
        Matx23d sums;
        for (const Point pixel : samples)
        {
            const Vec2d miss = Vec2d(flow(pixel) - flowAt(fit, pixel)) / tolerance;
            const Vec3d position(pixel.x, pixel.y, 1),
                weighted = position * (probability(pixel) / (1 + miss.dot(miss)));
            moments += weighted * position.t();
            sums += Vec2d(flow(pixel) - flowAt(before, pixel)) * weighted.t();
        }
        fit = before + AffineFlow(sums * moments.inv());
    }
    return fit;
}

} // namespace cv::flowfields

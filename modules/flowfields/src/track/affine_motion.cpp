// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "affine_motion.hpp"

namespace cv::flowfields {

AffineFlow composed(const AffineFlow& first, const AffineFlow& second)
{
    return first + second + second.get_minor<2, 2>(0, 0) * first;
}

AffineFlow robustAffineFit(const std::vector<FlowSample>& samples, const AffineFlow& start,
                           double widestTolerance, double narrowestTolerance)
{
    constexpr size_t kMostSamples = 500;
    // The slopes of `start` count as much as one sample this many pixels away.
    constexpr double kSlopeLever = 10;
    const Matx33d pull = Matx33d::diag({kSlopeLever * kSlopeLever, kSlopeLever * kSlopeLever, 1e-6});
    const size_t stride = samples.size() / kMostSamples + 1;
    AffineFlow fit = start;
    for (double tolerance = widestTolerance; tolerance >= narrowestTolerance; tolerance /= 2)
    {
        Matx33d moments = pull;
        Matx23d sums;
        for (size_t i = 0; i < samples.size(); i += stride)
        {
            const auto& [pixel, flow, weight] = samples[i];
            const Vec2d miss = Vec2d(flow - flowAt(fit, pixel)) / tolerance;
            const Vec3d place(pixel.x, pixel.y, 1), weighted = place * (weight / (1 + miss.dot(miss)));
            moments += weighted * place.t();
            sums += Vec2d(flow - flowAt(start, pixel)) * weighted.t();
        }
        fit = start + AffineFlow(sums * moments.inv());
    }
    return fit;
}

} // namespace cv::flowfields

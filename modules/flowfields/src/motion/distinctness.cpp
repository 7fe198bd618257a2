// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "distinctness.hpp"

#include "../common/pixel_maps.hpp"
#include "frame_equations.hpp"

namespace cv::flowfields {

Mat1f distinctnessOf(const Frame& frame)
{
    Mat1f grey = meanOfChannels(frame), strength;
    GaussianBlur(grey, grey, Size(), 1.2);
    cornerMinEigenVal(grey, strength, 11);

    std::vector<float> ranked(strength.begin(), strength.end());
    const auto quantile = [&](size_t percent) {
        const auto rank = ranked.begin() + static_cast<ptrdiff_t>(ranked.size() * percent / 100);
        std::nth_element(ranked.begin(), rank, ranked.end());
        return *rank;
    };
    // The plainest tenth shows the noise, unless the frame has detail everywhere or no noise at all.
    const float strong = quantile(98),
                least = std::max(std::min(8 * quantile(10), 0.05f * strong), 0.001f * strong);
    return mapOfPixels(frame.size(), BufferPool(), [&](Point at) {
        const float ratio = least > 0 ? strength(at) / least : 1e3f;
        return 1 - 1 / (1 + ratio * ratio);
    });
}

} // namespace cv::flowfields

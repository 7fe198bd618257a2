// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "stripes.hpp"

#include "../../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

constexpr int kTensorBlock = 4;
/// The standard deviation of the window over which gradients are gathered, in pixels.
constexpr double kStripeWindow = 2.5;
/// Stripes have a root mean square gradient of at least this across them, in grey levels a pixel,
constexpr float kMinContrast = 8.f;
/// and less than this share of it along them.
constexpr float kMaxIsotropy = 0.3f;

/// The structure tensor (xx, xy, yy) of each block of pixels.
Mat3f blockTensors(const Mat1b& grey)
{
    Mat3f tensors(gridSize(grey.size(), kTensorBlock), Vec3f());
    parallelFor(tensors.rows, [&](int block) {
        for (int y = block * kTensorBlock; y < std::min(grey.rows, (block + 1) * kTensorBlock); ++y)
        {
            const uchar *above = grey[std::max(y - 1, 0)], *row = grey[y],
                        *below = grey[std::min(y + 1, grey.rows - 1)];
            Vec3f* sums = tensors[block];
            for (int x = 0; x < grey.cols; ++x)
            {
                const int dx = row[std::min(x + 1, grey.cols - 1)] - row[std::max(x - 1, 0)],
                          dy = below[x] - above[x];
                sums[x / kTensorBlock] += Vec3f(Vec3i(dx * dx, dx * dy, dy * dy));
            }
        }
    });
    return tensors / (4 * kTensorBlock * kTensorBlock);
}

} // namespace

Matches withoutStripes(const Matches& matches, const Mat1b& grey)
{
    Mat3f tensors = blockTensors(grey);
    GaussianBlur(tensors, tensors, Size(), kStripeWindow / kTensorBlock);
    const Matches kept = matches.filtered([&](int i) {
        const Point source = matches.from[i];
        const Vec3f t = tensors(source.y / kTensorBlock, source.x / kTensorBlock);
        const float mean = (t[0] + t[2]) / 2, half = (t[0] - t[2]) / 2,
                    spread = std::sqrt(half * half + t[1] * t[1]);
        const float weakest = std::sqrt(std::max(mean - spread, 0.f)), strongest = std::sqrt(mean + spread);
        return strongest < kMinContrast || weakest >= kMaxIsotropy * strongest;
    });
    // In an image of stripes alone, uncertain matches are better than none.
    return 4 * kept.size() >= matches.size() ? kept : matches;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "blur.hpp"

#include "blur_kernel.simd.hpp"

#include "../../common/border.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

void blurRowReference(const BlurRow& row, int count, uint16_t* out)
{
    for (int x = 0; x < count; ++x)
        out[x] = blurredValue(row, x);
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(BlurKernel, blurRow)

BandBlur::BandBlur(Size imageSize, int channels_, float sigma, int reach_)
    : size(imageSize), channels(channels_), reach(reach_), taps(reach + 1), kernel(fastest(blurRowVersions()))
{
    const Mat1d gaussian = getGaussianKernel(2 * reach + 1, sigma);
    for (int i = 0; i <= reach; ++i)
        taps[i] = saturate_cast<ushort>(65535 * gaussian(reach + i));
}

void BandBlur::blur(const RowSource& source, Range rows, Mat1w out) const
{
    const int length = size.width * channels, side = 2 * reach + 1;
    // Row y is kept in row y % side until the last result that needs it.
    Mat1w padded(size.width + 2 * reach, channels), alongX(side, static_cast<int>(alignSize(length, 32)));
    std::vector<const ushort*> beside(side), above(side);
    for (int i = 0; i < side; ++i)
        beside[i] = padded[i];
    int next = std::max(rows.start - reach, 0);
    for (int y = rows.start; y < rows.end; ++y)
    {
        for (; next < std::min(y + reach + 1, size.height); ++next)
        {
            source(next, padded[reach]);
            replicateEnds(padded[reach], size.width, reach, channels);
            kernel({&beside[reach], taps.data(), reach}, length, alongX[next % side]);
        }
        for (int i = 0; i < side; ++i)
            above[i] = alongX[std::clamp(y + i - reach, 0, size.height - 1) % side];
        kernel({&above[reach], taps.data(), reach}, length, out[y - rows.start]);
    }
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "light.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/missing.hpp"

namespace cv::flowfields {

Mat3f relit(const Colours& seen, const Colours& reference, const Mat1f& probability, const BufferPool& pool)
{
    // Less variance than this is noise, which says nothing of the gain.
    constexpr float kPlainVariance = 50, kLeastWeight = 1e-3f;
    constexpr int kBlock = 8;
    const Vec3f grey = Vec3f::all(128);
    // Every second pixel of every second row is enough.
    auto moments = meansOfBlocks(gridSize(seen.size(), 2), kBlock / 2, [&](Point cell) {
        const Vec3f a = colourAt(seen, 2 * cell) - grey, b = colourAt(reference, 2 * cell) - grey;
        const float weight = probability(2 * cell) * probability(2 * cell) + kLeastWeight;
        return Vec<float, 9>(a[0], a[1], a[2], b[0], b[1], b[2], a.dot(a), b.dot(b), 1) * weight;
    });
    GaussianBlur(moments, moments, Size(), 3);
    // The offsets of blue, green and red, and the gain less 1, match the means and the variances. A
    // regression would flatten what does not match.
    Mat4f ofBlocks(moments.size());
    Mat1f weights(moments.size());
    forEachPixel(moments.size(), [&](Point at) {
        const Vec<float, 9> m = moments(at) * (1 / moments(at)[8]);
        const Vec3f a(m[0], m[1], m[2]), b(m[3], m[4], m[5]);
        const float own = std::max(m[6] - a.dot(a), 0.f), wanted = std::max(m[7] - b.dot(b), 0.f),
                    gain = std::sqrt((wanted + kPlainVariance) / (own + kPlainVariance));
        const Vec3f offset = b + grey - (a + grey) * gain;
        weights(at) = std::clamp(3 * moments(at)[8] - 0.3f, 0.f, 1.f);
        ofBlocks(at) = Vec4f(offset[0], offset[1], offset[2], gain - 1) * weights(at);
    });
    const Mat4f light = atPixels(Mat4f(completedSmoothly(ofBlocks, weights)), kBlock, seen.size(), pool);
    return mapOfPixels(seen.size(), pool, [&](Point at) {
        return colourAt(seen, at) * (1 + light(at)[3]) + Vec3f(light(at).val);
    });
}

} // namespace cv::flowfields

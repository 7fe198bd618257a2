// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "look.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/missing.hpp"

namespace cv::flowfields {
namespace {

/// Light and change are measured in blocks of this side, together with their neighbours.
constexpr int kLookBlock = 8;
/// The side of the window in which single pixels are compared.
constexpr int kMatchWindow = 5;

Mat1f windowMeans(const Mat1f& values, const BufferPool& pool)
{
    Mat1f means = pool.take<float>(values.size());
    const Mat1f taps(kMatchWindow, 1, 1.f / kMatchWindow);
    parallelForBands(values.rows, 64, [&](Range rows) {
        sepFilter2D(values.rowRange(rows), means.rowRange(rows), -1, taps, taps);
    });
    return means;
}

Mat1f contrastOf(const Mat3f& colours, const BufferPool& pool)
{
    return windowMeans(
        mapOfPixels(colours.size(), pool,
                    [&](Point at) {
                        const Vec3f across =
                                        colours(at.y, std::min(at.x + 1, colours.cols - 1)) - colours(at),
                                    down = colours(std::min(at.y + 1, colours.rows - 1), at.x) - colours(at);
                        return across.dot(across) + down.dot(down);
                    }),
        pool);
}

/// For each block, the offsets of blue, green and red, and the gain, that give `own` the mean and the
/// variance of `seen`. A regression would flatten what does not match.
Mat4f lightOfBlocks(const Mat3f& own, const Mat3f& seen, const Mat1f& visibility)
{
    // Less variance than this is noise, which says nothing of the gain.
    constexpr float kPlainVariance = 50;
    const Vec3f grey = Vec3f::all(128);
    auto moments = meansOfBlocks(own.size(), kLookBlock, [&](Point at) {
        const Vec3f a = own(at) - grey, b = seen(at) - grey;
        const float weight = visibility(at) * visibility(at);
        return Vec<float, 9>(a[0], a[1], a[2], b[0], b[1], b[2], a.dot(a), b.dot(b), 1) * weight;
    });
    GaussianBlur(moments, moments, Size(), 0.8);
    Mat4f light(moments.size());
    Mat1f weights(moments.size());
    forEachPixel(moments.size(), [&](Point at) {
        const Vec<float, 9> m = moments(at) * (1 / (moments(at)[8] + FLT_MIN));
        const Vec3f a(m[0], m[1], m[2]), b(m[3], m[4], m[5]);
        const float gain = std::sqrt((m[7] - b.dot(b) + kPlainVariance) / (m[6] - a.dot(a) + kPlainVariance));
        const Vec3f offset = b + grey - (a + grey) * gain;
        weights(at) = std::clamp(3 * moments(at)[8] - 0.3f, 0.f, 1.f);
        light(at) = Vec4f(offset[0], offset[1], offset[2], gain - 1) * weights(at);
    });
    return Mat(completedSmoothly(light, weights) + Scalar(0, 0, 0, 1));
}

} // namespace

Look::Look(Mat3f reference) : colours(std::move(reference)), lastDifference(colours.size(), Vec3f()) {}

LitLook Look::inLightOf(const Mat3f& seen, const Mat1f& visibility, const BufferPool& pool) const
{
    const Size size = colours.size();
    const Mat4f light = atPixels(lightOfBlocks(colours, seen, visibility), kLookBlock, size, pool);
    LitLook lit{pool.take<Vec3f>(size), pool.take<float>(size), {}};
    forEachPixel(size, [&](Point at) {
        lit.gain(at) = light(at)[3];
        lit.colours(at) = colours(at) * light(at)[3] + Vec3f(light(at).val);
    });
    lit.contrast = contrastOf(lit.colours, pool);
    return lit;
}

void Look::learn(const LitLook& lit, const Mat3f& seen, const Mat1f& visibility, const BufferPool& pool)
{
    // The lasting difference must exceed these shares of the whole difference, and of the contrast.
    constexpr float kShareOfDifference = 0.4f, kShareOfContrast = 0.12f, kFastestRate = 0.35f,
                    kLeastGain = 0.25f;
    Mat2f evidence = meansOfBlocks(colours.size(), kLookBlock, [&](Point at) {
        const Vec3f difference = (seen(at) - lit.colours(at)) * visibility(at);
        const float lasting = difference.dot(std::exchange(lastDifference(at), difference));
        return Vec2f(lasting, kShareOfDifference * difference.dot(difference) +
                                  kShareOfContrast * visibility(at) * lit.contrast(at));
    });
    GaussianBlur(evidence, evidence, Size(3, 3), 0);
    const Mat1f rates =
        atPixels(mapOfPixels(evidence.size(), pool,
                             [&](Point at) {
                                 return kFastestRate *
                                        std::clamp(evidence(at)[0] / (evidence(at)[1] + 1) - 1, 0.f, 1.f);
                             }),
                 kLookBlock, colours.size(), pool);
    forEachPixel(colours.size(), [&](Point at) {
        colours(at) += lastDifference(at) * (rates(at) * visibility(at) / std::max(lit.gain(at), kLeastGain));
    });
}

Mat1f mismatchOf(const Mat3f& expected, const Mat3f& seen, const BufferPool& pool)
{
    return windowMeans(mapOfPixels(seen.size(), pool,
                                   [&](Point at) {
                                       const Vec3f difference = seen(at) - expected(at);
                                       return difference.dot(difference);
                                   }),
                       pool);
}

} // namespace cv::flowfields

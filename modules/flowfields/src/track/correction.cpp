// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "correction.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/missing.hpp"

namespace cv::flowfields {

namespace {

/// For each pixel, the offsets of blue, green and red and the gain less 1 that give `seen` the means and the
/// variances of the reference. A regression would flatten what does not match.
Mat4f lightOf(const Frame& reference, const Colours& seen, const Mat1f& probability)
{
    // Less variance than this is noise, which says nothing of the gain.
    constexpr float kPlainVariance = 50, kLeastWeight = 1e-3f;
    constexpr int kBlock = 8;
    const Vec3f grey = Vec3f::all(128);
    const Mat3b colours = toBgr(reference.bytes());
    // Every second pixel of every second row is enough.
    auto moments = meansOfBlocks(gridSize(seen.size(), 2), kBlock / 2, [&](Point cell) {
        const Vec3f a = colourAt(seen, 2 * cell) - grey, b = Vec3f(colours(2 * cell)) - grey;
        const float weight = probability(2 * cell) * probability(2 * cell) + kLeastWeight;
        return Vec<float, 9>(a[0], a[1], a[2], b[0], b[1], b[2], a.dot(a), b.dot(b), 1) * weight;
    });
    GaussianBlur(moments, moments, Size(), 3);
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
    return atPixels(Mat4f(completedSmoothly(ofBlocks, weights)), kBlock, seen.size(), reference.pool());
}

Frame secondAsFirst(const FramePair& pair, const SampledFrame& sampled, const Mat2f& guess,
                    const Mat1f& probability)
{
    const Size size = pair.size();
    const BufferPool& pool = pair.pool();
    const Colours seen = sampled.pulledBack(guess, pool);
    const Mat4f light = lightOf(pair.first, seen, probability);
    // Beyond the frame there is plain grey, which matches nothing.
    Mat pixels = mapOfPixels(size, pool, [&](Point at) {
        const Vec3f relit = colourAt(seen, at) * (1 + light(at)[3]) + Vec3f(light(at).val);
        return Vec3w((staysInFrame(at, guess(at), size) ? relit : Vec3f::all(128)) * kDeepLevel);
    });
    if (pair.second.pixels().channels() == 1)
        extractChannel(pixels, pixels, 0);
    if (pair.second.pixels().depth() == CV_8U)
        pixels.convertTo(pixels, CV_8U, 1. / kDeepLevel);
    Mat1b missing;
    if (!pair.second.missing().empty())
        missing = mapOfPixels(
            size, pool, [&](Point at) { return pair.second.missing()(targetPixel(at, guess(at), size)); });
    return {pixels, missing, pool};
}

} // namespace

Step stepBetween(const FramePair& pair, const Plan& plan)
{
    Extras extras;
    extras.confidence = true;
    const DenseFlow found = computeFlow(pair, plan, extras);
    return {found.forward, found.confidence};
}

Step correctedFlow(const Mat2f& guess, const Mat1f& probability, FramePair pair, const SampledFrame& sampled,
                   const Plan& plan)
{
    pair.second = secondAsFirst(pair, sampled, guess, probability);
    Step step = stepBetween(pair, plan);
    forEachPixel(guess.size(),
                 [&](Point at) { step.flow(at) += valueAt(guess, positionOf(at) + step.flow(at)); });
    return step;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "frame_equations.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {
namespace {

Mat1f smoothedBy(const Mat1f& values, double sigma)
{
    Mat1f result;
    GaussianBlur(values, result, Size(), sigma, sigma, BORDER_REPLICATE);
    return result;
}

/// Without the finest noise, and without slow changes of the light.
Mat1f detailOf(const Mat1f& grey)
{
    Mat1f light;
    blur(grey, light, Size(15, 15), Point(-1, -1), BORDER_REPLICATE);
    return Mat(smoothedBy(grey, 0.8) - light);
}

Vec2f slopeAt(const Mat1f& values, Point at)
{
    return Vec2f(values(at.y, std::min(at.x + 1, values.cols - 1)) - values(at.y, std::max(at.x - 1, 0)),
                 values(std::min(at.y + 1, values.rows - 1), at.x) - values(std::max(at.y - 1, 0), at.x)) /
           2;
}

/// Of some of the values, each of which counts with its weight.
float weightedMedian(const Mat1f& values, const Mat1f& weights)
{
    std::vector<std::pair<float, float>> samples;
    const int step = std::max(1, cvRound(std::sqrt(values.size().area() / 4000.)));
    float rest = 0;
    for (int y = 0; y < values.rows; y += step)
        for (int x = 0; x < values.cols; x += step)
            rest += samples.emplace_back(values(y, x), weights(y, x)).second / 2;
    std::sort(samples.begin(), samples.end());
    return std::find_if(samples.begin(), samples.end() - 1,
                        [&](const auto& sample) { return (rest -= sample.second) <= 0; })
        ->first;
}

} // namespace

Mat1f meanOfChannels(const Frame& frame)
{
    Mat values;
    Mat1f grey;
    frame.pixels().convertTo(values, CV_32F, 1. / levelOf(frame.pixels()));
    transform(values, grey, Mat1f(1, values.channels(), 1.f / static_cast<float>(values.channels())));
    return grey;
}

FrameComparison::FrameComparison(const FramePair& whole, int level_, const Mat1f& wholeTrust)
    : pair(whole.level(level_)), level(level_), sampled(pair.second)
{
    reference = detailOf(meanOfChannels(pair.first));
    resize(wholeTrust, trust, pair.size(), 0, 0, INTER_AREA);
}

FrameComparison::Result FrameComparison::compare(const MotionModel& model) const
{
    const Size size = pair.size();
    const BufferPool& pool = pair.pool();
    const Mat2f flow = model.flowOnLevel(level, size, pool);
    const Colours colours = sampled.pulledBack(flow, pool);
    const MissingData missing = pair.missing();
    const Mat1f seen = detailOf(
        mapOfPixels(size, pool, [&](Point at) { return colourAt(colours, at).dot(Vec3f::all(1.f / 3)); }));
    Mat1f weights = mapOfPixels(size, pool, [&](Point at) {
        return static_cast<float>(hasDataAtBothEnds(at, flow(at), size, missing));
    });
    // The blurs carry the border inwards.
    erode(weights, weights, Mat1b::ones(7, 7), Point(-1, -1), 1, BORDER_CONSTANT, 0);
    weights = weights.mul(trust);

    const Mat1f ownSizes = abs(reference), seenSizes = abs(seen);
    const auto gain = static_cast<float>((weights.dot(ownSizes) + 1e-6) / (weights.dot(seenSizes) + 1e-6));
    const Mat1f misses = reference - seen * gain, unrest = smoothedBy(misses.mul(misses), 2);
    const float noise = weightedMedian(unrest, weights) + 1e-3f;
    const int block = std::max(8 >> level, 2);
    const auto sums = meansOfBlocks(size, block, [&](Point at) {
        const Vec2f own = slopeAt(reference, at), other = slopeAt(seen, at) * gain, g = (own + other) / 2;
        // A miss of a fifth of a pixel is no outlier.
        const float excess = unrest(at) / (3 * noise + 0.04f * own.dot(own)),
                    weight = weights(at) / (1 + excess * excess);
        return Vec<float, 6>(g[0] * g[0], g[0] * g[1], g[1] * g[1], g[0] * misses(at), g[1] * misses(at),
                             own.dot(other)) *
               weight;
    });
    Mat1f logarithms;
    log(unrest + 1e-2, logarithms);
    double shared = 0, all = 1e-9;
    for (const Vec<float, 6>& sum : sums)
    {
        shared += sum[5];
        all += sum[0] + sum[2];
    }
    // After the blur, about eight pixels share one sample of noise. The noise's own slopes would shorten the
    // step.
    const auto factor = static_cast<float>(1 << level),
               precision = static_cast<float>(block * block) / (8 * noise * factor),
               firmness = static_cast<float>(std::max(shared / all, 0.3)) / factor;
    const auto equations = mapOfPixels(sums.size(), pool, [&](Point at) {
        const Vec<float, 6>& s = sums(at);
        return ShiftEquation(s[0] * firmness, s[1] * firmness, s[2] * firmness, s[3], s[4]) * precision;
    });
    return {{equations, static_cast<float>(block) * factor, static_cast<float>(block - 1) * factor / 2},
            shared / all,
            weights.dot(logarithms) / (sum(weights)[0] + 1e-9)};
}

} // namespace cv::flowfields

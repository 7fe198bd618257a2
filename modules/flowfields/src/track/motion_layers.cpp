// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "motion_layers.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/missing.hpp"
#include "pull_back.hpp"

namespace cv::flowfields {
namespace {

constexpr size_t kMostLayers = 12;
/// If less of the reference is seen, as after a cut, that may all be mistakes, and the layers stay as they
/// are.
constexpr double kLeastSeenShare = 0.03;
/// In one frame.
constexpr int kMostNewLayers = 4;
/// A flow that lies further than this from every layer's, in pixels, may start a new one.
constexpr float kOutlierDistance = 2;
/// A layer needs this many samples to start, and to be fitted.
constexpr size_t kLeastSamples = 8;
/// A departure is known for blocks of this many samples a side.
constexpr int kSamplesPerBlock = 2;
/// A pixel that is less visible says nothing of its layer.
constexpr float kLeastVisibility = 0.6f;

float squaredDistance(const Vec2f& flow, const AffineFlow& affine, Point pixel)
{
    const Vec2f miss = flow - flowAt(affine, pixel);
    return miss.dot(miss);
}

std::vector<FlowSample> samplesNear(const std::vector<FlowSample>& samples, const AffineFlow& affine)
{
    std::vector<FlowSample> close;
    std::copy_if(samples.begin(), samples.end(), std::back_inserter(close), [&](const FlowSample& sample) {
        return squaredDistance(sample.flow, affine, sample.pixel) < kOutlierDistance * kOutlierDistance / 4;
    });
    return close;
}

/// What takes the frame in which a surface had the flow `before` to that in which it has `after`.
AffineFlow changeBetween(const AffineFlow& before, const AffineFlow& after)
{
    const Matx22f back = (before.get_minor<2, 2>(0, 0) + Matx22f::eye()).inv();
    return composed(-(back * before), after);
}

} // namespace

MotionLayers::MotionLayers(Size size)
    : step(std::max(cvRound(std::sqrt(size.area() / 12000.)), 3)), labels(size, uchar(0))
{
    layers.push_back({{}, Mat2f(gridSize(size, step * kSamplesPerBlock), Vec2f())});
}

Mat2f MotionLayers::fit(const Mat2f& flow, const Mat1f& visible, const Mat1f& texture, const BufferPool& pool)
{
    const std::vector<FlowSample> samples = samplesOf(flow, visible, texture);
    seesTooLittle =
        static_cast<double>(samples.size()) < kLeastSeenShare * gridSize(labels.size(), step).area();
    if (!seesTooLittle)
    {
        refitAffineFlows(samples);
        for (int added = 0; added < kMostNewLayers; ++added)
            if (!addLayerForOutliers(samples))
                break;
        relabel(flow, visible);
    }
    countPlaces(visible);
    refitDepartures(samples);
    const float perPixel = 1.f / static_cast<float>(step * kSamplesPerBlock);
    const Vec2f firstCentre = Vec2f::all(0.5f * static_cast<float>(step * (kSamplesPerBlock - 1)));
    return mapOfPixels(labels.size(), pool, [&](Point at) {
        const Layer& layer = layers[labels(at)];
        return flowAt(layer.affine, at) + valueAt(layer.departure, (positionOf(at) - firstCentre) * perPixel);
    });
}

std::vector<AffineFlow> MotionLayers::lostFlows() const
{
    constexpr float kLeastDistortion = 0.35f, kMostSeen = 0.3f;
    constexpr int kLeastPlaces = 30;
    std::vector<AffineFlow> lost;
    if (seesTooLittle)
        lost.emplace_back();
    for (const Layer& layer : layers)
        if (layer.placesInFrame >= kLeastPlaces &&
            static_cast<float>(layer.placesSeen) < kMostSeen * static_cast<float>(layer.placesInFrame) &&
            slopeNormOf(changeBetween(overall, layer.affine)) > kLeastDistortion)
            lost.push_back(layer.affine);
    return lost;
}

/// Without those at a motion boundary, whose flow is a mixture.
std::vector<FlowSample> MotionLayers::samplesOf(const Mat2f& flow, const Mat1f& visible,
                                                const Mat1f& texture) const
{
    constexpr float kMostBend = 1;
    std::vector<FlowSample> samples;
    for (int y = 0; y < flow.rows; y += step)
        for (int x = 0; x < flow.cols; x += step)
        {
            const int dx = std::min({x, flow.cols - 1 - x, 2}), dy = std::min({y, flow.rows - 1 - y, 2});
            const Vec2f twice = flow(y, x) * 2, across = flow(y, x - dx) + flow(y, x + dx) - twice,
                        down = flow(y - dy, x) + flow(y + dy, x) - twice;
            if (visible(y, x) > kLeastVisibility &&
                across.dot(across) + down.dot(down) < kMostBend * kMostBend)
                samples.push_back({{x, y}, flow(y, x), texture(y, x)});
        }
    return samples;
}

void MotionLayers::refitAffineFlows(const std::vector<FlowSample>& samples)
{
    std::vector<std::vector<FlowSample>> own(layers.size());
    for (const FlowSample& sample : samples)
        own[labels(sample.pixel)].push_back(sample);
    const auto refitted = [&](size_t i, const AffineFlow& start) {
        return own[i].size() < kLeastSamples ? start : robustAffineFit(own[i], start, 32);
    };
    // A layer that is not seen keeps its place on the dominant one.
    const AffineFlow before = layers[dominant].affine, after = refitted(dominant, before),
                     change = changeBetween(before, after);
    for (size_t i = 0; i < layers.size(); ++i)
        layers[i].affine = i == dominant ? after : refitted(i, composed(layers[i].affine, change));
    overall = robustAffineFit(samples, composed(overall, change), 32, 8);
}

bool MotionLayers::addLayerForOutliers(const std::vector<FlowSample>& samples)
{
    constexpr size_t kTries = 8;
    std::vector<FlowSample> outliers;
    std::copy_if(samples.begin(), samples.end(), std::back_inserter(outliers), [&](const FlowSample& sample) {
        return sample.weight > 0.5f && std::all_of(layers.begin(), layers.end(), [&](const Layer& layer) {
                   return squaredDistance(sample.flow, layer.affine, sample.pixel) >
                          kOutlierDistance * kOutlierDistance;
               });
    });
    AffineFlow best;
    size_t most = 0;
    for (size_t i = 0; i < kTries && outliers.size() >= kLeastSamples; ++i)
    {
        const FlowSample& seed = outliers[(2 * i + 1) * outliers.size() / (2 * kTries)];
        AffineFlow affine = layers[labels(seed.pixel)].affine;
        const Vec2f shift = seed.flow - flowAt(affine, seed.pixel);
        affine += AffineFlow(0, 0, shift[0], 0, 0, shift[1]);
        for (int growth = 0; growth < 3; ++growth)
            affine = robustAffineFit(samplesNear(outliers, affine), affine, 1);
        if (const size_t count = samplesNear(outliers, affine).size(); count > most)
        {
            most = count;
            best = affine;
        }
    }
    if (most < kLeastSamples)
        return false;
    const Layer added{best, Mat2f(layers[0].departure.size(), Vec2f()), static_cast<int>(most)};
    if (layers.size() < kMostLayers)
    {
        layers.push_back(added);
        return true;
    }
    const auto smallest = std::min_element(
        layers.begin(), layers.end(), [](const Layer& a, const Layer& b) { return a.places < b.places; });
    if (smallest->places >= added.places / 2)
        return false;
    labels.setTo(static_cast<int>(dominant), labels == static_cast<int>(smallest - layers.begin()));
    *smallest = added;
    return true;
}

void MotionLayers::relabel(const Mat2f& flow, const Mat1f& visible)
{
    // Another layer must fit four times as well, so that two which happen to move alike keep their pixels.
    constexpr float kSquaredAdvantage = 16;
    forEachPixel(labels.size(), [&](Point at) {
        float least = squaredDistance(flow(at), layers[labels(at)].affine, at) / kSquaredAdvantage;
        if (visible(at) <= kLeastVisibility || least * kSquaredAdvantage < 1)
            return;
        for (size_t i = 0; i < layers.size(); ++i)
            if (const float distance = squaredDistance(flow(at), layers[i].affine, at); distance < least)
            {
                least = distance;
                labels(at) = static_cast<uchar>(i);
            }
    });
}

void MotionLayers::countPlaces(const Mat1f& visible)
{
    for (Layer& layer : layers)
        layer.places = layer.placesInFrame = layer.placesSeen = 0;
    for (int y = 0; y < labels.rows; y += step)
        for (int x = 0; x < labels.cols; x += step)
        {
            Layer& layer = layers[labels(y, x)];
            ++layer.places;
            layer.placesInFrame += staysInFrame({x, y}, flowAt(layer.affine, {x, y}), labels.size());
            layer.placesSeen += visible(y, x) > kLeastVisibility;
        }
    for (size_t i = 0; i < layers.size(); ++i)
        dominant = layers[i].places > layers[dominant].places ? i : dominant;
}

void MotionLayers::refitDepartures(const std::vector<FlowSample>& samples)
{
    // What a hidden block keeps of its departure from frame to frame.
    constexpr float kMemory = 0.7f, kFarDeparture = 4;
    parallelFor(static_cast<int>(layers.size()), [&](int label) {
        Layer& layer = layers[label];
        if (static_cast<size_t>(layer.placesSeen) < kLeastSamples)
            return;
        layer.departure *= kMemory;
        Mat2f sums(layer.departure.size(), Vec2f());
        Mat1f weights(sums.size(), 0.f);
        for (const auto& [pixel, flow, weight] : samples)
            if (labels(pixel) == label)
            {
                const Point block(pixel.x / (step * kSamplesPerBlock), pixel.y / (step * kSamplesPerBlock));
                const Vec2f change = flow - flowAt(layer.affine, pixel) - layer.departure(block);
                const float share = weight / (1 + change.dot(change) / (kFarDeparture * kFarDeparture)) /
                                    (kSamplesPerBlock * kSamplesPerBlock);
                sums(block) += change * share;
                weights(block) += share;
            }
        layer.departure += completedSmoothly(sums, weights);
    });
}

} // namespace cv::flowfields

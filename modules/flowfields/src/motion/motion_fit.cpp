// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "motion_fit.hpp"

#include "../common/opencv_geometry.hpp"
#include "../common/pixel_maps.hpp"
#include "distinctness.hpp"
#include "frame_equations.hpp"

namespace cv::flowfields {
namespace {

/// In the unit of MotionModel::setUsualBend. It keeps the noise of a gentle strain low.
constexpr double kGentleBend = 0.2;

/// From 1 for no miss to 0 for one that is far beyond the tolerance.
float agreementOf(const Vec2f& miss, float tolerance)
{
    const float square = miss.dot(miss) / (tolerance * tolerance);
    return 1 / (1 + square * square);
}

} // namespace

MotionFit::MotionFit(int kind_, Size frameSize, double pixelAspect)
    : kind(kind_), proportions(Matx22d::diag({std::sqrt(pixelAspect), 1 / std::sqrt(pixelAspect)})),
      model(kind, frameSize, pixelAspect),
      step(kind == optflow::FlowTracker::MOTION_SMOOTH
               ? 8
               : std::max(2, cvRound(std::sqrt(frameSize.area() / 1500.)))),
      loyalty(gridSize(frameSize, step), 1.f)
{
}

float MotionFit::voteOf(const Track& free, Point cell) const
{
    return std::max(free.visibility(cell * step), leastVote) * distinctness(cell * step);
}

bool MotionFit::startFromBackground(const Track& free)
{
    std::vector<Point2f> from, to;
    const Rect middle(Point(loyalty.size() / 6), loyalty.size() * 2 / 3);
    for (Point cell; cell.y < loyalty.rows; ++cell.y)
        for (cell.x = 0; cell.x < loyalty.cols; ++cell.x)
        {
            // A subject is mostly in the middle, and what has been background stays so.
            const int votes = cvRound(voteOf(free, cell) * (middle.contains(cell) ? 1.f : 2.f) *
                                      (0.6f + 1.4f * loyalty(cell)));
            const Vec2d start = positionOf(cell * step);
            from.insert(from.end(), votes, Vec2f(proportions * start));
            to.insert(to.end(), votes, Vec2f(proportions * (start + Vec2d(free.flow(cell * step)))));
        }
    if (from.size() < 30)
        return false;
    // Tissue departs from any affine flow.
    const double tolerance = kind == optflow::FlowTracker::MOTION_SMOOTH ? 8 : 1;
    const Mat map = kind == optflow::FlowTracker::MOTION_RIGID
                        ? estimateAffinePartial2D(from, to, noArray(), RANSAC, tolerance, 300)
                        : estimateAffine2D(from, to, noArray(), RANSAC, tolerance, 300);
    if (!map.empty())
        model.setTo(proportions.inv() * Matx23d(map) *
                        Matx33d::diag({proportions(0, 0), proportions(1, 1), 1}) -
                    Matx23d::eye());
    return !map.empty();
}

float MotionFit::scatterOf(const Track& free) const
{
    std::vector<float> misses = {0};
    for (Point cell; cell.y < loyalty.rows; ++cell.y)
        for (cell.x = 0; cell.x < loyalty.cols; ++cell.x)
            if (voteOf(free, cell) > 0.5f)
                misses.push_back(
                    static_cast<float>(norm(free.flow(cell * step) - model.flowAt(positionOf(cell * step)))));
    // A subject may cover two thirds of the image.
    const auto third = misses.begin() + static_cast<ptrdiff_t>(misses.size() / 3);
    std::nth_element(misses.begin(), third, misses.end());
    return 4 * *third;
}

void MotionFit::fitToFlow(const Track& free)
{
    const bool isSmooth = kind == optflow::FlowTracker::MOTION_SMOOTH;
    for (const float least : {8.f, 4.f, 2.f})
    {
        const float tolerance = std::max(scatterOf(free), isSmooth ? least : 0.5f);
        const auto equations = mapOfPixels(loyalty.size(), BufferPool(), [&](Point cell) {
            const Vec2f miss = free.flow(cell * step) - model.flowAt(positionOf(cell * step)),
                        shift = model.inReference(miss);
            const float weight = voteOf(free, cell) * agreementOf(miss, tolerance);
            return ShiftEquation(1, 0, 1, shift[0], shift[1]) * weight;
        });
        model.improve({equations, static_cast<float>(step), 0});
    }
}

void MotionFit::fitToFrames(const FramePair& pair, const Mat1f& trust)
{
    constexpr int kSmallestSide = 16;
    for (int level = 2; level >= 0; --level)
    {
        if (std::min(pair.size().width, pair.size().height) >> level < kSmallestSide)
            continue;
        const FrameComparison comparison(pair, level, trust);
        for (int round = 0; round < 3 + level; ++round)
        {
            const FrameComparison::Result found = comparison.compare(model);
            // A level of mere noise says less than the one before.
            if (found.sharedDetail < 0.15 || model.improve(found.equations) < 0.004 * (1 << 2 * level))
                break;
        }
    }
}

Mat1f MotionFit::trustIn(const Track& free, const BufferPool& pool) const
{
    const float tolerance = std::max(scatterOf(free), 1.f);
    const Mat2f flow = model.flowOnLevel(0, free.flow.size(), pool);
    return mapOfPixels(flow.size(), pool, [&](Point at) {
        // Where the free flow has failed, the frames may still tell.
        return distinctness(at) *
               (0.1f + free.visibility(at) * (agreementOf(free.flow(at) - flow(at), tolerance) - 0.1f));
    });
}

void MotionFit::bendFurtherIfShown(const Track& free, const FramePair& pair)
{
    constexpr double kSharpBend = 6;
    // Following mere noise lowers the misses by a few per cent.
    constexpr double kLeastLogGain = 0.1;
    const FrameComparison comparison(pair, 0, free.visibility);
    const MotionModel stiff = model;
    const double stiffMiss = comparison.compare(model).logMiss;
    model.setUsualBend(kSharpBend);
    fitToFlow(free);
    if (comparison.compare(model).logMiss > stiffMiss - kLeastLogGain)
    {
        model = stiff;
        return;
    }
    model.setUsualBend(std::max(model.meanBend(), kGentleBend));
    fitToFrames(pair, trustIn(free, pair.pool()));
}

Track MotionFit::fitted(const Track& free, const FramePair& pair)
{
    const Size size = pair.size();
    const BufferPool& pool = pair.pool();
    // A spline needs every place, however faint.
    if (distinctness.empty())
        distinctness =
            kind == optflow::FlowTracker::MOTION_SMOOTH ? Mat1f(size, 1.f) : distinctnessOf(pair.first);
    constexpr double kEnoughVisible = 0.1;
    leastVote = free.visibility.dot(distinctness) < kEnoughVisible * sum(distinctness)[0] ? 0.6f : 0;
    model.setUsualBend(kGentleBend);
    const bool hasFlow = startFromBackground(free);
    if (hasFlow)
        fitToFlow(free);
    fitToFrames(pair, trustIn(free, pool));
    if (hasFlow && kind == optflow::FlowTracker::MOTION_SMOOTH)
        bendFurtherIfShown(free, pair);

    const float tolerance = std::max(scatterOf(free), 1.f);
    const Mat2f flow = model.flowOnLevel(0, size, pool).clone();
    forEachPixel(loyalty.size(), [&](Point cell) {
        const Point at = cell * step;
        loyalty(cell) +=
            0.3f * free.visibility(at) * (agreementOf(free.flow(at) - flow(at), tolerance) - loyalty(cell));
    });
    const MissingData missing = pair.missing();
    Mat1f visibility(size);
    forEachPixel(size, [&](Point at) {
        visibility(at) = hasDataAtBothEnds(at, flow(at), size, missing)
                             ? free.visibility(at) * agreementOf(free.flow(at) - flow(at), 4)
                             : 0;
    });
    return {flow, visibility};
}

} // namespace cv::flowfields

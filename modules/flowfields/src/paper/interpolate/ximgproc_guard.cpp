// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "ximgproc_guard.hpp"

#include "../../common/hash.hpp"
#include "../../common/opencv_geometry.hpp"
#include "envelope.hpp"
#include "thinning.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

using ximgproc::EdgeAwareInterpolator;
using ximgproc::RICInterpolator;

/// EdgeAwareInterpolator asserts on 32767 matches, and RICInterpolator's time grows with their square.
constexpr int kMaxMatches = 32766;
/// As in EpicFlow, which the paper uses. OpenCV's default is 128.
constexpr int kNeighbours = 100;
/// Fewer matches, or a thinner frame, do not determine the affine models that the interpolators fit.
constexpr int kMinMatches = 8, kMinSide = 8;

/// Gives each pixel the flow of the nearest match.
Mat2f nearestMatchFlow(const Matches& matches, Size size)
{
    Mat2f flow(size, Vec2f());
    if (matches.size() == 0)
        return flow;
    Mat1b isGap(size, 1);
    for (const Point source : matches.from)
        isGap(source) = 0;
    Mat distances;
    Mat1i labels;
    distanceTransform(isGap, distances, labels, DIST_L2, DIST_MASK_5, DIST_LABEL_PIXEL);
    std::vector<Vec2f> flowOfLabel(matches.size() + 1);
    for (int i = 0; i < matches.size(); ++i)
        flowOfLabel[labels(Point(matches.from[i]))] = matches.flow(i);
    std::transform(labels.begin(), labels.end(), flow.begin(), [&](int label) { return flowOfLabel[label]; });
    return flow;
}

/// The interpolator derives its inlier threshold from the spread of the neighbours' flow, so matches that
/// agree exactly would all be rejected. The noise must outweigh the rounding of its float coordinates.
void jitterTargets(Matches& matches, Size size)
{
    const float amplitude =
        std::max(0.01f, 16 * FLT_EPSILON * static_cast<float>(std::max(size.width, size.height)));
    for (int i = 0; i < matches.size(); ++i)
    {
        const uint32_t bits = hashCombine(1, i);
        const Point2f unit(static_cast<float>(bits & 0xFFFF), static_cast<float>(bits >> 16));
        matches.to[i] += (unit / 32768.f - Point2f(1, 1)) * amplitude;
    }
}

/// Runs one of OpenCV's two interpolators within their limits.
template <typename Interpolator>
Mat2f runGuarded(Interpolator& interpolator, const FramePair& frames, const Matches& matches)
{
    Matches fed = thinMatches(matches, frames.size(), kMaxMatches);
    jitterTargets(fed, frames.size());
    if (!frames.edgeMap.empty())
        interpolator.setCostMap(frames.edgeMap);
    // They read out of bounds with fewer matches than neighbours.
    const int neighbours = interpolator.getK();
    const std::shared_ptr<void> restore(nullptr, [&](void*) { interpolator.setK(neighbours); });
    interpolator.setK(std::min(neighbours, fed.size()));
    Mat2f flow;
    // RICInterpolator fails on grey frames.
    interpolator.interpolate(toBgr(frames.first.bytes()), fed.from, toBgr(frames.second.bytes()), fed.to,
                             flow);
    clampToMatches(matches, flow);
    return flow;
}

/// A RICInterpolator keeps its graph from the last call, and then corrupts the heap.
Ptr<RICInterpolator> freshCopy(const RICInterpolator& used, int matchCount)
{
    Ptr<RICInterpolator> fresh = ximgproc::createRICInterpolator();
    fresh->setK(used.getK());
    fresh->setSuperpixelSize(used.getSuperpixelSize());
    fresh->setSuperpixelNNCnt(std::min(used.getSuperpixelNNCnt(), matchCount));
    fresh->setSuperpixelRuler(used.getSuperpixelRuler());
    fresh->setSuperpixelMode(used.getSuperpixelMode());
    fresh->setAlpha(used.getAlpha());
    fresh->setModelIter(used.getModelIter());
    fresh->setRefineModels(used.getRefineModels());
    fresh->setMaxFlow(used.getMaxFlow());
    fresh->setUseVariationalRefinement(used.getUseVariationalRefinement());
    fresh->setUseGlobalSmootherFilter(used.getUseGlobalSmootherFilter());
    fresh->setFGSLambda(used.getFGSLambda());
    fresh->setFGSSigma(used.getFGSSigma());
    return fresh;
}

Mat2f runUnknown(ximgproc::SparseMatchInterpolator& interpolator, const FramePair& frames,
                 const Matches& matches)
{
    Mat flow;
    interpolator.interpolate(toBgr(frames.first.bytes()), matches.from, toBgr(frames.second.bytes()),
                             matches.to, flow);
    const Size size = frames.size();
    if (flow.size() != size || flow.type() != CV_32FC2 || !checkRange(flow))
        CV_Error_(Error::StsBadArg,
                  ("the interpolator returned %dx%d %s: it must return %dx%d finite values of CV_32FC2",
                   flow.cols, flow.rows, typeToString(flow.type()).c_str(), size.width, size.height));
    // It may hold on to its result, which the refinement changes.
    return flow.clone();
}

} // namespace

Mat2f interpolateWithXimgproc(const FramePair& frames, const Matches& matches,
                              const InterpolationOptions& options)
{
    const Size size = frames.size();
    const int shortSide = std::min(size.width, size.height);
    if (matches.size() < kMinMatches || shortSide < kMinSide)
        return nearestMatchFlow(matches, size);

    if (const auto edgeAware = options.interpolator.dynamicCast<EdgeAwareInterpolator>())
        return runGuarded(*edgeAware, frames, matches);
    const auto ric = options.interpolator.dynamicCast<RICInterpolator>();
    if (options.interpolator && !ric)
        return runUnknown(*options.interpolator, frames, matches);
    // It also writes out of bounds when the frame holds only a few superpixels.
    if (ric && shortSide >= 4 * ric->getSuperpixelSize())
        return runGuarded(*freshCopy(*ric, matches.size()), frames, matches);
    const Ptr<EdgeAwareInterpolator> own = ximgproc::createEdgeAwareInterpolator();
    own->setK(kNeighbours);
    return runGuarded(*own, frames, matches);
}

} // namespace cv::flowfields

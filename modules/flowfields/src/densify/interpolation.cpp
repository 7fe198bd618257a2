#include "interpolation.hpp"

#include "../common/hash.hpp"
#include "thinning.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields
{
namespace
{

using ximgproc::EdgeAwareInterpolator;
using ximgproc::RICInterpolator;

/// EdgeAwareInterpolator asserts on 32767 matches, and RICInterpolator's time grows with their square.
const int kMaxMatches = 32766;
/// Fewer matches do not determine the affine models that the interpolators fit.
constexpr int kMinMatches = 8;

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
    const float amplitude = std::max(0.01f, 16 * FLT_EPSILON * static_cast<float>(std::max(size.width, size.height)));
    for (int i = 0; i < matches.size(); ++i)
    {
        const uint32_t bits = hashCombine(1, i);
        const Point2f unit(static_cast<float>(bits & 0xFFFF), static_cast<float>(bits >> 16));
        matches.to[i] += (unit / 32768.f - Point2f(1, 1)) * amplitude;
    }
}

/// Both of OpenCV's interpolators read out of bounds with fewer matches than neighbours.
template <typename Interpolator>
void runWithinLimits(Interpolator& interpolator, const Mat& first, const Mat& second, Matches matches,
                     const Mat1f& edgeMap, Mat& flow)
{
    jitterTargets(matches, first.size());
    if (!edgeMap.empty())
        interpolator.setCostMap(edgeMap);
    const int neighbours = interpolator.getK();
    const std::shared_ptr<void> restore(nullptr, [&](void*) { interpolator.setK(neighbours); });
    interpolator.setK(std::min(neighbours, matches.size()));
    interpolator.interpolate(first, matches.from, second, matches.to, flow);
}

Ptr<EdgeAwareInterpolator> defaultInterpolator()
{
    Ptr<EdgeAwareInterpolator> interpolator = ximgproc::createEdgeAwareInterpolator();
    interpolator->setK(128);
    interpolator->setSigma(0.05f);
    interpolator->setLambda(999.f);
    interpolator->setFGSLambda(500.f);
    interpolator->setFGSSigma(1.5f);
    return interpolator;
}

} // namespace

Mat2f interpolateMatches(const FramePair& frames, const Matches& matches, const InterpolationOptions& options)
{
    const Size size = frames.first.size();
    if (matches.size() < kMinMatches || std::min(size.width, size.height) < 2)
        return nearestMatchFlow(matches, size);

    // RICInterpolator fails on grey frames.
    const Mat first = toBgr(frames.first), second = toBgr(frames.second);
    const Ptr<ximgproc::SparseMatchInterpolator> interpolator =
        options.interpolator ? options.interpolator : Ptr<ximgproc::SparseMatchInterpolator>(defaultInterpolator());
    Mat flow;
    if (const auto edgeAware = interpolator.dynamicCast<EdgeAwareInterpolator>())
        runWithinLimits(*edgeAware, first, second, thinMatches(matches, size, kMaxMatches), options.edgeMap, flow);
    else if (const auto ric = interpolator.dynamicCast<RICInterpolator>())
        runWithinLimits(*ric, first, second, thinMatches(matches, size, kMaxMatches), options.edgeMap, flow);
    else
        interpolator->interpolate(first, matches.from, second, matches.to, flow);

    if (flow.size() != size || flow.type() != CV_32FC2)
        CV_Error_(Error::StsBadArg, ("the interpolator returned %dx%d %s: it must return %dx%d CV_32FC2", flow.cols,
                                     flow.rows, typeToString(flow.type()).c_str(), size.width, size.height));
    return flow;
}

} // namespace cv::flowfields

#include "thinning.hpp"

#include <opencv2/imgproc.hpp>

#include <cfloat>

namespace cv::flowfields
{
namespace
{

/// Blocks whose flows differ by more than this, in pixels, hold a motion boundary.
constexpr float kBoundaryStep = 4.f;
/// How much denser the matches are kept there.
const float kBoundaryDensity = 8.f;

/// For each block, the largest difference between two flows in it or its neighbours, along either axis.
Mat1f flowSpread(const Matches& matches, Size frameSize, int blockSide)
{
    const Size blocks = gridSize(frameSize, blockSide);
    // The maxima of u, v, -u and -v.
    Mat4f extremes(blocks, Vec4f::all(-FLT_MAX / 4));
    for (int i = 0; i < matches.size(); ++i)
    {
        const Point source = matches.from[i];
        const Point2f flow = matches.flow(i);
        Vec4f& e = extremes(source.y / blockSide, source.x / blockSide);
        e = {std::max(e[0], flow.x), std::max(e[1], flow.y), std::max(e[2], -flow.x), std::max(e[3], -flow.y)};
    }
    dilate(extremes, extremes, Mat());
    Mat1f spread(blocks);
    std::transform(extremes.begin(), extremes.end(), spread.begin(),
                   [](const Vec4f& e) { return std::max(e[0] + e[2], e[1] + e[3]); });
    return spread;
}

} // namespace

Matches thinMatches(const Matches& matches, Size frameSize, int limit)
{
    if (matches.size() <= limit)
        return matches;
    const int blockSide = cvCeil(std::sqrt(static_cast<double>(frameSize.area()) / limit));
    const Mat1f spread = flowSpread(matches, frameSize, blockSide);

    std::vector<std::pair<float, int>> ranks(matches.size());
    for (int i = 0; i < matches.size(); ++i)
    {
        // Multiples of the golden ratio: any threshold on them leaves evenly spaced matches.
        const float dither = static_cast<float>(static_cast<uint32_t>(i * 0x9E3779B9ULL));
        const Point source = matches.from[i];
        const bool atBoundary = spread(source.y / blockSide, source.x / blockSide) > kBoundaryStep;
        ranks[i] = {atBoundary ? dither / kBoundaryDensity : dither, i};
    }
    std::nth_element(ranks.begin(), ranks.begin() + limit, ranks.end());
    ranks.resize(limit);
    std::sort(ranks.begin(), ranks.end(), [](const auto& a, const auto& b) { return a.second < b.second; });

    Matches kept;
    for (const auto& rank : ranks)
        kept.add(matches.from[rank.second], matches.to[rank.second]);
    return kept;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "points.hpp"

#include "../common/pixel_maps.hpp"
#include "affine_motion.hpp"

namespace cv::flowfields {
namespace {

constexpr int kPatchRadius = 8;

/// The grey values around a position, with a mean of 0 and a norm of 1. It is empty near the border, and
/// where they are plain or missing.
Mat1f patchAt(const Mat& frame, Point2f position)
{
    const Rect2f inner(kPatchRadius + 1, kPatchRadius + 1,
                       static_cast<float>(frame.cols - 2 * kPatchRadius - 3),
                       static_cast<float>(frame.rows - 2 * kPatchRadius - 3));
    if (!inner.contains(position))
        return {};
    const Point corner(cvFloor(position.x) - kPatchRadius, cvFloor(position.y) - kPatchRadius);
    Mat values;
    frame(Rect(corner, Size(2, 2) * (kPatchRadius + 1))).convertTo(values, CV_32F);
    if (values.channels() > 1)
        cvtColor(values, values, COLOR_BGR2GRAY);
    Mat1f patch;
    getRectSubPix(values, Size(1, 1) * (2 * kPatchRadius + 1), position - Point2f(corner), patch);
    patch -= mean(patch);
    const double size = norm(patch);
    return size > 0 && std::isfinite(size) ? Mat1f(patch / size) : Mat1f();
}

/// By Lucas and Kanade's steps. Along an edge the position stays where it is.
std::optional<Vec2f> foundNear(const Vec2f& start, const Mat1f& patch, const Mat& frame)
{
    if (patch.empty())
        return {};
    Mat1f across, down, seen;
    Sobel(patch, across, CV_32F, 1, 0, 3, 1. / 8);
    Sobel(patch, down, CV_32F, 0, 1, 3, 1. / 8);
    Matx22d slopes(across.dot(across), across.dot(down), across.dot(down), down.dot(down));
    slopes += Matx22d::eye() * (0.05 * trace(slopes));
    Vec2f position = start;
    for (int round = 0; round < 4; ++round)
    {
        if ((seen = patchAt(frame, position)).empty())
            return {};
        const Vec2d miss(across.dot(patch) - across.dot(seen), down.dot(patch) - down.dot(seen));
        position += Vec2f(slopes.solve(miss, DECOMP_LU));
    }
    return seen.dot(patch) > 0.93 && norm(position - start) < 2 ? std::optional(position) : std::nullopt;
}

/// From 1 down to 0: whether a colour is still there, within a pixel of a position.
float likenessNear(const Vec2f& position, const LabImage& image, const Vec4w& colour)
{
    constexpr double kOtherColour = 25 * kLabUnit;
    const Point centre = targetPixel({}, position, image.size());
    double least = HUGE_VAL;
    for (int y = centre.y - 1; y <= centre.y + 1; ++y)
        for (int x = centre.x - 1; x <= centre.x + 1; ++x)
            least = std::min(least, norm(Vec4f(image.row(y)[x]) - Vec4f(colour), NORM_L1) / kOtherColour);
    return static_cast<float>(1 / (1 + least * least));
}

/// The variances and the covariance of the colours around two positions, in units of Lab.
struct Details
{
    float ofStart, ofEnd, shared;

    /// From -1 to 1, as in the structural similarity index. Two plain places are alike.
    float likeness() const
    {
        constexpr float kPlain = 2;
        return (2 * shared + kPlain) / (ofStart + ofEnd + kPlain);
    }

    /// Two blank frames agree everywhere, and vouch for nothing. This is 1, unless nearly all of a point's
    /// own variance is gone at the end.
    float shareLeftOf(float variance) const
    {
        constexpr float kLeastShare = 0.005f, kRounding = 0.002f;
        return std::clamp((ofEnd + kRounding) / (kLeastShare * variance + kRounding), 0.f, 1.f);
    }
};

Details detailsOf(const Vec2f& start, const LabImage& before, const Vec2f& end, const LabImage& after)
{
    constexpr int kRadius = LabImage::kBorder;
    constexpr float kArea = (2 * kRadius + 1) * (2 * kRadius + 1);
    const Point from = targetPixel({}, start, before.size()), to = targetPixel({}, end, after.size());
    const Vec4f centreA = before.row(from.y)[from.x], centreB = after.row(to.y)[to.x];
    Vec4f sumA, sumB, squaresA, squaresB, products;
    for (int y = -kRadius; y <= kRadius; ++y)
        for (int x = -kRadius; x <= kRadius; ++x)
        {
            const Vec4f a = Vec4f(before.row(from.y + y)[from.x + x]) - centreA,
                        b = Vec4f(after.row(to.y + y)[to.x + x]) - centreB;
            sumA += a;
            sumB += b;
            squaresA += a.mul(a);
            squaresB += b.mul(b);
            products += a.mul(b);
        }
    const auto covariance = [](const Vec4f& both, const Vec4f& one, const Vec4f& other) {
        return (both.dot(Vec4f::all(1)) - one.dot(other) / kArea) / (kArea * kLabUnit * kLabUnit);
    };
    return {covariance(squaresA, sumA, sumA), covariance(squaresB, sumB, sumB),
            covariance(products, sumA, sumB)};
}

Vec4w colourNearest(const Vec2f& position, const LabImage& image)
{
    const Point pixel = targetPixel({}, position, image.size());
    return image.row(pixel.y)[pixel.x];
}

} // namespace

void Points::add(const Vec2f& position, const Frame& whole, Visit& last)
{
    const Vec2f own = position / static_cast<float>(1 << level);
    const LabImage& lab = last.frame.lab();
    origins.push_back({own, colourNearest(own, lab), detailsOf(own, lab, own, lab).ofStart,
                       patchAt(whole.pixels(), position), last.number == 0});
    last.points.push_back({own, 0, 1});
}

std::vector<PointChain> Points::continued(const Visit& from, const Step& step, const Visit& to) const
{
    std::vector<PointChain> chains = from.points;
    if (chains.empty())
        return chains;
    const Size size = to.frame.size();
    const LabImage &before = from.frame.lab(), &after = to.frame.lab();
    const AffineFlow overall = overallFlowOf(step.flow, step.confidence, {});
    const bool isOverGap = to.number > from.number + 1;
    parallelFor(static_cast<int>(chains.size()), [&](int i) {
        PointChain& chain = chains[i];
        const auto [motion, ofFlow] = stepAt(step, chain.position, before, origins[i].colour);
        const Vec2f end = chain.position + motion,
                    common = flowAt(overall, targetPixel({}, chain.position, size));
        const bool isInside = staysInFrame({}, chain.position, size) && staysInFrame({}, end, size);
        // A flow is often sure of a surface that has been covered, above all over a gap.
        const Details details = detailsOf(chain.position, before, end, after);
        const float detail = details.likeness(),
                    resemblance = std::clamp(isOverGap ? 1.3f * detail : 0.1f + 1.5f * detail, 0.f, 1.f) *
                                  details.shareLeftOf(origins[i].variance) *
                                  likenessNear(end, after, colourNearest(chain.position, before)),
                    confidence = isInside ? ofFlow * resemblance : 0;
        chain.cost += 0.02f - std::log(confidence + 0.005f);
        chain.shown = std::min(chain.shown, confidence);
        chain.position = chain.shown > 0.01f ? end : chain.position + common + chain.ownMotion;
        const float share = 0.7f * std::pow(chain.shown, 4.f);
        chain.ownMotion = (motion - common) * share + chain.ownMotion * std::min(1 - share, 0.93f);
    });
    return chains;
}

void takeBetter(const std::vector<PointChain>& others, std::vector<PointChain>& chains)
{
    for (size_t i = 0; i < others.size(); ++i)
    {
        // Leaving a sure chain costs something, which keeps a point from jumping to a look-alike.
        const PointChain& other = others[i];
        const double charge =
            0.7 * chains[i].shown * std::log(1 + norm(other.position - chains[i].position) / 2);
        if (other.shown > 0.55f && other.cost + charge < chains[i].cost)
            chains[i] = {other.position, other.cost, other.shown, chains[i].ownMotion};
    }
}

void Points::consult(const Step& track, const Frame& reference, std::vector<PointChain>& chains) const
{
    for (size_t i = 0; i < chains.size() && origins[i].isInReference; ++i)
    {
        PointChain& chain = chains[i];
        const auto [flow, visibility] =
            stepAt(track, origins[i].position, reference.lab(), origins[i].colour);
        const Vec2f apart = origins[i].position + flow - chain.position;
        const float cost = 3 * (1 - visibility);
        // Positions that agree are two measurements of one.
        if (norm(apart) < 3)
            chain = {chain.position + apart * 0.3f, std::min(chain.cost, cost),
                     0.4f * std::max(chain.shown, visibility) + 0.6f * visibility, chain.ownMotion};
        else if (chain.shown < 0.1f || visibility > chain.shown * std::exp(-0.2f * chain.cost))
            chain = {chain.position + apart, cost, visibility, chain.ownMotion};
        // Whatever has covered the pixel may be dragging the chain along.
        else if (visibility < 0.1f)
            chain.shown *= 0.8f;
    }
}

void Points::correct(const Frame& whole, std::vector<PointChain>& chains) const
{
    const auto factor = static_cast<float>(1 << level);
    parallelFor(static_cast<int>(chains.size()), [&](int i) {
        PointChain& chain = chains[i];
        if (const std::optional<Vec2f> position =
                foundNear(chain.position * factor, origins[i].patch, whole.pixels()))
            chain = {*position / factor, std::min(chain.cost, 0.2f), std::max(chain.shown, 0.9f),
                     chain.ownMotion};
    });
}

} // namespace cv::flowfields

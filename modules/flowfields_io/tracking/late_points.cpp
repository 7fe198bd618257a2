#include "late_points.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

constexpr size_t kMostVisits = 8;
constexpr int kPatchRadius = 8;

/// The grey values around a position, with a mean of 0 and a norm of 1. It is empty near the border, and
/// where they are plain or missing.
cv::Mat1f appearanceAt(const cv::Mat& frame, cv::Point2f position)
{
    const cv::Rect2f inner(kPatchRadius + 1, kPatchRadius + 1,
                           static_cast<float>(frame.cols - 2 * kPatchRadius - 3),
                           static_cast<float>(frame.rows - 2 * kPatchRadius - 3));
    if (!inner.contains(position))
        return {};
    const cv::Point corner(cvFloor(position.x) - kPatchRadius, cvFloor(position.y) - kPatchRadius);
    cv::Mat values;
    frame(cv::Rect(corner, cv::Size(2, 2) * (kPatchRadius + 1))).convertTo(values, CV_32F);
    if (values.channels() > 1)
        cv::cvtColor(values, values, cv::COLOR_BGR2GRAY);
    cv::Mat1f appearance;
    cv::getRectSubPix(values, cv::Size(1, 1) * (2 * kPatchRadius + 1), position - cv::Point2f(corner),
                      appearance);
    appearance -= cv::mean(appearance);
    const double size = cv::norm(appearance);
    return size > 0 && std::isfinite(size) ? cv::Mat1f(appearance / size) : cv::Mat1f();
}

/// The position nearby that looks as the point did, by Lucas and Kanade's steps. Along an edge it stays where
/// it is. There is none if the appearance has changed.
std::optional<cv::Point2f> recognised(const cv::Mat1f& appearance, const cv::Mat& frame, cv::Point2f start)
{
    if (appearance.empty())
        return {};
    cv::Mat1f across, down, seen;
    cv::Sobel(appearance, across, CV_32F, 1, 0, 3, 1. / 8);
    cv::Sobel(appearance, down, CV_32F, 0, 1, 3, 1. / 8);
    cv::Matx22d slopes(across.dot(across), across.dot(down), across.dot(down), down.dot(down));
    slopes += cv::Matx22d::eye() * (0.05 * cv::trace(slopes));
    cv::Point2f position = start;
    for (int round = 0; round < 4; ++round)
    {
        if ((seen = appearanceAt(frame, position)).empty())
            return {};
        const cv::Mat1f miss = appearance - seen;
        position +=
            cv::Point2f(cv::Vec2f(slopes.solve(cv::Vec2d(across.dot(miss), down.dot(miss)), cv::DECOMP_LU)));
    }
    return seen.dot(appearance) > 0.93 && cv::norm(position - start) < 2 ? std::optional(position)
                                                                         : std::nullopt;
}

cv::Point2f medianMotionOf(const cv::Mat2f& flow)
{
    cv::Vec2f median;
    for (const int axis : {0, 1})
    {
        std::vector<float> values;
        for (int y = 0; y < flow.rows; y += 1 + flow.rows / 16)
            for (int x = 0; x < flow.cols; x += 1 + flow.cols / 16)
                values.push_back(flow(y, x)[axis]);
        std::sort(values.begin(), values.end());
        median[axis] = values[values.size() / 2];
    }
    return median;
}

bool liesIn(cv::Size size, cv::Point2f position)
{
    return cv::Rect2f(cv::Point2f(-0.5, -0.5), cv::Size2f(size)).contains(position);
}

cv::Point2f rescaled(cv::Point2f position, cv::Size2f from, cv::Size2f to)
{
    return {(position.x + 0.5f) * to.width / from.width - 0.5f,
            (position.y + 0.5f) * to.height / from.height - 0.5f};
}

} // namespace

LatePoints::LatePoints(const FlowFields& settings, std::vector<PickedPoint> points_, cv::Size frameSize_)
    : points(std::move(points_)), frameSize(frameSize_), forNeighbours(settings.clone()),
      forJumps(settings.clone()), appearances(points.size())
{
}

std::vector<LatePoints::Chain> LatePoints::continued(const Visit& from, const cv::Mat& frame,
                                                     FlowFields& algorithm, cv::Point2f& common) const
{
    cv::Mat2f flow;
    cv::Mat1f confidence;
    algorithm.calcWithConfidence(from.frame, frame, flow, confidence);
    common = medianMotionOf(flow);
    std::vector<Chain> chains = from.chains;
    for (Chain& chain : chains)
    {
        if (std::isnan(chain.position.x))
            continue;
        const bool isInside = liesIn(flow.size(), chain.position);
        const float step = isInside ? interpolatedAt(confidence, chain.position) : 0;
        // The flow at a hidden point is that of whatever hides it.
        const cv::Point2f motion = isInside && chain.probability > 0.05f
                                       ? cv::Point2f(interpolatedAt(flow, chain.position))
                                       : common;
        chain = {chain.position + motion, chain.cost + 0.02f - std::log(step + 0.005f),
                 std::min(chain.probability, step)};
    }
    return chains;
}

float LatePoints::promiseOf(const Visit& visit, const std::vector<Chain>& chains)
{
    float promise = 0;
    for (size_t i = 0; i < chains.size(); ++i)
        if (visit.chains[i].probability > 0.5f)
            promise +=
                std::clamp(chains[i].cost - visit.chains[i].cost, 0.f, 1.f) + 2 * (1 - chains[i].probability);
    return promise;
}

void LatePoints::takeBetter(const std::vector<Chain>& others, std::vector<Chain>& chains) const
{
    for (size_t i = 0; i < chains.size(); ++i)
    {
        // Leaving a sure chain costs something, which keeps a point from jumping to a appearance-alike.
        const double charge =
            0.7 * chains[i].probability * std::log(1 + cv::norm(others[i].position - chains[i].position) / 4);
        if (others[i].probability > 0.3f && others[i].cost + charge < chains[i].cost)
            chains[i] = others[i];
    }
}

std::vector<TrackedPoint> LatePoints::follow(int number, const cv::Mat& frame)
{
    std::vector<Chain> chains(points.size());
    cv::Point2f common;
    if (!visits.empty())
        chains = continued(visits.back(), frame, *forNeighbours, common);
    Visit* chosen = nullptr;
    float most = 0;
    for (size_t i = 0; i + 1 < visits.size(); ++i)
        if (const auto rest = static_cast<float>(++visits[i].rest),
            promise = promiseOf(visits[i], chains) * rest / (rest + 3);
            promise > most)
        {
            most = promise;
            chosen = &visits[i];
        }
    if (chosen)
    {
        chosen->rest = 0;
        takeBetter(continued(*chosen, frame, *forJumps, common), chains);
    }

    std::vector<TrackedPoint> found(points.size(), kNoPoint);
    for (size_t i = 0; i < points.size(); ++i)
        if (Chain& chain = chains[i]; points[i].frame == number)
        {
            chain = {rescaled(points[i].position, frameSize, frame.size()), 0, 1};
            appearances[i] = appearanceAt(frame, chain.position);
            found[i] = {points[i].position, true};
        }
        else if (!std::isnan(chain.position.x))
        {
            if (const std::optional<cv::Point2f> position = recognised(appearances[i], frame, chain.position))
                chain = {*position, std::min(chain.cost, 0.2f), std::max(chain.probability, 0.9f)};
            found[i] = {rescaled(chain.position, frame.size(), frameSize),
                        chain.probability > 0.3f && liesIn(frame.size(), chain.position)};
        }

    // A frame stays for as long as it is the last that shows some point. Otherwise the frames thin out with
    // age.
    if (visits.size() == kMostVisits)
    {
        const auto worth = [&](size_t i) {
            float sum = promiseOf(visits[i], visits[i + 1].chains);
            return i == 0 ? sum / 2 : sum;
        };
        size_t least = 0;
        for (size_t i = 1; i + 2 < visits.size(); ++i)
            least = worth(i) < worth(least) ? i : least;
        visits.erase(visits.begin() + static_cast<ptrdiff_t>(least));
    }
    if (std::any_of(found.begin(), found.end(), std::mem_fn(&TrackedPoint::exists)))
        visits.push_back({frame, chains});
    return found;
}

} // namespace flowfields::io

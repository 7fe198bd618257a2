#include "warp.hpp"

#include "flowfields_io/files/usage_error.hpp"

namespace flowfields::io {
namespace {

/// Frames are compared at about this many pixels, where little noise is left.
constexpr double kThumbnailPixels = 128 * 128;
/// After the warp, unrelated frames correlate by about 0.02, and even very hard pairs by 0.2.
constexpr double kLeastCorrelation = 0.15;
/// Noise may drown the finest detail. Without that detail, unrelated frames correlate by up to 0.15.
constexpr double kLeastCoarseCorrelation = 0.3;
/// Frames whose coarse differences are below this share of their values show the same, if only a plain wall.
constexpr double kLeastChange = 0.03;

/// The means of square blocks as grey floats, with NaN where there is no data. Whole rows are summed first,
/// which takes a fraction of the time of cv::resize.
cv::Mat1f thumbnailOf(const cv::Mat& frame, int factor)
{
    cv::Mat rows(frame.rows / factor, frame.cols, CV_32FC(frame.channels())), small;
    for (int y = 0; y < rows.rows; ++y)
    {
        cv::Mat band = frame.rowRange(y * factor, (y + 1) * factor), sums = rows.row(y);
        if (band.depth() != CV_8U)
            band.convertTo(band, CV_32F);
        cv::reduce(band, sums, 0, cv::REDUCE_SUM, CV_32F);
    }
    if (rows.channels() > 1)
        cv::cvtColor(rows, rows, cv::COLOR_BGR2GRAY);
    cv::resize(rows, small, frame.size() / factor, 0, 0, cv::INTER_AREA);
    return cv::Mat(small / factor);
}

cv::Mat1f blurredBy(const cv::Mat1f& image, double sigma)
{
    cv::Mat1f blurred;
    cv::GaussianBlur(image, blurred, cv::Size(), sigma, sigma, cv::BORDER_REPLICATE);
    return blurred;
}

} // namespace

cv::Mat pulledBack(const cv::Mat& frame, const cv::Mat2f& flow, int interpolation)
{
    if (frame.size() != flow.size())
        throw UsageError(cv::format("the frame is %dx%d and the flow %dx%d: they must have one size",
                                    frame.cols, frame.rows, flow.cols, flow.rows));
    return sampledAlong(frame, flow, interpolation);
}

cv::Mat sampledAlong(const cv::Mat& frame, const cv::Mat2f& flow, int interpolation)
{
    if (std::max({flow.rows, flow.cols, frame.rows, frame.cols}) >= SHRT_MAX || frame.empty())
        throw UsageError(
            cv::format("the frame is %dx%d: to be warped it must have from 1 to 32,766 pixels a side",
                       frame.cols, frame.rows));
    cv::Mat2f targets(flow.size());
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
            for (int axis = 0; axis < 2; ++axis)
                targets(y, x)[axis] = std::clamp(static_cast<float>(axis ? y : x) +
                                                     (std::isnan(flow(y, x)[axis]) ? 0 : flow(y, x)[axis]),
                                                 0.f, static_cast<float>(SHRT_MAX));
    cv::Mat warped;
    cv::remap(frame, warped, targets, cv::noArray(), interpolation, cv::BORDER_REPLICATE);
    return warped;
}

bool looksRepeated(const cv::Mat2f& flow)
{
    constexpr double kMostDrift = 0.01, kMostOnAverage = 0.05, kMostAnywhere = 1;
    // Most flows are ruled out by their first rows.
    for (int y = 0; y < flow.rows; ++y)
        if (!(cv::norm(flow.row(y), cv::NORM_INF) < kMostAnywhere))
            return false;
    return cv::norm(flow, cv::NORM_L1) < kMostOnAverage * flow.size().area() &&
           cv::norm(cv::mean(flow)) < kMostDrift;
}

bool lookUnrelated(const cv::Mat& first, const cv::Mat& second, const cv::Mat2f& flow)
{
    constexpr int kLeastSide = 16;
    const int factor = std::max(cvRound(std::sqrt(flow.size().area() / kThumbnailPixels)), 1);
    const cv::Size size = flow.size() / factor;
    if (std::min(size.width, size.height) < kLeastSide)
        return false;
    // Whole blocks, for which cv::resize is fast.
    const cv::Rect blocks({}, size * factor);
    cv::Mat2f smallFlow(size);
    const cv::Point middle(factor / 2, factor / 2);
    for (int y = 0; y < size.height; ++y)
        for (int x = 0; x < size.width; ++x)
            smallFlow(y, x) = flow(cv::Point(x, y) * factor + middle) / factor;
    const cv::Mat1f own = thumbnailOf(first(blocks), factor),
                    other = pulledBack(thumbnailOf(second(blocks), factor), smallFlow);
    const cv::Mat1f ownCoarse = blurredBy(own, 2), otherCoarse = blurredBy(other, 2);
    const auto differBy = [&](const cv::Mat1f& ownDetail, const cv::Mat1f& otherDetail,
                              double leastCorrelation) {
        double product = 0, squares = 0, change = 0, level = 0;
        for (int y = 0; y < size.height; ++y)
            for (int x = 0; x < size.width; ++x)
                if (const double a = ownDetail(y, x), b = otherDetail(y, x);
                    std::isfinite(a + b) && cv::Rect2f({}, size).contains(cv::Point2f(cv::Point(x, y)) +
                                                                          cv::Point2f(smallFlow(y, x))))
                {
                    // Square roots keep a few strong edges from deciding.
                    product += std::copysign(std::sqrt(std::abs(a * b)), a * b);
                    squares += (std::abs(a) + std::abs(b)) / 2;
                    change += std::abs(own(y, x) - other(y, x));
                    level += std::abs(own(y, x) + other(y, x)) / 2;
                }
        return product < leastCorrelation * squares && change > kLeastChange * level;
    };
    return differBy(own - ownCoarse, other - otherCoarse, kLeastCorrelation) &&
           differBy(blurredBy(own, 1) - ownCoarse, blurredBy(other, 1) - otherCoarse,
                    kLeastCoarseCorrelation);
}

} // namespace flowfields::io

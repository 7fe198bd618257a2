#include "aligned_frames.hpp"

#include "warp.hpp"

#include <utility>

namespace flowfields::io {
namespace {

cv::Mat2f flowAtSize(const cv::Mat2f& flow, cv::Size size)
{
    if (flow.size() == size)
        return flow;
    cv::Mat2f resized;
    cv::resize(flow, resized, size);
    cv::multiply(resized, cv::Scalar(1. * size.width / flow.cols, 1. * size.height / flow.rows), resized);
    return resized;
}

cv::Mat1b pixelsThatLeave(const cv::Mat2f& flow, cv::Size frameSize)
{
    const cv::Rect2f frame(cv::Point2f(-0.5, -0.5), cv::Size2f(frameSize));
    cv::Mat1b leaves(flow.size());
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
            leaves(y, x) = frame.contains(cv::Point2f(cv::Point(x, y)) + cv::Point2f(flow(y, x))) ? 0 : 255;
    return leaves;
}

/// The flow into a frame that is another cut of the reference's grid on the map.
cv::Mat2f flowIntoCut(const cv::Mat2f& flow, const Bands& page, const Georeference& georeference)
{
    const cv::Point2d offset = offsetOnMap(georeference, flow.size(), page.georeference,
                                           page.bands[0].values.size(), "the reference", "the frame");
    return cv::Mat(flow + cv::Scalar(offset.x, offset.y));
}

/// Only NaN fails this comparison.
cv::Mat1b whereNan(const cv::Mat& values)
{
    return cv::Mat(~(values >= -HUGE_VAL));
}

/// Floats, with NaN for no data. Beside a NaN or an infinity, which no sum survives, the nearest pixel is
/// taken.
cv::Mat resampled(const cv::Mat& band, const cv::Mat1b& missing, const cv::Mat2f& flow, int resampling)
{
    cv::Mat values;
    band.convertTo(values, floatDepthOf(band));
    if (!missing.empty())
        values.setTo(NAN, missing);
    cv::Mat nearest = sampledAlong(values, flow, cv::INTER_NEAREST);
    if (resampling == cv::INTER_NEAREST)
        return nearest;
    const cv::Mat smooth = sampledAlong(values, flow, resampling);
    double least = 0, most = 0;
    cv::minMaxLoc(values, &least, &most, nullptr, nullptr, cv::abs(values) < HUGE_VAL);
    cv::Mat(cv::min(cv::max(smooth, least), most)).copyTo(nearest, cv::abs(smooth) < HUGE_VAL);
    return nearest;
}

} // namespace

WholeFrame alignedFrame(WholeFrame frame, const cv::Mat2f& anyFlow, cv::Size size,
                        const Georeference& georeference, int resampling)
{
    for (Bands& page : frame)
    {
        const cv::Mat2f flow = flowIntoCut(flowAtSize(anyFlow, size), page, georeference);
        const cv::Mat1b leaves = pixelsThatLeave(flow, page.bands[0].values.size());
        const std::vector<cv::Mat1b> missing = missingInEachBand(page);
        for (size_t i = 0; i < page.bands.size(); ++i)
        {
            Band& band = page.bands[i];
            const cv::Mat values =
                resampled(band.values, missing[i], flow, band.isLabel ? cv::INTER_NEAREST : resampling);
            const int depth = std::exchange(band.values, {}).depth();
            values.convertTo(band.values, depth);
            band.values.setTo(page.noData.value_or(band.format.kind == SampleFormat::Float ? NAN : 0),
                              leaves | whereNan(values));
        }
        if (!page.valid.empty())
            page.valid = cv::Mat(sampledAlong(page.valid, flow, cv::INTER_NEAREST) & ~leaves);
        page.georeference = georeference;
    }
    return frame;
}

} // namespace flowfields::io

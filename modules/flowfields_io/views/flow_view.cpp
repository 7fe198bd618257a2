#include "flow_view.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>

namespace flowfields::io {
namespace {

/// Blue, green or red of HSV colours with the full value, and 0 where the length is NaN. cv::cvtColor would
/// need the three interleaved as floats.
void channelOfHues(const float* hues, const float* lengths, float scale, int channel, int count, float* out)
{
    const auto ownHue = static_cast<float>(240 - 120 * channel);
    for (int x = 0; x < count; ++x)
    {
        // From 0 at the channel's own hue to 3 at the opposite one.
        const float distance = 3 - std::abs(std::abs(hues[x] - ownHue) - 180) * (1.f / 60);
        // 0 up to a distance of 1, and 1 from 2 on.
        const float lack = 0.5f * (std::abs(distance - 1) - std::abs(distance - 2) + 1),
                    length = lengths[x] * scale;
        out[x] = 1 - lack * (length < 1 ? length : 1);
    }
    for (int x = 0; x < count; ++x)
        out[x] = lengths[x] >= 0 ? out[x] : 0;
}

} // namespace

float typicalLongestFlow(const cv::Mat2f& flow)
{
    constexpr double kMostSamples = 1 << 16;
    const int step = std::max(cvFloor(std::sqrt(flow.size().area() / kMostSamples)), 1);
    std::vector<float> lengths = {0.f};
    for (int y = 0; y < flow.rows; y += step)
        for (int x = 0; x < flow.cols; x += step)
            if (!std::isnan(flow(y, x)[0]))
                lengths.push_back(static_cast<float>(cv::norm(flow(y, x))));
    const auto rank = lengths.begin() + static_cast<ptrdiff_t>(lengths.size() * 99 / 100);
    std::nth_element(lengths.begin(), rank, lengths.end());
    return std::max(*rank, 1.f);
}

cv::Mat3b colourFlow(const cv::Mat2f& flow, float longest)
{
    cv::Mat3b image(flow.size());
    // Row by row, so that the floats stay in the cache.
    cv::parallel_for_(cv::Range(0, flow.rows), [&](const cv::Range& rows) {
        cv::Mat1f parts[2], length, hue, channels[3];
        cv::Mat1b bytes[3];
        for (int y = rows.start; y < rows.end; ++y)
        {
            cv::split(flow.row(y), parts);
            cv::cartToPolar(parts[0], parts[1], length, hue, true);
            for (int channel = 0; channel < 3; ++channel)
            {
                channels[channel].create(hue.size());
                channelOfHues(hue[0], length[0], 1 / longest, channel, flow.cols, channels[channel][0]);
                channels[channel].convertTo(bytes[channel], CV_8U, 255);
            }
            cv::merge(bytes, 3, image.row(y));
        }
    });
    return image;
}

cv::Mat1b confidenceImage(const cv::Mat1f& confidence)
{
    cv::Mat1b image;
    confidence.convertTo(image, CV_8U, 255);
    return image;
}

cv::Mat3b colourError(const cv::Mat2f& flow, const cv::Mat2f& truth)
{
    cv::Mat1b levels(flow.size()), unknown(flow.size());
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
        {
            const double error = cv::norm(flow(y, x) - truth(y, x));
            unknown(y, x) = std::isnan(error);
            levels(y, x) = error > 0.1 ? cv::saturate_cast<uchar>(85 * std::log10(10 * error)) : 0;
        }
    cv::Mat3b image;
    cv::applyColorMap(levels, image, cv::COLORMAP_INFERNO);
    image.setTo(cv::Scalar::all(96), unknown);
    return image;
}

} // namespace flowfields::io

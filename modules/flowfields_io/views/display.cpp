#include "display.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace flowfields::io {
namespace {

float quantileOf(std::vector<float>& values, double share)
{
    const auto rank = values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), rank, values.end());
    return *rank;
}

/// All but the darkest and the brightest hundredth. If those hold nothing but a noisy background, as under
/// sparse beads, the range reaches to what stands out from it.
cv::Vec2d rangeToShow(const cv::Mat& frame)
{
    cv::Mat1f samples;
    frame.reshape(1).convertTo(samples, CV_32F);
    std::vector<float> values, steps = {0};
    for (int y = 0; y < samples.rows; ++y)
        for (int x = 0; x < samples.cols; ++x)
        {
            if (std::isfinite(samples(y, x)))
                values.push_back(samples(y, x));
            if (const float step = samples(y, x) - samples(std::max(y - 1, 0), x); std::isfinite(step))
                steps.push_back(std::abs(step));
        }
    if (values.empty())
        return {};
    const float low = quantileOf(values, 0.01), high = quantileOf(values, 0.99), spread = high - low;
    // Noise alone spreads over 4.7 of its deviations, and nine in ten of its steps stay below 2.3.
    if (spread > 3 * quantileOf(steps, 0.9) + (frame.depth() < CV_32F ? 1.f : 0.f))
        return {low, high};
    std::vector<float> dark, bright;
    for (const float value : values)
        if (value < low - spread || value > high + spread)
            (value < low ? dark : bright).push_back(value);
    return {dark.empty() ? low : quantileOf(dark, 0.1), bright.empty() ? high : quantileOf(bright, 0.9)};
}

} // namespace

cv::Mat3b Display::operator()(const cv::Mat& frame)
{
    cv::Mat shown;
    if (frame.depth() == CV_8U || (isFullRange && frame.depth() == CV_16U))
        frame.convertTo(shown, CV_8U, frame.depth() == CV_8U ? 1 : 1. / 257);
    else
    {
        if (range[0] == range[1])
            range = rangeToShow(frame);
        const double gain = range[1] > range[0] ? 255 / (range[1] - range[0]) : 0;
        frame.convertTo(shown, CV_8U, gain, -gain * range[0]);
    }
    if (shown.channels() == 1)
        cv::cvtColor(shown, shown, cv::COLOR_GRAY2BGR);
    return shown;
}

} // namespace flowfields::io

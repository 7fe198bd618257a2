#include "display.hpp"

#include <opencv2/imgproc.hpp>

namespace tools {

Display::Display(const cv::Mat& example, bool isFullRange)
{
    if (example.depth() == CV_8U || (isFullRange && example.depth() == CV_16U))
    {
        gain = example.depth() == CV_8U ? 1 : 1. / 257;
        return;
    }
    cv::Mat1f values;
    example.reshape(1).convertTo(values, CV_32F);
    std::vector<float> known;
    std::copy_if(values.begin(), values.end(), std::back_inserter(known),
                 [](float v) { return std::isfinite(v); });
    known.resize(std::max<size_t>(known.size(), 1));
    const auto ranked = [&](size_t rank) {
        std::nth_element(known.begin(), known.begin() + static_cast<ptrdiff_t>(rank), known.end());
        return known[rank];
    };
    black = ranked(known.size() / 100);
    const double white = ranked(known.size() * 99 / 100);
    gain = white > black ? 255 / (white - black) : 0;
}

cv::Mat3b Display::operator()(const cv::Mat& frame) const
{
    cv::Mat shown;
    frame.convertTo(shown, CV_8U, gain, -gain * black);
    if (shown.channels() == 1)
        cv::cvtColor(shown, shown, cv::COLOR_GRAY2BGR);
    return shown;
}

} // namespace tools

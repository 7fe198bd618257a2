#include "flow_view.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>

namespace tools {

float typicalLongestFlow(const cv::Mat2f& flow)
{
    std::vector<float> lengths = {0.f};
    for (const cv::Vec2f& value : flow)
        if (!std::isnan(value[0]))
            lengths.push_back(std::hypot(value[0], value[1]));
    const auto rank = lengths.begin() + static_cast<ptrdiff_t>(lengths.size() * 99 / 100);
    std::nth_element(lengths.begin(), rank, lengths.end());
    return std::max(*rank, 1.f);
}

cv::Mat3b colourFlow(const cv::Mat2f& flow, float longest)
{
    cv::Mat3f colours(flow.size());
    std::transform(flow.begin(), flow.end(), colours.begin(), [&](const cv::Vec2f& value) {
        if (std::isnan(value[0]))
            return cv::Vec3f();
        return cv::Vec3f(cv::fastAtan2(value[1], value[0]),
                         std::min(1.f, std::hypot(value[0], value[1]) / longest), 1.f);
    });
    cv::cvtColor(colours, colours, cv::COLOR_HSV2BGR);
    cv::Mat3b picture;
    colours.convertTo(picture, CV_8U, 255);
    return picture;
}

cv::Mat1b confidencePicture(const cv::Mat1f& confidence)
{
    cv::Mat1b picture;
    confidence.convertTo(picture, CV_8U, 255);
    return picture;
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
    cv::Mat3b picture;
    cv::applyColorMap(levels, picture, cv::COLORMAP_INFERNO);
    picture.setTo(cv::Scalar::all(96), unknown);
    return picture;
}

} // namespace tools

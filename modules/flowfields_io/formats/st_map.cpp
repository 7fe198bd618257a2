#include "st_map.hpp"

#include "flowfields_io/images/exr_writer.hpp"

namespace flowfields::io {

std::string encodeStMap(const cv::Mat2f& flow, const cv::Mat1f& confidence)
{
    cv::Mat1f across(flow.size()), up(flow.size());
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
        {
            across(y, x) = static_cast<float>((x + 0.5 + flow(y, x)[0]) / flow.cols);
            up(y, x) = static_cast<float>(1 - (y + 0.5 + flow(y, x)[1]) / flow.rows);
        }
    const SampleFormat floats{SampleFormat::Float, 32};
    Bands all{{{across, floats, "R"}, {up, floats, "G"}, {cv::Mat1f(flow.size(), 1.f), floats, "B"}}};
    if (!confidence.empty())
        all.bands.push_back({confidence, floats, "A"});
    return encodeExr(all);
}

cv::Mat2f flowOfStMap(const cv::Mat2f& map)
{
    cv::Mat2f flow(map.size());
    for (int y = 0; y < map.rows; ++y)
        for (int x = 0; x < map.cols; ++x)
            flow(y, x) =
                cv::Vec2d(1. * map(y, x)[0] * map.cols - x - 0.5, (1. - map(y, x)[1]) * map.rows - y - 0.5);
    return flow;
}

} // namespace flowfields::io

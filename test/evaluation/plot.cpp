#include "plot.hpp"

#include <opencv2/core.hpp>

#include <algorithm>

namespace flowfields::io {
namespace {

constexpr double kLeft = 60, kRight = 700, kTop = 20, kBottom = 370;

struct LogAxis
{
    double low, high, start, end;

    double operator()(double value) const
    {
        return start + (end - start) * std::log(value / low) / std::log(high / low);
    }

    /// 1, 2 and 5 times the powers of ten.
    std::vector<double> ticks() const
    {
        std::vector<double> values;
        for (int power = cvFloor(std::log10(low)); power <= std::log10(high); ++power)
            for (const double digit : {1, 2, 5})
                if (const double value = digit * std::pow(10, power); value >= low && value <= high)
                    values.push_back(value);
        return values;
    }
};

std::string textAt(double x, double y, const std::string& text, const char* attributes)
{
    return cv::format("<text x='%.1f' y='%.1f' %s>%s</text>\n", x, y, attributes, text.c_str());
}

} // namespace

std::string errorTimePlot(const std::vector<PlotPoint>& points, const std::string& errorLabel)
{
    LogAxis x{1e9, 0, kLeft, kRight}, y{1e9, 0, kBottom, kTop};
    for (const PlotPoint& point : points)
    {
        x = {std::min(x.low, point.seconds / 1.5), std::max(x.high, point.seconds * 2.5), kLeft, kRight};
        y = {std::min(y.low, point.error / 1.45), std::max(y.high, point.error * 1.2), kBottom, kTop};
    }
    std::string svg =
        "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='420' font-family='sans-serif' "
        "font-size='13'>\n<rect width='720' height='420' fill='white'/>\n";
    for (const double tick : x.ticks())
        svg += cv::format("<path d='M%.1f %.0fV%.0f' stroke='#ddd'/>\n", x(tick), kTop, kBottom) +
               textAt(x(tick), kBottom + 18, cv::format("%g", tick), "text-anchor='middle'");
    for (const double tick : y.ticks())
        svg += cv::format("<path d='M%.0f %.1fH%.0f' stroke='#ddd'/>\n", kLeft, y(tick), kRight) +
               textAt(kLeft - 8, y(tick) + 4, cv::format("%g", tick), "text-anchor='end'");
    svg += textAt((kLeft + kRight) / 2, 410, "seconds a pair", "text-anchor='middle'");
    svg += textAt(-(kTop + kBottom) / 2, 18, errorLabel, "text-anchor='middle' transform='rotate(-90)'");
    for (const PlotPoint& point : points)
    {
        const char* fill = point.isOurs ? "fill='#c2410c'" : "fill='#475569'";
        svg +=
            cv::format("<circle cx='%.1f' cy='%.1f' r='5' %s/>\n", x(point.seconds), y(point.error), fill) +
            textAt(x(point.seconds) + 9, y(point.error) + 4, point.label, fill);
    }
    return svg + "</svg>\n";
}

} // namespace flowfields::io

#include "calibration.hpp"

#include <pugixml.hpp>

#include <map>
#include <sstream>

namespace flowfields::io {
namespace {

/// Empty if the key is absent.
std::string textOfKey(const std::string& lines, const std::string& key)
{
    const size_t at = ("\n" + lines).find("\n" + key + "=");
    if (at == std::string::npos)
        return "";
    const size_t start = at + key.size() + 1;
    return lines.substr(start, lines.find('\n', start) - start);
}

/// 0 unless the key has a positive number.
double numberOfKey(const std::string& lines, const std::string& key)
{
    std::istringstream digits(textOfKey(lines, key));
    digits.imbue(std::locale::classic());
    double value = 0;
    return digits >> value && value > 0 ? value : 0;
}

} // namespace

std::string decimalOf(double number)
{
    std::ostringstream digits;
    digits.imbue(std::locale::classic());
    digits.precision(9);
    digits << number;
    return digits.str();
}

void Calibration::add(const std::string& key, const std::string& text)
{
    lines += key + "=";
    // A reader that finds '<' may take the description for XML.
    for (const wchar_t letter : pugi::as_wide(text))
        if (letter >= ' ' && letter <= '~' && letter != '\\' && letter != '<')
            lines += static_cast<char>(letter);
        else
            lines += cv::format("\\u%04X", std::min<unsigned>(letter, 0xFFFD));
    lines += '\n';
}

void Calibration::add(const std::string& key, double number)
{
    add(key, decimalOf(number));
}

double Calibration::pixelAspect() const
{
    const double aspect = resolution[0] > 0 ? resolution[1] / resolution[0] : 0;
    // The two axes of a kymograph have different units.
    return aspect > 0.01 && aspect < 100 && textOfKey(lines, "yunit").empty() ? aspect : 1;
}

double Calibration::recordedInterval() const
{
    const std::map<std::string, double> seconds = {
        {"", 1},        {"s", 1},     {"sec", 1},     {"second", 1},      {"seconds", 1}, {"ms", 1e-3},
        {"msec", 1e-3}, {"us", 1e-6}, {"usec", 1e-6}, {"\\u00B5s", 1e-6}, {"min", 60}};
    const auto found = seconds.find(textOfKey(lines, "tunit"));
    return found == seconds.end() ? 0 : found->second * numberOfKey(lines, "finterval");
}

double Calibration::playedInterval() const
{
    const double rate = numberOfKey(lines, "fps");
    return rate > 0 ? 1 / rate : 0;
}

} // namespace flowfields::io

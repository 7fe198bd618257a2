#include "usage_error.hpp"

#include <opencv2/core.hpp>

#include <system_error>

#include <algorithm>

namespace flowfields::io {

std::string causeOf(const std::exception& error)
{
    const auto* ofOpenCv = dynamic_cast<const cv::Exception*>(&error);
    const auto* ofSystem = dynamic_cast<const std::system_error*>(&error);
    if (dynamic_cast<const std::bad_alloc*>(&error) || (ofOpenCv && ofOpenCv->code == cv::Error::StsNoMem))
        return "there is not enough memory: use smaller frames with --resize, or raise the limit of memory";
    if (ofSystem && ofSystem->code() == std::errc::resource_unavailable_try_again)
        return "a thread cannot be started: there is not enough memory, or the limit of threads is reached";
    return ofOpenCv ? ofOpenCv->err : error.what();
}

size_t indexOfName(const std::string& name, const std::vector<std::string>& known, const std::string& kind)
{
    std::string plain = name;
    std::transform(name.begin(), name.end(), plain.begin(),
                   [](unsigned char c) { return c == '_' ? '-' : static_cast<char>(std::tolower(c)); });
    const auto found = std::find(known.begin(), known.end(), plain);
    if (found == known.end())
        throw UsageError("unknown " + kind + " '" + name + "': use one of " + listed(known));
    return found - known.begin();
}

std::optional<int> parseWholeNumber(const std::string& text)
{
    constexpr size_t kMostDigits = 9;
    if (text.empty() || text.size() > kMostDigits ||
        text.find_first_not_of("0123456789") != std::string::npos)
        return {};
    return std::stoi(text);
}

std::pair<std::optional<int>, std::optional<int>> parseTwoNumbers(const std::string& text,
                                                                  const char* separators)
{
    const size_t at = text.find_first_of(separators);
    if (at == std::string::npos)
        return {};
    const std::string before = text.substr(0, at), after = text.substr(at + 1);
    const std::optional<int> first = parseWholeNumber(before), second = parseWholeNumber(after);
    if ((!first && !before.empty()) || (!second && !after.empty()))
        return {};
    return {first, second};
}

std::string listed(const std::vector<std::string>& names, const char* separator)
{
    std::string text;
    for (const std::string& name : names)
        text += (text.empty() ? "" : separator) + name;
    return text;
}

} // namespace flowfields::io

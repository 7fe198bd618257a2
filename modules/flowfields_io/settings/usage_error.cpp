#include "usage_error.hpp"

#include <algorithm>

namespace tools {

size_t indexOfName(const std::string& name, const std::vector<std::string>& known, const std::string& kind)
{
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end())
        throw UsageError("unknown " + kind + " '" + name + "': use one of " + listed(known));
    return found - known.begin();
}

std::string listed(const std::vector<std::string>& names)
{
    std::string text;
    for (const std::string& name : names)
        text += (text.empty() ? "" : ", ") + name;
    return text;
}

} // namespace tools

#include "folder_settings.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace flowfields::io {
namespace {

using Parameter = FlowFields::Parameter;

/// Such as "cellSize: 3".
std::string lineOf(const Parameter& parameter)
{
    if (parameter.kind == Parameter::TEXT)
        return parameter.key + ": " + parameter.text;
    // Short, unless that would make two floats look alike.
    const auto written = [&](int digits) {
        std::ostringstream text;
        text.imbue(std::locale::classic());
        text << std::setprecision(digits) << parameter.number;
        return text.str();
    };
    std::istringstream brief(written(6));
    brief.imbue(std::locale::classic());
    float value = 0;
    const bool isExact =
        parameter.kind == Parameter::REAL && brief >> value && value == static_cast<float>(parameter.number);
    return parameter.key + ": " + written(isExact ? 6 : 10);
}

} // namespace

SettingsComparison compareSettings(const Path& record, const FlowFields& wanted)
{
    Parameters recorded = readParameterFile(record);
    const Parameter* version = findParameter(recorded, "formatVersion");
    // The defaults have changed since the format versions 1 and 2.
    const bool isOfEarlierRelease = version && version->number < 3,
               isOfFirstRelease = isOfEarlierRelease && !findParameter(recorded, "dropStripes");
    recorded.erase(
        std::remove_if(recorded.begin(), recorded.end(), [](const Parameter& p) { return p.key == "model"; }),
        recorded.end());
    // Through an object, which gives the keys that the record lacks their defaults.
    const cv::Ptr<FlowFields> earlier = FlowFields::create();
    applyParameters(recorded, record, *earlier);

    Parameters before = earlier->getParameters();
    const Parameters now = wanted.getParameters(),
                     defaults = FlowFields::create(wanted.getPreset(), wanted.getDataTerm())->getParameters();
    bool hasEarlierDefaults = false;
    // The preset comes first, so past it both lists have the same keys.
    for (size_t i = 0; i < now.size(); ++i)
        if (now[i].key == "model")
            before[i] = now[i];
        else if (lineOf(before[i]) == lineOf(now[i]))
            continue;
        else if (isOfEarlierRelease && now[i].key != "preset" && now[i].key != "dataTerm" &&
                 lineOf(now[i]) == lineOf(defaults[i]))
            hasEarlierDefaults = true;
        else
            return {"'" + lineOf(before[i]) + "', not '" + lineOf(now[i]) + "'", {}, isOfFirstRelease};
    return {{}, hasEarlierDefaults ? std::optional(before) : std::nullopt, isOfFirstRelease};
}

} // namespace flowfields::io

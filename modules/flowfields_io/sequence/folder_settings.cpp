#include "folder_settings.hpp"

#include <algorithm>

namespace tools {
namespace {

using Parameter = FlowFields::Parameter;

/// A default of the first release that has changed since. An empty name stands for all.
struct EarlierDefault
{
    std::string_view preset, dataTerm, line;
};

constexpr EarlierDefault kFirstReleaseDefaults[] = {
    {"basic", "", "refinement: opencv"},          {"original", "", "refinement: opencv"},
    {"basic", "", "refinementIterations: 6"},     {"original", "", "refinementIterations: 6"},
    {"basic", "sift-flow", "seedPatchRadius: 8"}, {"original", "sift-flow", "seedPatchRadius: 8"}};

/// Such as "cellSize: 3".
std::string lineOf(const Parameter& parameter)
{
    const char* number = parameter.kind == Parameter::REAL ? "%.9g" : "%.0f";
    return parameter.key + ": " +
           (parameter.kind == Parameter::TEXT ? parameter.text : cv::format(number, parameter.number));
}

bool wasDefault(const Parameter& parameter, const Parameters& all)
{
    return std::any_of(
        std::begin(kFirstReleaseDefaults), std::end(kFirstReleaseDefaults), [&](const EarlierDefault& row) {
            return (row.preset.empty() || row.preset == findParameter(all, "preset")->text) &&
                   (row.dataTerm.empty() || row.dataTerm == findParameter(all, "dataTerm")->text) &&
                   row.line == lineOf(parameter);
        });
}

} // namespace

SettingsComparison compareSettings(const Path& record, const FlowFields& wanted)
{
    Parameters recorded = readParameterFile(record);
    // Every later release writes this key.
    const bool isOfFirstRelease = findParameter(recorded, "dropStripes") == nullptr;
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
    for (size_t i = 0; i < now.size(); ++i)
        if (now[i].key == "model")
            before[i] = now[i];
        else if (lineOf(before[i]) == lineOf(now[i]))
            continue;
        else if (isOfFirstRelease && lineOf(now[i]) == lineOf(defaults[i]) && wasDefault(before[i], before))
            hasEarlierDefaults = true;
        else
            return {"'" + lineOf(before[i]) + "', not '" + lineOf(now[i]) + "'", {}};
    return {{}, hasEarlierDefaults ? std::optional(before) : std::nullopt};
}

} // namespace tools

#include "folder_settings.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace tools {
namespace {

using Parameter = FlowFields::Parameter;

/// The releases by what their records lack.
enum Release
{
    kFirstRelease = 1,
    kSecondRelease = 2,
    /// And all after it.
    kThirdRelease = 4
};

/// A default that has changed since. An empty name stands for all.
struct EarlierDefault
{
    /// The releases that had it, as bits.
    int releases;
    std::string_view preset, dataTerm, line;
};

constexpr EarlierDefault kEarlierDefaults[] = {
    {kThirdRelease, "realtime", "", "pyramidLevel: 2"},
    {kThirdRelease, "accurate", "", "searchPasses: 4"},
    {kThirdRelease, "ultrafast", "", "coarserLevels: 1"},
    {kFirstRelease | kSecondRelease, "accurate", "compact", "search: paper"},
    {kFirstRelease | kSecondRelease, "accurate", "compact", "interpolation: geodesic"},
    {kFirstRelease | kSecondRelease, "accurate", "compact", "rematchPasses: 1"},
    {kFirstRelease | kSecondRelease, "accurate", "compact", "refinementIterations: 6"},
    {kFirstRelease | kSecondRelease, "ultrafast", "compact", "search: paper"},
    {kFirstRelease | kSecondRelease, "ultrafast", "compact", "interpolation: geodesic-fast"},
    {kSecondRelease, "ultrafast", "compact", "refinementIterations: 5"},
    {kFirstRelease, "ultrafast", "compact", "refinementIterations: 4"},
    {kFirstRelease, "ultrafast", "compact", "minRegionSize: 60"},
    {kFirstRelease, "ultrafast", "compact", "consistencyThreshold: 0.7"},
    {kFirstRelease, "basic", "", "refinement: opencv"},
    {kFirstRelease, "original", "", "refinement: opencv"},
    {kFirstRelease, "basic", "", "refinementIterations: 6"},
    {kFirstRelease, "original", "", "refinementIterations: 6"},
    {kFirstRelease, "basic", "sift-flow", "seedPatchRadius: 8"},
    {kFirstRelease, "original", "sift-flow", "seedPatchRadius: 8"}};

Release releaseOf(const Parameters& recorded)
{
    return !findParameter(recorded, "dropStripes") ? kFirstRelease
           : !findParameter(recorded, "search")    ? kSecondRelease
                                                   : kThirdRelease;
}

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

bool wasDefault(const Parameter& parameter, const Parameters& all, Release release)
{
    return std::any_of(
        std::begin(kEarlierDefaults), std::end(kEarlierDefaults), [&](const EarlierDefault& row) {
            return (row.releases & release) &&
                   (row.preset.empty() || row.preset == findParameter(all, "preset")->text) &&
                   (row.dataTerm.empty() || row.dataTerm == findParameter(all, "dataTerm")->text) &&
                   row.line == lineOf(parameter);
        });
}

} // namespace

SettingsComparison compareSettings(const Path& record, const FlowFields& wanted)
{
    Parameters recorded = readParameterFile(record);
    const Release release = releaseOf(recorded);
    const bool isOfFirstRelease = release == kFirstRelease;
    recorded.erase(
        std::remove_if(recorded.begin(), recorded.end(), [](const Parameter& p) { return p.key == "model"; }),
        recorded.end());
    // Through an object, which gives the keys that the record lacks their defaults.
    const cv::Ptr<FlowFields> earlier = FlowFields::create();
    applyParameters(recorded, record, *earlier);

    Parameters before = earlier->getParameters();
    const Parameters now = wanted.getParameters(),
                     defaults = FlowFields::create(wanted.getPreset(), wanted.getDataTerm())->getParameters();
    // Loading a record may migrate a value that the same command still asks for.
    const auto isAsRecorded = [&](const Parameter& parameter) {
        const Parameter* raw = findParameter(recorded, parameter.key);
        return raw && lineOf(*raw) == lineOf(parameter);
    };
    bool hasEarlierDefaults = false;
    for (size_t i = 0; i < now.size(); ++i)
        if (now[i].key == "model")
            before[i] = now[i];
        else if (lineOf(before[i]) == lineOf(now[i]))
            continue;
        else if (isAsRecorded(now[i]) ||
                 (lineOf(now[i]) == lineOf(defaults[i]) && wasDefault(before[i], before, release)))
            hasEarlierDefaults = true;
        else
            return {"'" + lineOf(before[i]) + "', not '" + lineOf(now[i]) + "'", {}, isOfFirstRelease};
    return {{}, hasEarlierDefaults ? std::optional(before) : std::nullopt, isOfFirstRelease};
}

} // namespace tools

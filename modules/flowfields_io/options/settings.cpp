#include "settings.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace flowfields::io {
namespace {

/// Keys may be written in any case, and with _ or - between their words.
bool hasKey(const Parameters& parameters, const std::string& key)
{
    const auto plain = [](std::string text) {
        text.erase(std::remove_if(text.begin(), text.end(), [](char c) { return c == '_' || c == '-'; }),
                   text.end());
        return cv::toLowerCase(text);
    };
    return std::any_of(parameters.begin(), parameters.end(),
                       [&](const auto& p) { return plain(p.key) == plain(key); });
}

/// Whether one of the parameters is among those of a preset, and not among those of the other.
bool namesOnly(const Parameters& parameters, int preset, int other)
{
    const Parameters own = FlowFields::create(preset)->getParameters(),
                     others = FlowFields::create(other)->getParameters();
    return std::any_of(own.begin(), own.end(), [&](const auto& p) {
        return !findParameter(others, p.key) && hasKey(parameters, p.key);
    });
}

bool namesOurMethod(const Parameters& parameters)
{
    return namesOnly(parameters, FlowFields::PRESET_ACCURATE, FlowFields::PRESET_PLUS_FAST);
}

bool namesPaperMethod(const Parameters& parameters)
{
    // Every preset has these, but they change the dense flow in the paper's alone.
    constexpr std::array kKeys = {"dataTerm",      "consistencyChecks",   "consistencyThreshold",
                                  "minRegionSize", "dropAllSmallRegions", "minMotionEvidence",
                                  "cellSize",      "minCellSurvivors",    "regionFlowStep",
                                  "medianRadius"};
    return !namesOurMethod(parameters) &&
           (namesOnly(parameters, FlowFields::PRESET_PLUS_FAST, FlowFields::PRESET_ACCURATE) ||
            std::any_of(kKeys.begin(), kKeys.end(),
                        [&](const char* key) { return hasKey(parameters, key); }));
}

FlowFields::Parameter textParameter(const std::string& key, const std::string& text)
{
    return {key, FlowFields::Parameter::TEXT, 0, text, {}, {}};
}

/// Such as "cellSize: 3".
std::string lineOf(const FlowFields::Parameter& parameter)
{
    if (parameter.kind == FlowFields::Parameter::TEXT)
        return parameter.key + ": " + parameter.text;
    // The shortest text that no other value has.
    std::array<char, 32> digits = {};
    if (parameter.kind == FlowFields::Parameter::REAL)
        std::to_chars(digits.data(), &digits.back(), static_cast<float>(parameter.number));
    else
        std::to_chars(digits.data(), &digits.back(), static_cast<int>(parameter.number));
    return parameter.key + ": " + digits.data();
}

} // namespace

const FlowFields::Parameter* findParameter(const Parameters& parameters, const std::string& key)
{
    const auto found =
        std::find_if(parameters.begin(), parameters.end(), [&](const auto& p) { return p.key == key; });
    return found == parameters.end() ? nullptr : &*found;
}

std::vector<std::string> namesOf(const std::string& key)
{
    return findParameter(FlowFields::create()->getParameters(), key)->names;
}

Parameters readParameterFile(const Path& path)
{
    Parameters parameters;
    try
    {
        parameters = FlowFields::loadParameters(path.string());
    }
    catch (const cv::Exception& error)
    {
        throw FileError(error.err);
    }
    if (parameters.empty())
        throw FileError(path, "it holds no parameters");
    return parameters;
}

std::string parameterText(const FlowFields& algorithm, const std::string& extension)
{
    cv::FileStorage storage(extension, cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    storage << algorithm.getDefaultName() << "{";
    algorithm.write(storage);
    storage << "}";
    return storage.releaseAndGetString();
}

Settings::Settings(const std::string& preset, const std::string& dataTerm, const Path& parameters)
{
    const std::vector<std::string> presets = namesOf("preset"), dataTerms = namesOf("dataTerm");
    const int dataTermValue = dataTerm.empty()
                                  ? FlowFields::DATA_DEFAULT
                                  : static_cast<int>(indexOfName(dataTerm, dataTerms, "data term"));
    const bool isPapersTerm =
        dataTermValue != FlowFields::DATA_DEFAULT && dataTermValue != FlowFields::DATA_COMPACT;
    const int presetValue = !preset.empty() ? static_cast<int>(indexOfName(preset, presets, "preset"))
                            : isPapersTerm  ? FlowFields::PRESET_PLUS_FAST
                                            : FlowFields::PRESET_ACCURATE;
    try
    {
        object = FlowFields::create(presetValue, dataTermValue);
    }
    catch (const cv::Exception& error)
    {
        throw UsageError(error.err);
    }
    isPresetImplied = preset.empty();
    if (!preset.empty() || isPapersTerm)
        named.push_back(textParameter("preset", presets[presetValue]));
    if (dataTermValue != FlowFields::DATA_DEFAULT)
        named.push_back(textParameter("dataTerm", dataTerms[dataTermValue]));
    if (parameters.empty())
        return;
    try
    {
        set(readParameterFile(parameters));
    }
    catch (const cv::Exception& error)
    {
        throw FileError(parameters, error.err);
    }
    if (!preset.empty() && object->getPreset() != presetValue)
        throw FileError(parameters, "it is for the preset " + presets[object->getPreset()] + ", not " +
                                        preset + ": leave out one of the two");
    if (dataTermValue != FlowFields::DATA_DEFAULT && object->getDataTerm() != dataTermValue)
        throw FileError(parameters, "it is for the data term " + dataTerms[object->getDataTerm()] + ", not " +
                                        dataTerm + ": leave out one of the two");
}

Settings Settings::clone() const
{
    Settings copy = *this;
    copy.object = object->clone();
    return copy;
}

void Settings::set(const Parameters& parameters)
{
    Parameters all = parameters;
    std::copy_if(named.begin(), named.end(), std::back_inserter(all),
                 [&](const auto& earlier) { return !hasKey(parameters, earlier.key); });
    const bool choosesPlusFast = !hasKey(all, "preset") && namesPaperMethod(all);
    if (choosesPlusFast)
        all.push_back(textParameter("preset", "plus-fast"));
    object->setParameters(choosesPlusFast ? all : parameters);
    named = all;
    isPresetImplied = choosesPlusFast || (isPresetImplied && !hasKey(parameters, "preset"));
}

std::optional<std::string> Settings::continueRecord(const Path& record)
{
    Parameters values = readParameterFile(record);
    for (FlowFields::Parameter& value : values)
        if (value.key == "model" && !object->getModel().empty())
            value.text = object->getModel();
    const cv::Ptr<FlowFields> earlier = FlowFields::create();
    try
    {
        earlier->setParameters(values);
    }
    catch (const cv::Exception& error)
    {
        throw FileError(record, error.err);
    }
    const Parameters recorded = earlier->getParameters(), own = object->getParameters();
    for (const FlowFields::Parameter& parameter : own)
        if (hasKey(named, parameter.key) && (parameter.key != "preset" || !isPresetImplied))
        {
            // Only the other method lacks a key.
            const std::string key = findParameter(recorded, parameter.key) ? parameter.key : "preset";
            const std::string before = lineOf(*findParameter(recorded, key)),
                              now = lineOf(*findParameter(own, key));
            if (before != now)
                return cv::format("'%s', not '%s'", before.c_str(), now.c_str());
        }
    object = earlier;
    named = recorded;
    isPresetImplied = false;
    return {};
}

} // namespace flowfields::io

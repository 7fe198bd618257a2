#include "settings.hpp"

#include <algorithm>
#include <array>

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

Parameters withPlusFast(Parameters parameters)
{
    parameters.push_back({"preset", FlowFields::Parameter::TEXT, 0, "plus-fast", {}, {}});
    return parameters;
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

void applyParameters(const Parameters& parameters, const Path& origin, FlowFields& algorithm)
{
    try
    {
        algorithm.setParameters(parameters);
    }
    catch (const cv::Exception& error)
    {
        throw FileError(origin, error.err);
    }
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
    if (preset.empty() && dataTermValue == FlowFields::DATA_DEFAULT)
        withoutPreset.emplace();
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
    if (!withoutPreset || hasKey(parameters, "preset"))
    {
        object->setParameters(parameters);
        withoutPreset.reset();
        return;
    }
    Parameters all = parameters;
    std::copy_if(withoutPreset->begin(), withoutPreset->end(), std::back_inserter(all),
                 [&](const auto& earlier) { return !hasKey(parameters, earlier.key); });
    if (namesPaperMethod(all))
        return set(withPlusFast(all));
    object->setParameters(parameters);
    withoutPreset = all;
}

void Settings::continueRecord(const Path& record)
{
    if (std::error_code error; !withoutPreset || !exists(record, error))
        return;
    const Parameters recorded = readParameterFile(record);
    const FlowFields::Parameter* preset = findParameter(recorded, "preset");
    if (preset && preset->text == "plus-fast" && !namesOurMethod(*withoutPreset))
        set(withPlusFast(*withoutPreset));
}

} // namespace flowfields::io

#include "settings.hpp"

#include <algorithm>

namespace flowfields::io {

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

cv::Ptr<FlowFields> createFlowFields(const std::string& preset, const std::string& dataTerm,
                                     const Path& parameters)
{
    const std::vector<std::string> presets = namesOf("preset"), dataTerms = namesOf("dataTerm");
    const int presetValue = preset.empty() ? FlowFields::PRESET_PLUS_FAST
                                           : static_cast<int>(indexOfName(preset, presets, "preset"));
    const int dataTermValue = dataTerm.empty()
                                  ? FlowFields::DATA_DEFAULT
                                  : static_cast<int>(indexOfName(dataTerm, dataTerms, "data term"));
    cv::Ptr<FlowFields> algorithm;
    try
    {
        algorithm = FlowFields::create(presetValue, dataTermValue);
    }
    catch (const cv::Exception& error)
    {
        throw UsageError(error.err);
    }
    if (parameters.empty())
        return algorithm;
    applyParameters(readParameterFile(parameters), parameters, *algorithm);
    if (!preset.empty() && algorithm->getPreset() != presetValue)
        throw FileError(parameters, "it is for the preset " + presets[algorithm->getPreset()] + ", not " +
                                        preset + ": leave out one of the two");
    if (dataTermValue != FlowFields::DATA_DEFAULT && algorithm->getDataTerm() != dataTermValue)
        throw FileError(parameters, "it is for the data term " + dataTerms[algorithm->getDataTerm()] +
                                        ", not " + dataTerm + ": leave out one of the two");
    return algorithm;
}

} // namespace flowfields::io

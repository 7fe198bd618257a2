// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "migration.hpp"

#include <algorithm>

namespace cv::flowfields {
namespace {

using Parameter = FlowFields::Parameter;

constexpr const char* kRetiredKeys[] = {"search", "useLevels", "rematchPasses"};

bool hasKey(const Parameter& parameter, const std::string& key)
{
    return plainName(parameter.key) == plainName(key);
}

/// Null if the key is absent.
const Parameter* findKey(const Parameters& parameters, const std::string& key)
{
    const auto found = std::find_if(parameters.begin(), parameters.end(),
                                    [&](const Parameter& p) { return hasKey(p, key); });
    return found == parameters.end() ? nullptr : &*found;
}

/// Of an enumeration, which a file gives by its name or its number.
int enumeratorOf(const Parameter* parameter, const Names& names, int fallback)
{
    if (!parameter)
        return fallback;
    const std::optional<double> number = numberIn(*parameter);
    const int value = number ? saturate_cast<int>(*number) : names.valueOf(parameter->text);
    names.check(value);
    return value;
}

/// The keys whose values were chosen for stages that the preset does not have any more.
std::vector<std::string> keysOfMixture(const Parameters& stored, int preset)
{
    Names interpolations = interpolationNames();
    const int learnedFit = static_cast<int>(interpolations.names.size());
    interpolations.names.emplace_back("learned-fit");
    const int interpolation = enumeratorOf(findKey(stored, "interpolation"), interpolations, learnedFit),
              dataTerm = enumeratorOf(findKey(stored, "dataTerm"), dataTermNames(), FlowFields::DATA_DEFAULT);
    const bool isLearned = methodOf(preset) == Method::Learned,
               hasOtherTerm = dataTerm != FlowFields::DATA_DEFAULT &&
                              (dataTerm == FlowFields::DATA_COMPACT) != isLearned;

    std::vector<std::string> keys;
    if (interpolation == learnedFit)
        keys = {"interpolation"};
    if (hasOtherTerm)
        keys.insert(keys.end(), {"dataTerm", "searchRadius", "consistencyThreshold", "minRegionSize",
                                 "keypointSize", "dropStripes"});
    if (hasOtherTerm && preset == FlowFields::PRESET_REALTIME)
        keys.emplace_back("pyramidLevel");
    // Before there was a key `search`, our presets interpolated the matches of the paper's search.
    if (isLearned && (hasOtherTerm || (interpolation != learnedFit && !findKey(stored, "search"))))
        keys.insert(keys.end(), {"refinement", "refinementIterations"});
    return keys;
}

} // namespace

Parameters migratedParameters(const Parameters& stored, int version, int preset)
{
    preset = enumeratorOf(findKey(stored, "preset"), presetNames(), preset);
    const bool isLearned = methodOf(preset) == Method::Learned;
    std::vector<std::string> dropped = keysOfMixture(stored, preset);
    dropped.insert(dropped.end(), std::begin(kRetiredKeys), std::end(kRetiredKeys));
    for (const auto& [key, scope] : parameterScopes())
        if (!scope.includes(preset))
            dropped.push_back(key);
    // Our search had one backward field, whatever this said.
    if (isLearned)
        dropped.emplace_back("consistencyChecks");

    Parameters kept;
    for (const Parameter& parameter : stored)
        if (std::none_of(dropped.begin(), dropped.end(),
                         [&](const std::string& key) { return hasKey(parameter, key); }))
            kept.push_back(parameter);

    // useLevels stood for at least three coarser levels, unless a file of version 2 gave their number.
    constexpr double kLevelsOfUseLevels = 3;
    const Parameter* useLevels = findKey(stored, "useLevels");
    if (!isLearned || !(useLevels ? flagIn(*useLevels) == 1. : preset == FlowFields::PRESET_ACCURATE))
        return kept;
    if (!findKey(kept, "coarserLevels"))
        kept.push_back({"coarserLevels", Parameter::INTEGER, kLevelsOfUseLevels, {}, {}, {}});
    for (Parameter& parameter : kept)
        if (version == 1 && hasKey(parameter, "coarserLevels"))
            parameter.number = std::max(parameter.number, kLevelsOfUseLevels);
    return kept;
}

void checkNotRetired(const Parameter& parameter)
{
    for (const char* key : kRetiredKeys)
        if (hasKey(parameter, key))
            CV_Error_(Error::StsParseError, ("%s is no parameter since version 0.5, in which the preset "
                                             "alone chooses the method: remove it, "
                                             "or add 'formatVersion: 2' to have the file migrated",
                                             key));
}

} // namespace cv::flowfields

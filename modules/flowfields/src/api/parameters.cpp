// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "parameters.hpp"

#include "migration.hpp"
#include "names.hpp"
#include "parameter_table.hpp"
#include "presets.hpp"

#include <climits>
#include <map>
#include <optional>
#include <sstream>

namespace cv::flowfields {
namespace {

using Parameter = FlowFields::Parameter;
using ParametersByKey = std::map<String, Parameter>;

/// Raised when a stored file would otherwise change its meaning. Adding a key does not.
constexpr int kFormatVersion = 3;
constexpr const char* kAlgorithmName = "DenseOpticalFlow.FlowFields";

struct Limits
{
    Limits(double low_, double high_) : low(low_), high(high_) {}
    double low, high;
};

/// A model is checked when it is loaded.
struct AnyModel
{
};

/// Calls `visit(key, member, allowed, scope, description)` for each row of the table.
template <typename AnyOptions, typename Visit>
void forEachParameter(AnyOptions& options, const Visit& visit)
{
#define FLOWFIELDS_VISIT(Type, Name, member, allowed, scope, description)                                    \
    visit(keyOf(#Name), options.member, allowed, scope, description);
    FLOWFIELDS_PARAMETERS(FLOWFIELDS_VISIT)
#undef FLOWFIELDS_VISIT
}

void checkValue(const String& key, double value, Limits limits)
{
    if (!(value >= limits.low && value <= limits.high))
        CV_Error_(Error::StsOutOfRange,
                  ("%s is %g: use a value from %g to %g", key.c_str(), value, limits.low, limits.high));
}

void checkValue(const String&, int value, const Names& names)
{
    names.check(value);
}

void checkValue(const String&, const NetworkModel&, AnyModel) {}

template <typename Value>
Parameter describeValue(const String& key, Value value, Limits, const char* description)
{
    constexpr Parameter::Kind kKind = std::is_same_v<Value, bool>  ? Parameter::FLAG
                                      : std::is_same_v<Value, int> ? Parameter::INTEGER
                                                                   : Parameter::REAL;
    return {key, kKind, static_cast<double>(value), {}, description, {}};
}

Parameter describeValue(const String& key, int value, const Names& names, const char* description)
{
    return {key, Parameter::TEXT, 0, names.names[value], description, names.names};
}

Parameter describeValue(const String& key, const NetworkModel& model, AnyModel, const char* description)
{
    return {key, Parameter::TEXT, 0, model.path, description, {}};
}

template <typename Value>
void takeValue(const Parameter& given, Value& value, Limits limits)
{
    constexpr bool kIsFlag = std::is_same_v<Value, bool>;
    const std::optional<double> parsed = kIsFlag ? flagIn(given) : numberIn(given);
    if (!parsed)
        CV_Error_(Error::StsParseError, ("%s is '%s': use %s", given.key.c_str(), given.text.c_str(),
                                         kIsFlag ? "0 or 1" : "a number such as 2 or 1.5"));
    const double number = *parsed;
    const bool isRounded = !std::is_integral_v<Value> && std::abs(number) < FLT_MAX;
    checkValue(given.key, isRounded ? static_cast<float>(number) : number, limits);
    if (std::is_integral_v<Value> && number != std::floor(number))
        CV_Error_(Error::StsParseError, ("%s is %g: use a whole number", given.key.c_str(), number));
    value = static_cast<Value>(number);
}

void takeValue(const Parameter& given, int& value, const Names& names)
{
    if (!numberIn(given))
        value = names.valueOf(given.text);
    else if (given.kind == Parameter::INTEGER || given.kind == Parameter::TEXT)
        takeValue(given, value, Limits(INT_MIN, INT_MAX));
    else
        CV_Error_(Error::StsParseError,
                  ("%s is not a name: use one of %s", given.key.c_str(), names.list().c_str()));
    names.check(value);
}

void takeValue(const Parameter& given, NetworkModel& model, AnyModel)
{
    if (given.kind != Parameter::TEXT)
        CV_Error_(Error::StsParseError, ("%s is not a path: name an ONNX file", given.key.c_str()));
    assign(model, given.text);
}

/// Whether the key is there.
template <typename Value, typename Allowed>
bool takeIfGiven(const ParametersByKey& given, const String& key, Value& value, const Allowed& allowed)
{
    const auto found = given.find(key);
    if (found != given.end())
        takeValue(found->second, value, allowed);
    return found != given.end();
}

/// Returns the format's version. A file of another algorithm or of a later format is named as that, and not
/// by its first unknown key.
int checkedVersion(const Parameters& parameters)
{
    int version = kFormatVersion;
    for (const Parameter& given : parameters)
        if (plainName(given.key) == "formatversion")
            takeValue(given, version, Limits(1, INT_MAX));
        else if (plainName(given.key) == "name" && given.text != kAlgorithmName)
            CV_Error_(Error::StsParseError,
                      ("the parameters are for '%s': pass those of %s", given.text.c_str(), kAlgorithmName));
    if (version > kFormatVersion)
        CV_Error_(Error::StsParseError,
                  ("formatVersion is %d but this release reads up to %d: use a newer release", version,
                   kFormatVersion));
    return version;
}

ParametersByKey byKnownKey(const Parameters& parameters)
{
    Names keys{"parameter", {"name", "formatVersion", "preset", "dataTerm"}};
    for (const auto& [key, scope] : parameterScopes())
        keys.names.push_back(key);
    ParametersByKey given;
    for (const Parameter& parameter : parameters)
    {
        checkNotRetired(parameter);
        if (!given.emplace(keys.names[keys.valueOf(parameter.key)], parameter).second)
            CV_Error_(Error::StsParseError, ("%s is given twice: remove one", parameter.key.c_str()));
    }
    return given;
}

Options startingOptions(const ParametersByKey& given, const Options& options)
{
    int preset = options.preset;
    const bool hasPreset = takeIfGiven(given, "preset", preset, presetNames());
    int dataTerm = preset == options.preset ? options.paper.features.dataTerm : FlowFields::DATA_DEFAULT;
    if (!takeIfGiven(given, "dataTerm", dataTerm, dataTermNames()) && !hasPreset)
        return options;
    Options start = presetOptions(preset, dataTerm);
    start.paper.features.extractor = options.paper.features.extractor;
    start.paper.interpolation.interpolator = options.paper.interpolation.interpolator;
    start.edgeMap = options.edgeMap;
    return start;
}

} // namespace

std::optional<double> numberIn(const Parameter& given)
{
    if (given.kind != Parameter::TEXT)
        return given.number;
    std::istringstream digits(given.text);
    digits.imbue(std::locale::classic());
    double number = 0;
    return digits >> number && (digits >> std::ws).eof() ? std::optional(number) : std::nullopt;
}

std::optional<double> flagIn(const Parameter& given)
{
    const std::string word = plainName(given.text);
    return word == "true" || word == "yes" || word == "on"    ? std::optional(1.)
           : word == "false" || word == "no" || word == "off" ? std::optional(0.)
                                                              : numberIn(given);
}

void checkParameters(const Options& options)
{
    forEachParameter(options, [](const String& key, const auto& value, const auto& allowed, const Scope&,
                                 const char*) { checkValue(key, value, allowed); });
    if (options.paper.features.extractor)
        paperOnly("").check("a descriptor extractor", options.preset);
    if (options.paper.interpolation.interpolator)
        paperOnly("").check("an interpolator", options.preset);
    if (options.paper.features.model.bytes && options.paper.features.dataTerm != FlowFields::DATA_CNN)
        CV_Error_(Error::StsBadArg, ("a model is set but the data term is %s: choose the data term cnn",
                                     dataTermNames().names[options.paper.features.dataTerm].c_str()));
}

Parameters parametersOf(const Options& options)
{
    Parameters all = {
        describeValue("preset", options.preset, presetNames(),
                      "The preset that the parameters started from."),
        describeValue("dataTerm", options.paper.features.dataTerm, dataTermNames(), "The data term in use.")};
    forEachParameter(options, [&](const String& key, const auto& value, const auto& allowed,
                                  const Scope& scope, const char* description) {
        if (scope.includes(options.preset))
            all.push_back(describeValue(key, value, allowed, description));
    });
    return all;
}

std::map<String, Scope> parameterScopes()
{
    std::map<String, Scope> scopes;
    const Options any;
    forEachParameter(any, [&](const String& key, const auto&, const auto&, const Scope& scope, const char*) {
        scopes[key] = scope;
    });
    return scopes;
}

Options withParameters(const Options& options, const Parameters& parameters)
{
    const int version = checkedVersion(parameters);
    const ParametersByKey given = byKnownKey(
        version < kFormatVersion ? migratedParameters(parameters, version, options.preset) : parameters);
    Options result = startingOptions(given, options);
    forEachParameter(
        result, [&](const String& key, auto& value, const auto& allowed, const Scope& scope, const char*) {
            if (given.count(key))
                scope.check(key, result.preset);
            takeIfGiven(given, key, value, allowed);
        });
    return result;
}

void writeParameters(const Options& options, FileStorage& storage)
{
    storage << "name" << kAlgorithmName << "formatVersion" << kFormatVersion;
    for (const Parameter& parameter : parametersOf(options))
        if (parameter.kind == Parameter::TEXT)
            storage.write(parameter.key, parameter.text);
        else if (parameter.kind == Parameter::REAL)
            storage << parameter.key << static_cast<float>(parameter.number);
        else
            storage << parameter.key << static_cast<int>(parameter.number);
}

Parameters parametersIn(const FileNode& node)
{
    if (!node.isMap())
        CV_Error(Error::StsParseError, "the node holds no parameters: pass a map of names and values");
    Parameters parameters;
    for (const FileNode& value : node)
        if (value.isString())
            parameters.push_back({value.name(), Parameter::TEXT, 0, value.string(), {}, {}});
        else if (value.isInt() || value.isReal())
            parameters.push_back({value.name(),
                                  value.isInt() ? Parameter::INTEGER : Parameter::REAL,
                                  value.real(),
                                  {},
                                  {},
                                  {}});
        else
            CV_Error_(Error::StsParseError,
                      ("%s has no single value: give it a number or a name", value.name().c_str()));
    return parameters;
}

} // namespace cv::flowfields

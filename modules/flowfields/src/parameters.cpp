#include "parameters.hpp"

#include "names.hpp"

#include <climits>
#include <set>

namespace cv::flowfields {
namespace {

/// Raised when a stored file would otherwise change its meaning. Adding a key does not.
constexpr int kFormatVersion = 1;
constexpr const char* kAlgorithmName = "DenseOpticalFlow.FlowFields";

struct Limits
{
    double low, high;
};

/// A model is checked when it is loaded.
struct AnyModel
{
};

/// Calls `visit(name, member, allowed)` for each parameter. `allowed` is its Limits, its Names or AnyModel.
template <typename AnyOptions, typename Visit>
void forEachParameter(AnyOptions& o, const Visit& visit)
{
    visit("pyramidLevel", o.pyramidLevel, Limits{0, 4});
    visit("coarsestScale", o.schedule.coarsestScale, Limits{-1, 10});
    visit("finestScale", o.schedule.finestScale, Limits{0, 10});
    visit("useSubScales", o.schedule.subScales, Limits{0, 1});
    visit("searchRadius", o.schedule.searchRadius, Limits{0, 64});
    visit("wideSearchFactor", o.schedule.wideSearchFactor, Limits{1, 16});
    visit("wideIterations", o.schedule.wideIterations, Limits{0, 100});
    visit("iterations", o.schedule.iterations, Limits{1, 100});
    visit("finestWideIterations", o.schedule.finestWideIterations, Limits{0, 100});
    visit("finestIterations", o.schedule.finestIterations, Limits{1, 100});
    visit("randomSeed", o.schedule.randomSeed, Limits{INT_MIN, INT_MAX});
    visit("leafSize", o.seeds.leafSize, Limits{1, 256});
    visit("treeStep", o.seeds.treeStep, Limits{1, 64});
    visit("seedPatchRadius", o.seeds.patchRadius, Limits{1, 32});
    visit("useInitialFlow", o.useInitialFlow, Limits{0, 1});
    visit("patchRadius", o.cost.patchRadius, Limits{1, 32});
    visit("secondPatchRadius", o.cost.secondPatchRadius, Limits{1, 32});
    visit("scaleSpace", o.features.scaleSpace, scaleSpaceNames());
    // cv::SIFT overruns a buffer on smaller keypoints.
    visit("keypointSize", o.features.keypointSize, Limits{1.125, 64});
    visit("model", o.features.model, AnyModel());
    visit("medianRadius", o.medianRadius, Limits{0, 16});
    visit("consistencyChecks", o.consistency.checks, Limits{1, 2});
    visit("consistencyThreshold", o.consistency.threshold, Limits{0.01f, 1e4});
    visit("minRegionSize", o.regions.minRegionSize, Limits{0, 1e5});
    visit("regionFlowStep", o.regions.maxFlowStep, Limits{0.01f, 1e4});
    visit("cellSize", o.sparsify.cellSize, Limits{1, 256});
    visit("minCellSurvivors", o.sparsify.minSurvivors, Limits{1, 65536});
    visit("interpolation", o.interpolation.method, interpolationNames());
    visit("rematchPasses", o.interpolation.rematchPasses, Limits{0, 10});
    visit("refinement", o.refinement.method, refinementNames());
    visit("refinementIterations", o.refinement.iterations, Limits{0, 100});
    visit("maxMegapixels", o.maxMegapixels, Limits{1e-6f, 1000});
}

void checkValue(const char* name, double value, Limits limits)
{
    if (!(value >= limits.low && value <= limits.high))
        CV_Error_(Error::StsOutOfRange,
                  ("%s is %g: use a value from %g to %g", name, value, limits.low, limits.high));
}

void checkValue(const char*, int value, const Names& names)
{
    names.check(value);
}

void checkValue(const char*, const NetworkModel&, AnyModel) {}

template <typename Value>
void writeValue(FileStorage& storage, const char* name, Value value, Limits)
{
    // The unary plus turns a bool into the int that FileStorage reads back.
    storage << name << +value;
}

void writeValue(FileStorage& storage, const char* name, int value, const Names& names)
{
    storage << name << names.names[value];
}

void writeValue(FileStorage& storage, const char* name, const NetworkModel& model, AnyModel)
{
    storage.write(name, model.path);
}

template <typename Value>
void readValue(const FileNode& node, const char* name, Value& value, Limits limits)
{
    constexpr bool kIsFlag = std::is_same_v<Value, bool>;
    const std::string text = node.isString() ? node.string() : "";
    const bool isWord = kIsFlag && (text == "true" || text == "false");
    if (!isWord && !node.isInt() && !node.isReal())
        CV_Error_(Error::StsParseError,
                  ("%s is '%s': use %s", name, node.isString() ? text.c_str() : "not a value",
                   kIsFlag ? "0 or 1" : "a number such as 2 or 1.5"));
    const double number = isWord ? static_cast<double>(text == "true") : node.real();
    checkValue(name, std::is_integral_v<Value> ? number : static_cast<float>(number), limits);
    if (std::is_integral_v<Value> && number != std::floor(number))
        CV_Error_(Error::StsParseError, ("%s is %g: use a whole number", name, number));
    value = static_cast<Value>(number);
}

void readValue(const FileNode& node, const char* name, int& value, const Names& names)
{
    if (!node.isString() && !node.isInt())
        CV_Error_(Error::StsParseError, ("%s is not a name: use one of %s", name, names.list().c_str()));
    value = node.isString() ? names.valueOf(node.string()) : static_cast<int>(node);
    names.check(value);
}

void readValue(const FileNode& node, const char* name, NetworkModel& model, AnyModel)
{
    if (!node.isString())
        CV_Error_(Error::StsParseError, ("%s is not a path: name an ONNX file", name));
    model = loadNetworkModel(node.string());
}

void checkHeader(const FileNode& node)
{
    if (!node.isMap())
        CV_Error(Error::StsParseError, "the node holds no parameters: pass a map of names and values");
    if (const FileNode name = node["name"]; !name.empty() && name.string() != kAlgorithmName)
        CV_Error_(Error::StsParseError,
                  ("the parameters are for '%s': pass those of %s", name.string().c_str(), kAlgorithmName));
    int version = kFormatVersion;
    if (const FileNode stored = node["formatVersion"]; !stored.empty())
        readValue(stored, "formatVersion", version, Limits{1, INT_MAX});
    if (version > kFormatVersion)
        CV_Error_(Error::StsParseError,
                  ("formatVersion is %d but this release reads up to %d: use a newer release", version,
                   kFormatVersion));
}

void checkKeys(const FileNode& node, const Options& options)
{
    Names keys{"parameter", {"name", "formatVersion", "preset", "dataTerm"}};
    forEachParameter(options,
                     [&](const char* name, const auto&, const auto&) { keys.names.emplace_back(name); });
    std::set<int> seen;
    for (const String& key : node.keys())
        if (!seen.insert(keys.valueOf(key)).second)
            CV_Error_(Error::StsParseError, ("%s is given twice: remove one", key.c_str()));
}

Options startingOptions(const FileNode& node, const Options& options)
{
    const FileNode presetNode = node["preset"], dataTermNode = node["dataTerm"];
    int preset = options.preset, dataTerm = options.features.dataTerm;
    if (!presetNode.empty())
        readValue(presetNode, "preset", preset, presetNames());
    if (!dataTermNode.empty())
        readValue(dataTermNode, "dataTerm", dataTerm, dataTermNames());
    else if (preset != options.preset)
        dataTerm = FlowFields::DATA_DEFAULT;
    if (presetNode.empty() && dataTermNode.empty())
        return options;
    Options start = presetOptions(preset, dataTerm);
    start.features.extractor = options.features.extractor;
    start.interpolation.interpolator = options.interpolation.interpolator;
    start.interpolation.edgeMap = options.interpolation.edgeMap;
    return start;
}

} // namespace

void checkParameters(const Options& options)
{
    forEachParameter(options, [](const char* name, const auto& value, const auto& allowed) {
        checkValue(name, value, allowed);
    });
    if (options.features.model.bytes && options.features.dataTerm != FlowFields::DATA_CNN)
        CV_Error_(Error::StsBadArg, ("a model is set but the data term is %s: choose the data term cnn",
                                     dataTermNames().names[options.features.dataTerm].c_str()));
}

void writeParameters(const Options& options, FileStorage& storage)
{
    storage << "name" << kAlgorithmName << "formatVersion" << kFormatVersion;
    writeValue(storage, "preset", options.preset, presetNames());
    writeValue(storage, "dataTerm", options.features.dataTerm, dataTermNames());
    forEachParameter(options, [&](const char* name, const auto& value, const auto& allowed) {
        writeValue(storage, name, value, allowed);
    });
}

Options readParameters(const FileNode& node, const Options& options)
{
    checkHeader(node);
    checkKeys(node, options);
    Options result = startingOptions(node, options);
    forEachParameter(result, [&](const char* name, auto& value, const auto& allowed) {
        if (const FileNode stored = node[name]; !stored.empty())
            readValue(stored, name, value, allowed);
    });
    return result;
}

} // namespace cv::flowfields

// Scores our presets and OpenCV's methods against ground truth, in one run.
#include "datasets.hpp"
#include "flowfields_cli/arguments.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/views/flow_view.hpp"
#include "methods.hpp"
#include "metrics.hpp"
#include "plot.hpp"
#include "ranking.hpp"
#include "scenes.hpp"
#include "trial_weights.hpp"

#include <iostream>
#include <optional>

namespace flowfields::io {
namespace {

constexpr const char* kDefaultMethods =
    "basic,original,plus,plus-fast,plus-fast-x2,accurate,ultrafast,realtime,dis-medium,deepflow,rlof";

/// One method's figures on one pair. A figure is missing if it was not asked for, or if the pair lacks what
/// it needs.
using Measured = std::optional<double>;
struct Score
{
    Measured endpoint, visibleEndpoint, outliers, fieldWithin3, seconds, sparsification, occlusionAuc,
        calibration;
};

/// The measures give NaN where they have no pixel to measure.
Measured ifDefined(double value)
{
    return std::isnan(value) ? Measured() : value;
}

std::vector<double> valuesOf(const std::vector<Score>& scores, Measured Score::*figure)
{
    std::vector<double> values;
    for (const Score& score : scores)
        if (score.*figure)
            values.push_back(*(score.*figure));
    return values;
}

void printRow(const std::string& label, const std::vector<Score>& scores, bool withConfidence)
{
    const auto mean = [&](Measured Score::*figure) { return arithmeticMean(valuesOf(scores, figure)); };
    const auto column = [](int decimals, double value) {
        return std::isnan(value) ? cv::format("%9s", "-") : cv::format("%9.*f", decimals, value);
    };
    std::cout << cv::format("  %-34s", label.c_str()) << column(3, mean(&Score::endpoint))
              << column(3, geometricMean(valuesOf(scores, &Score::endpoint)))
              << column(3, mean(&Score::visibleEndpoint)) << column(2, mean(&Score::outliers))
              << column(2, mean(&Score::fieldWithin3)) << column(3, mean(&Score::seconds));
    if (withConfidence)
        std::cout << column(3, mean(&Score::sparsification)) << column(3, mean(&Score::occlusionAuc))
                  << column(3, mean(&Score::calibration));
    std::cout << std::endl;
}

/// Ours have their own. OpenCV's methods get a forward-backward check.
cv::Mat1f confidenceOf(const Method& method, const cv::Mat& first, const cv::Mat& second, const cv::Mat& flow)
{
    cv::Mat other, confidence;
    if (method.ours())
    {
        method.ours()->calcWithConfidence(first, second, other, confidence);
        return confidence;
    }
    method.algorithm->calc(second, first, other);
    return roundTripConfidence(flow, other);
}

void writeErrorImage(const Path& path, const cv::Mat2f& flow, const cv::Mat2f& truth)
{
    cv::Mat image;
    const float longest = typicalLongestFlow(truth);
    cv::vconcat(
        std::vector<cv::Mat>{colourFlow(truth, longest), colourFlow(flow, longest), colourError(flow, truth)},
        image);
    std::filesystem::create_directories(path.parent_path());
    writeFile(path, encodeImage(image, path));
}

Score scorePair(const Method& method, const TestPair& pair, const Path& label, const Arguments& arguments)
{
    const cv::Mat first = method.prepare(pair.first), second = method.prepare(pair.second);
    cv::Mat flow, field;
    Score score;
    // In Sintel one pair's second frame is the next one's first, which would spare us half of the features.
    if (method.ours())
        method.ours()->collectGarbage();
    score.seconds = secondsOf([&] { method.algorithm->calc(first, second, flow); });
    checkFinite(flow, "the flow of " + label.string());
    const FlowErrors errors = measureErrors(flow, pair.truth);
    if (std::isnan(errors.endpoint))
        throw FileError(label, "the pair has no pixel with ground truth");
    score.endpoint = errors.endpoint;
    score.outliers = errors.outliers;
    if (!pair.visible.empty())
        score.visibleEndpoint = ifDefined(measureErrors(flow, pair.truth, pair.visible).endpoint);
    if (method.ours() && !arguments.has("no-field"))
    {
        method.ours()->calcField(first, second, field);
        score.fieldWithin3 = ifDefined(measureErrors(field, pair.truth, pair.visible).within3);
    }
    if (arguments.has("confidence"))
    {
        const cv::Mat1f confidence = confidenceOf(method, first, second, flow);
        checkFinite(confidence, "the confidence of " + label.string());
        score.sparsification = ifDefined(sparsificationError(confidence, flow, pair.truth));
        score.occlusionAuc = ifDefined(occlusionAuc(confidence, pair));
        score.calibration = ifDefined(calibrationError(confidence, flow, pair));
    }
    if (arguments.has("pictures"))
        writeErrorImage(Path(arguments.text("pictures")) / (label.string() + ".png"), flow, pair.truth);
    return score;
}

/// Returns each method's scores.
std::vector<std::vector<Score>> scoreSet(const std::string& set, const std::vector<NamedPair>& pairs,
                                         const std::vector<Method>& methods, const Arguments& arguments)
{
    const bool withConfidence = arguments.has("confidence");
    std::cout << cv::format(
        "%-36s%9s%9s%9s%9s%9s%9s%s\n", cv::format("%s (%zu)", set.c_str(), pairs.size()).c_str(), "EPE",
        "gEPE", "EPE noc", "Fl %", "field %", "seconds", withConfidence ? "     AUSE  occ AUC      ECE" : "");
    std::vector<std::vector<Score>> scores(methods.size());
    for (const NamedPair& named : pairs)
    {
        const TestPair pair = named.load();
        for (size_t i = 0; i < methods.size(); ++i)
        {
            std::string file = named.name + "_" + methods[i].name;
            std::replace_if(
                file.begin(), file.end(), [](char c) { return c == '/' || c == ':'; }, '_');
            scores[i].push_back(scorePair(methods[i], pair, Path(set) / file, arguments));
            if (arguments.has("pairs"))
                printRow("  " + named.name + " " + methods[i].name, {scores[i].back()}, withConfidence);
        }
    }
    for (size_t i = 0; i < methods.size(); ++i)
        printRow(methods[i].name, scores[i], withConfidence);
    return scores;
}

void writePlot(const Path& path, const std::vector<Method>& methods,
               const std::vector<std::vector<Score>>& scores)
{
    constexpr double kSmallest = 1e-4;
    std::vector<PlotPoint> points;
    for (size_t i = 0; i < methods.size(); ++i)
        points.push_back({methods[i].name,
                          std::fmax(arithmeticMean(valuesOf(scores[i], &Score::seconds)), kSmallest),
                          std::fmax(geometricMean(valuesOf(scores[i], &Score::endpoint)), kSmallest),
                          methods[i].ours() != nullptr});
    writeFile(path, errorTimePlot(points, cv::format("endpoint error (px), geometric mean of %zu pairs",
                                                     scores[0].size())));
}

void addGeneratedSets(const Arguments& arguments, DataSets& sets)
{
    const int count = arguments.integer("generated", 0, 1, 10000);
    const auto photos =
        arguments.has("photos") ? readSamplePhotos(arguments.text("photos")) : std::vector<cv::Mat3b>();
    int seed = 0;
    for (const auto& kind : sceneKinds())
    {
        for (int i = 0; i < count; ++i)
            sets[kind.first].push_back(
                {std::to_string(i), [=] { return generateScene(kind.second, seed + i, photos); }});
        seed += 10000;
    }
}

void run(const Arguments& arguments)
{
    if (arguments.operands.size() > 1 || (arguments.operands.empty() && !arguments.has("generated")))
        throw UsageError("expected one folder, --generated, or both");
    cv::setNumThreads(arguments.integer("threads", cv::getNumThreads(), 1, 1024));
    std::vector<Method> methods;
    for (const std::string& name : arguments.list("methods", kDefaultMethods))
        applyTrialWeights(arguments, methods.emplace_back(createMethod(name, arguments.text("params"))));

    DataSets sets = arguments.operands.empty() ? DataSets() : findDataSets(arguments.operands[0]);
    addGeneratedSets(arguments, sets);
    std::vector<std::string> available;
    for (const auto& set : sets)
        available.push_back(set.first);
    const std::vector<std::string> chosen = arguments.has("sets") ? arguments.list("sets") : available;
    for (const std::string& name : chosen)
        indexOfName(name, available, "set");
    std::vector<std::vector<Score>> all(methods.size());
    for (const std::string& name : chosen)
    {
        const auto scores = scoreSet(name, sets[name], methods, arguments);
        for (size_t i = 0; i < methods.size(); ++i)
            all[i].insert(all[i].end(), scores[i].begin(), scores[i].end());
    }
    if (arguments.has("plot"))
        writePlot(arguments.text("plot"), methods, all);
}

Program describe()
{
    return {"flowfields_eval",
            "Usage: flowfields_eval [FOLDER] [options]\n\n"
            "Scores flow methods on the pairs in or below FOLDER: Sintel, KITTI, Middlebury, and each\n"
            "folder of PAIR/{first.png,second.png,truth.flo}.\n"
            "  EPE      the mean over the pairs of the mean endpoint error, in pixels\n"
            "  gEPE     their geometric mean\n"
            "  EPE noc  EPE of the non-occluded pixels, on the pairs that mark them\n"
            "  Fl       pixels wrong by more than 3 px and 5 %\n"
            "  field    non-occluded pixels of the raw field within 3 px (all pixels where none are marked)\n"
            "  AUSE     how far the confidence is from ranking the errors perfectly (0)\n"
            "  occ AUC  the probability that an occluded pixel has a lower confidence than a visible one\n"
            "  ECE      the mean gap between the confidence and the probability of being visible and within "
            "3 px\n"
            "A method is " +
                methodHelp() + ".\n",
            {{"methods", "A,B,...", std::string("Default: ") + kDefaultMethods + "."},
             {"sets", "A,B,...", "Score only these sets."},
             {"params", "FILE", "Parameters for our methods."},
             {"weights", "FILE", kWeightsHelp},
             {"generated", "N", "Add N generated scenes of each kind: sharp, blurred, driving, subtle."},
             {"photos", "FOLDER", "OpenCV's sample data, to texture the generated scenes."},
             {"pictures", "FOLDER", "Write the truth, the flow and the error of each pair."},
             {"plot", "FILE.svg", "Draw error against time, over all pairs."},
             {"confidence", "", "Score the confidence; for OpenCV's methods, a forward-backward check."},
             {"pairs", "", "Print each pair too."},
             {"no-field", "", "Leave out the raw field, which takes a second search."},
             {"threads", "N", "The number of threads."}},
            run};
}

} // namespace
} // namespace flowfields::io

int main(int argc, char** argv)
{
    return flowfields::io::runProgram(flowfields::io::describe, argc, argv);
}

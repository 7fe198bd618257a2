// Scores our presets and OpenCV's methods against ground truth, in one run.
#include "support/datasets.hpp"
#include "support/flow_view.hpp"
#include "support/methods.hpp"
#include "support/metrics.hpp"
#include "support/pictures.hpp"
#include "support/scenes.hpp"

#include <names.hpp>

#include <iostream>

namespace tools
{
namespace
{

constexpr const char* kDefaultMethods =
    "basic,original,plus,plus-fast,plus-fast-x2,dis-medium,deepflow,rlof";

/// One method's figures, a value per pair.
struct Scores
{
    std::vector<double> endpoint, visibleEndpoint, outliers, fieldWithin3, seconds;
};

std::string column(const char* format, double value)
{
    return std::isnan(value) ? cv::format("%9s", "-") : cv::format(format, value);
}

void printRow(const std::string& label, const Scores& scores)
{
    std::cout << cv::format("  %-26s", label.c_str()) << column("%9.3f", arithmeticMean(scores.endpoint))
              << column("%9.3f", geometricMean(scores.endpoint))
              << column("%9.3f", arithmeticMean(scores.visibleEndpoint))
              << column("%9.2f", arithmeticMean(scores.outliers))
              << column("%9.2f", arithmeticMean(scores.fieldWithin3))
              << column("%9.3f", arithmeticMean(scores.seconds)) << std::endl;
}

void writeErrorPicture(const Path& path, const cv::Mat2f& flow, const cv::Mat2f& truth)
{
    cv::Mat picture;
    const float longest = typicalLongestFlow(truth);
    cv::vconcat(std::vector<cv::Mat>{colourFlow(truth, longest), colourFlow(flow, longest), colourError(flow, truth)},
                picture);
    std::filesystem::create_directories(path.parent_path());
    writeFile(path, encodePicture(picture, path));
}

void scorePair(const Method& method, const TestPair& pair, const Path& picture, const Arguments& arguments,
               Scores& scores)
{
    const cv::Mat first = method.prepare(pair.first), second = method.prepare(pair.second);
    cv::Mat flow, field;
    scores.seconds.push_back(secondsOf([&] { method.algorithm->calc(first, second, flow); }));
    const FlowErrors errors = measureErrors(flow, pair.truth);
    scores.endpoint.push_back(errors.endpoint);
    scores.outliers.push_back(errors.outliers);
    scores.visibleEndpoint.push_back(pair.visible.empty() ? NAN : measureErrors(flow, pair.truth, pair.visible).endpoint);
    if (method.ours() && !arguments.has("no-field"))
        method.ours()->calcField(first, second, field);
    scores.fieldWithin3.push_back(field.empty() ? NAN : measureErrors(field, pair.truth, pair.visible).within3);
    if (arguments.has("pictures"))
        writeErrorPicture(Path(arguments.text("pictures")) / picture, flow, pair.truth);
}

void scoreSet(const std::string& set, const std::vector<NamedPair>& pairs, const std::vector<Method>& methods,
              const Arguments& arguments)
{
    std::cout << cv::format("%-28s%9s%9s%9s%9s%9s%9s\n", cv::format("%s, %zu pairs", set.c_str(), pairs.size()).c_str(),
                            "EPE", "gEPE", "EPE noc", "Fl %", "field %", "seconds");
    std::vector<Scores> scores(methods.size());
    for (const NamedPair& named : pairs)
    {
        const TestPair pair = named.load();
        for (size_t i = 0; i < methods.size(); ++i)
        {
            std::string file = named.name + "_" + methods[i].name + ".png";
            std::replace_if(file.begin(), file.end(), [](char c) { return c == '/' || c == ':'; }, '_');
            Scores& s = scores[i];
            scorePair(methods[i], pair, Path(set) / file, arguments, s);
            if (arguments.has("pairs"))
                printRow("  " + named.name + " " + methods[i].name,
                         {{s.endpoint.back()}, {s.visibleEndpoint.back()}, {s.outliers.back()},
                          {s.fieldWithin3.back()}, {s.seconds.back()}});
        }
    }
    for (size_t i = 0; i < methods.size(); ++i)
        printRow(methods[i].name, scores[i]);
}

void addGeneratedSets(const Arguments& arguments, DataSets& sets)
{
    const int count = arguments.integer("generated", 0, 1, 10000);
    const auto photos = arguments.has("photos") ? readSamplePhotos(arguments.text("photos")) : std::vector<cv::Mat3b>();
    int seed = 0;
    for (const auto& kind : sceneKinds())
    {
        for (int i = 0; i < count; ++i)
            sets[kind.first].push_back({std::to_string(i), [=] { return generateScene(kind.second, seed + i, photos); }});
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
        methods.push_back(createMethod(name, arguments.text("params")));

    DataSets sets = arguments.operands.empty() ? DataSets() : findDataSets(arguments.operands[0]);
    addGeneratedSets(arguments, sets);
    cv::flowfields::Names available{"set", {}};
    for (const auto& set : sets)
        available.names.push_back(set.first);
    const std::vector<std::string> chosen = arguments.has("sets") ? arguments.list("sets") : available.names;
    for (const std::string& name : chosen)
        available.valueOf(name);
    for (const std::string& name : chosen)
        scoreSet(name, sets[name], methods, arguments);
}

Program describe()
{
    return {"flowfields_eval",
            "Usage: flowfields_eval [FOLDER] [options]\n\n"
            "Scores flow methods on the Sintel, KITTI and Middlebury pairs in or below FOLDER.\n"
            "  EPE      the mean over the pairs of the mean endpoint error, in pixels\n"
            "  gEPE     their geometric mean\n"
            "  EPE noc  EPE of the non-occluded pixels, on the pairs that mark them\n"
            "  Fl       pixels wrong by more than 3 px and 5 %\n"
            "  field    non-occluded pixels of the raw field within 3 px (all pixels where none are marked)\n"
            "A method is " + methodHelp() + ".\n",
            {{"methods", "A,B,...", std::string("Default: ") + kDefaultMethods + "."},
             {"sets", "A,B,...", "Score only these sets."},
             {"params", "FILE", "Parameters for our methods."},
             {"generated", "N", "Add N generated scenes of each kind: sharp, blurred, driving, subtle."},
             {"photos", "FOLDER", "OpenCV's sample data, to texture the generated scenes."},
             {"pictures", "FOLDER", "Write the truth, the flow and the error of each pair."},
             {"pairs", "", "Print each pair too."},
             {"no-field", "", "Leave out the raw field, which takes a second search."},
             {"threads", "N", "The number of threads."}},
            run};
}

} // namespace
} // namespace tools

int main(int argc, char** argv)
{
    return tools::runProgram(tools::describe, argc, argv);
}

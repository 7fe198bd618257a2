// Time as a ratio to OpenCV's methods in the same run, and peak memory.
#include "evaluation/methods.hpp"
#include "evaluation/scenes.hpp"
#include "evaluation/simulated_cores.hpp"
#include "flowfields_cli/arguments.hpp"
#include "flowfields_io/images/images.hpp"

#include <opencv2/imgproc.hpp>

#include <fstream>
#include <iostream>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace flowfields::io {
namespace {

constexpr const char* kDefaultCases =
    "plus:census/matches,plus-fast:census/matches,plus-fast-x2:census/matches,plus-fast,plus-fast/both,"
    "accurate,accurate/both,accurate/video,ultrafast,ultrafast/both,ultrafast/video,realtime,realtime/video";

struct Case
{
    std::string name, call;
    Method method;
    std::vector<double> seconds = {};
};

Case createCase(const std::string& name, const Path& parameters)
{
    const size_t slash = name.find('/');
    Case result{name, slash == std::string::npos ? "" : name.substr(slash + 1),
                createMethod(name.substr(0, slash), parameters)};
    const bool isKnown = result.call == "matches" || result.call == "both" || result.call == "video";
    if (!result.call.empty() && (!result.method.ours() || !isKnown))
        throw UsageError("unknown call in '" + name + "': our presets have /matches, /both and /video");
    return result;
}

/// One call on a pair that the method has not seen; for /video, after a call that ended on its first frame.
double timeCall(const Case& c, const cv::Mat& firstFrame, const cv::Mat& secondFrame)
{
    const cv::Mat first = c.method.prepare(firstFrame), second = c.method.prepare(secondFrame);
    cv::Mat a, b;
    if (c.call == "matches")
        return secondsOf([&] { c.method.ours()->calcMatches(first, second, a, b); });
    if (c.call == "both")
        return secondsOf([&] { c.method.ours()->calcBidirectional(first, second, a, b); });
    if (c.call == "video")
        c.method.algorithm->calc(second, first, b);
    return secondsOf([&] { c.method.algorithm->calc(first, second, a); });
}

double median(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

/// A figure from Linux's /proc/self/status, in bytes. NaN elsewhere.
double statusBytes(const std::string& key)
{
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.rfind(key, 0) == 0)
            return 1024 * std::stod(line.substr(key.size()));
    return NAN;
}

/// How far one call raises the resident memory above that of the idle process, in bytes a pixel.
double peakBytesPerPixel(const Case& c, const cv::Mat& first, const cv::Mat& second)
{
    // DIS crashes in the call after its collectGarbage.
    if (c.method.ours())
        c.method.algorithm->collectGarbage();
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush))
        return NAN;
    const double idle = statusBytes("VmRSS:");
    timeCall(c, first, second);
    return (statusBytes("VmHWM:") - idle) / static_cast<double>(first.total());
}

void compare(std::vector<Case> cases, const cv::Mat& first, const cv::Mat& second, int runs)
{
    // The cases take turns, so that a slow moment of the machine does not favour one. Run 0 warms up.
    for (int run = 0; run <= runs; ++run)
        for (Case& c : cases)
            if (const double seconds = timeCall(c, first, second); run > 0)
                c.seconds.push_back(seconds);

    std::cout << cv::format("%dx%d, %d threads, median of %d runs\n%-32s%9s%9s%12s%13s\n", first.cols,
                            first.rows, cv::getNumThreads(), runs, "", "seconds", "x DIS", "x DeepFlow",
                            "bytes/pixel");
    for (const Case& c : cases)
    {
        const double seconds = median(c.seconds);
        std::cout << cv::format("%-32s%9.3f%9.2f%12.3f%13.0f\n", c.name.c_str(), seconds,
                                seconds / median(cases[0].seconds), seconds / median(cases[1].seconds),
                                peakBytesPerPixel(c, first, second));
    }
}

/// The same scene with a tenth of the pixels and with all of them.
void compareSizes(const std::vector<Case>& cases, const cv::Mat& first, const cv::Mat& second, int runs)
{
    cv::Mat smallFirst, smallSecond;
    const double factor = std::sqrt(0.1);
    cv::resize(first, smallFirst, {}, factor, factor, cv::INTER_AREA);
    cv::resize(second, smallSecond, {}, factor, factor, cv::INTER_AREA);
    std::cout << cv::format("%dx%d against %dx%d, %d threads, median of %d runs\n%-32s%9s%9s%9s%9s\n",
                            first.cols, first.rows, smallFirst.cols, smallFirst.rows, cv::getNumThreads(),
                            runs, "", "small s", "large s", "x time", "x memory");
    for (const Case& c : cases)
    {
        std::vector<double> small, large;
        timeCall(c, smallFirst, smallSecond);
        for (int run = 0; run < runs; ++run)
        {
            small.push_back(timeCall(c, smallFirst, smallSecond));
            large.push_back(timeCall(c, first, second));
        }
        const double memory =
            10 * peakBytesPerPixel(c, first, second) / peakBytesPerPixel(c, smallFirst, smallSecond);
        std::cout << cv::format("%-32s%9.3f%9.3f%9.1f%9.1f", c.name.c_str(), median(small), median(large),
                                median(large) / median(small), memory)
                  << std::endl;
    }
}

void compareCores(const std::vector<Case>& cases, const cv::Mat& first, const cv::Mat& second, int runs,
                  int cores)
{
    std::cout << cv::format("%dx%d, %d simulated cores, median of %d runs\n%-32s%9s%9s%9s%9s\n", first.cols,
                            first.rows, cores, runs, "", "1 core s", "x faster", "serial %", "loops");
    for (const Case& c : cases)
    {
        timeCall(c, first, second);
        std::vector<SimulatedTimes> all(runs);
        for (SimulatedTimes& times : all)
            times = simulateCores(cores, [&] { timeCall(c, first, second); });
        std::sort(all.begin(), all.end(),
                  [](const auto& a, const auto& b) { return a.alone / a.shared < b.alone / b.shared; });
        const SimulatedTimes& times = all[runs / 2];
        std::cout << cv::format("%-32s%9.3f%9.1f%9.1f%9d", c.name.c_str(), times.alone,
                                times.alone / times.shared, 100 * times.serial / times.alone, times.loops)
                  << std::endl;
    }
}

void run(const Arguments& arguments)
{
    if (!arguments.operands.empty() && arguments.operands.size() != 2)
        throw UsageError("expected two frames, or none for a generated pair");
    cv::setNumThreads(arguments.integer("threads", 2, 1, 1024));
    const int runs = arguments.integer("runs", 7, 1, 1000);
    const bool scaling = arguments.has("scaling");
    std::vector<Case> cases;
    if (!scaling && !arguments.has("cores"))
        cases = {createCase("dis-medium", {}), createCase("deepflow", {})};
    for (const std::string& name : arguments.list("cases", kDefaultCases))
        cases.push_back(createCase(name, arguments.text("params")));

    TestPair pair;
    if (arguments.operands.empty())
    {
        SceneOptions scene;
        scene.size = scaling ? cv::Size(3238, 1379) : cv::Size(1024, 436);
        scene.noise = 1;
        pair = generateScene(scene, 1);
    }
    else
        std::tie(pair.first, pair.second) = readFramePair(arguments.operands[0], arguments.operands[1]);
    if (arguments.has("cores"))
        compareCores(cases, pair.first, pair.second, runs, arguments.integer("cores", 16, 2, 1024));
    else if (scaling)
        compareSizes(cases, pair.first, pair.second, runs);
    else
        compare(cases, pair.first, pair.second, runs);
}

Program describe()
{
    return {
        "flowfields_benchmark",
        "Usage: flowfields_benchmark [FIRST SECOND] [options]\n\n"
        "Times methods beside DIS (medium) and DeepFlow, on two frames or on a generated 1024x436 pair.\n"
        "A case is METHOD for calc, METHOD/matches for calcMatches, METHOD/both for calcBidirectional, or\n"
        "METHOD/video for calc on the next frame of a video.\n"
        "A method is " +
            methodHelp() + ".\n",
        {{"cases", "A,B,...", std::string("Default: ") + kDefaultCases + "."},
         {"params", "FILE", "Parameters for our methods."},
         {"scaling", "", "Compare each case with itself on a tenth of the pixels instead."},
         {"cores", "N", "Simulate N cores instead, for an upper bound on what they would gain."},
         {"runs", "N", "Timed runs of each case (default: 7)."},
         {"threads", "N", "The number of threads (default: 2)."}},
        run};
}

} // namespace
} // namespace flowfields::io

int main(int argc, char** argv)
{
    return flowfields::io::runProgram(flowfields::io::describe, argc, argv);
}

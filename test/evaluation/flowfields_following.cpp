#include "flowfields_cli/arguments.hpp"
#include "following.hpp"
#include "real_clips.hpp"
#include "scenes.hpp"
#include "trial_weights.hpp"

#include <iostream>
#include <set>

namespace flowfields::io {
namespace {

constexpr const char* kDefaultWays =
    "lucas-kanade,chained:dis-medium,chained:ultrafast,direct:ultrafast,tracker:ultrafast";

/// Of one way: its errors on each clip of each kind.
using MethodResults = std::vector<std::vector<TrackingErrors>>;

void printRow(const std::string& tracking, const MethodResults& results)
{
    TrackingErrors all;
    std::string byKind;
    for (const std::vector<TrackingErrors>& kind : results)
    {
        const double share = 1. / static_cast<double>(kind.size() * results.size());
        double logarithms = 0;
        for (const TrackingErrors& clip : kind)
        {
            logarithms += std::log(clip.visible);
            all.cornersFound += share * clip.cornersFound;
            all.falselyHidden += share * clip.falselyHidden;
            all.falselyVisible += share * clip.falselyVisible;
            all.seconds += share * clip.seconds;
        }
        all.visible += share * logarithms;
        byKind += cv::format("%10.2f", std::exp(logarithms / static_cast<double>(kind.size())));
    }
    std::cout << cv::format("%-20s%s%10.2f%9.1f%%%9.1f%%%9.1f%%%10.1f\n", tracking.c_str(), byKind.c_str(),
                            std::exp(all.visible), 100 * all.cornersFound, 100 * all.falselyHidden,
                            100 * all.falselyVisible, 1000 * all.seconds);
}

TrackingMethod methodWithWeights(const std::string& name, const Arguments& arguments)
{
    TrackingMethod tracking = trackingMethodNamed(name);
    applyTrialWeights(arguments, tracking.method);
    return tracking;
}

void printScores(const std::string& name, const cv::Vec6d& shares)
{
    std::cout << cv::format("%-22s", name.c_str());
    for (const double share : shares.val)
        std::cout << (std::isnan(share) ? "        -" : cv::format("%9.2f", 100 * share));
    std::cout << std::endl;
}

void compareOnRealClips(const Path& folder, const std::vector<std::string>& trackings,
                        const Arguments& arguments)
{
    const std::set<Path> folders(std::filesystem::directory_iterator{folder}, {});
    std::vector<RealClip> clips(folders.size());
    std::transform(folders.begin(), folders.end(), clips.begin(), readRealClip);
    std::cout << "way                          AJ    delta       OA    false     held  dropped\n";
    for (const std::string& name : trackings)
    {
        const TrackingMethod tracking = methodWithWeights(name, arguments);
        cv::Vec6d means;
        cv::Matx<double, 5, 3> calibration;
        auto clip = clips.begin();
        for (const Path& path : folders)
        {
            const ClipScores s = scoreRealClip(tracking, *clip++);
            const cv::Vec6d shares(s.jaccard, s.delta, s.occlusionAccuracy, s.falselyFound, s.held,
                                   s.dropped);
            means += shares / static_cast<double>(clips.size());
            calibration += s.calibration;
            if (arguments.has("each"))
                printScores("  " + path.filename().string(), shares);
        }
        printScores(name, means);
        for (int bin = 0; bin < calibration.rows &&
                          (tracking.kind == TrackingMethod::Tracker || tracking.kind == TrackingMethod::Late);
             ++bin)
            if (const double count = calibration(bin, 0); count > 0)
                std::cout << cv::format(
                    "  of %5.0f points with a visibility near %.2f, %.2f are visible and found\n", count,
                    calibration(bin, 1) / count, calibration(bin, 2) / count);
    }
}

void compareWays(const Arguments& arguments)
{
    if (arguments.operands.size() > 1)
        throw UsageError("expected at most one folder");
    const std::vector<std::string> trackings = arguments.list("ways", kDefaultWays);
    if (!arguments.operands.empty())
        return compareOnRealClips(arguments.operands[0], trackings, arguments);
    const auto photos =
        arguments.has("photos") ? readSamplePhotos(arguments.text("photos")) : std::vector<cv::Mat3b>();
    const int clips = arguments.integer("clips", 2, 1, 1000);
    int seed = arguments.integer("seed", 0, 0, 1'000'000);
    std::vector<MethodResults> results(trackings.size());
    std::string header = cv::format("%-20s", "way");
    for (auto [name, options] : clipKinds())
    {
        header += cv::format("%10s", name.c_str());
        options.frames = arguments.integer("frames", options.frames, 2, 10'000);
        options.size = {arguments.integer("width", options.size.width, 64, 8192),
                        arguments.integer("height", options.size.height, 64, 8192)};
        for (MethodResults& tracking : results)
            tracking.emplace_back();
        for (int i = 0; i < clips; ++i)
        {
            const std::vector<ClipFrame> clip = generateClip(options, seed++, photos);
            for (size_t tracking = 0; tracking < trackings.size(); ++tracking)
                results[tracking].back().push_back(
                    followClip(methodWithWeights(trackings[tracking], arguments), clip));
        }
    }
    std::cout << header << "       all   corners    missed  invented        ms\n";
    for (size_t tracking = 0; tracking < trackings.size(); ++tracking)
        printRow(trackings[tracking], results[tracking]);
}

Program describeTracking()
{
    return {
        "flowfields_following",
        "Usage: flowfields_following [FOLDER] [options]\n\n"
        "Follows the first frame of generated clips in several ways.\n"
        "  KIND, all  the geometric mean over the clips of the visible pixels' mean endpoint error\n"
        "  corners    the visible corners that are found within 2 px\n"
        "  missed     the visible pixels that are called hidden\n"
        "  invented   the hidden pixels that are called visible\n"
        "  ms         the time for a frame\n"
        "With FOLDER it follows real clips instead: CLIP/{frames,masks} and maybe CLIP/tracks.csv. The "
        "means over\n"
        "the clips are in per cent, and the first three are TAP-Vid's.\n"
        "  AJ         visible points that are found and called visible, among all that are visible or "
        "called so\n"
        "  delta      visible points that are found\n"
        "  OA         right answers to whether a point is visible\n"
        "  false      points that are called visible, and are hidden or far off\n"
        "  held       points of the first frame's objects that lie on an object later\n"
        "  dropped    pixels of the objects that the flow of one pair leaves behind\n"
        "A way is lucas-kanade, or tracker:METHOD, chained:METHOD or direct:METHOD with a method of\n"
        "flowfields_eval. On real clips, late:METHOD adds the points on a later frame than the reference.\n",
        {{"ways", "A,B,...", std::string("Default: ") + kDefaultWays + "."},
         {"weights", "FILE", kWeightsHelp},
         {"each", "", "Print each real clip too."},
         {"clips", "N", "The number of clips of each kind (default: 2)."},
         {"seed", "N", "Of the first clip."},
         {"frames", "N", "The length of a clip."},
         {"width", "N", "Of a frame."},
         {"height", "N", "Of a frame."},
         {"photos", "FOLDER", "OpenCV's sample data, to texture the clips."}},
        compareWays};
}

} // namespace
} // namespace flowfields::io

int main(int argc, char** argv)
{
    return flowfields::io::runProgram(flowfields::io::describeTracking, argc, argv);
}

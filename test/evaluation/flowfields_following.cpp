#include "flowfields_cli/arguments.hpp"
#include "following.hpp"
#include "scenes.hpp"

#include <iostream>

namespace tools {
namespace {

constexpr const char* kDefaultWays =
    "lucas-kanade,chained:dis-medium,chained:ultrafast,direct:ultrafast,tracker:ultrafast";

/// Of one way: its errors on each clip of each kind.
using WayResults = std::vector<std::vector<FollowingErrors>>;

void printRow(const std::string& way, const WayResults& results)
{
    FollowingErrors all;
    std::string byKind;
    for (const std::vector<FollowingErrors>& kind : results)
    {
        const double share = 1. / static_cast<double>(kind.size() * results.size());
        double logarithms = 0;
        for (const FollowingErrors& clip : kind)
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
    std::cout << cv::format("%-20s%s%10.2f%9.1f%%%9.1f%%%9.1f%%%10.1f\n", way.c_str(), byKind.c_str(),
                            std::exp(all.visible), 100 * all.cornersFound, 100 * all.falselyHidden,
                            100 * all.falselyVisible, 1000 * all.seconds);
}

void compareWays(const Arguments& arguments)
{
    if (!arguments.operands.empty())
        throw UsageError("it takes only options");
    const std::vector<std::string> ways = arguments.list("ways", kDefaultWays);
    const auto photos =
        arguments.has("photos") ? readSamplePhotos(arguments.text("photos")) : std::vector<cv::Mat3b>();
    const int clips = arguments.integer("clips", 2, 1, 1000);
    int seed = arguments.integer("seed", 0, 0, 1'000'000);
    std::vector<WayResults> results(ways.size());
    std::string header = cv::format("%-20s", "way");
    for (auto [name, options] : clipKinds())
    {
        header += cv::format("%10s", name.c_str());
        options.frames = arguments.integer("frames", options.frames, 2, 10'000);
        options.size = {arguments.integer("width", options.size.width, 64, 8192),
                        arguments.integer("height", options.size.height, 64, 8192)};
        for (WayResults& way : results)
            way.emplace_back();
        for (int i = 0; i < clips; ++i)
        {
            const std::vector<ClipFrame> clip = generateClip(options, seed++, photos);
            for (size_t way = 0; way < ways.size(); ++way)
                results[way].back().push_back(followClip(ways[way], clip));
        }
    }
    std::cout << header << "       all   corners    missed  invented        ms\n";
    for (size_t way = 0; way < ways.size(); ++way)
        printRow(ways[way], results[way]);
}

Program describeFollowing()
{
    return {"flowfields_following",
            "Usage: flowfields_following [options]\n\n"
            "Follows the first frame of generated clips in several ways.\n"
            "  KIND, all  the geometric mean over the clips of the visible pixels' mean endpoint error\n"
            "  corners    the visible corners that are found within 2 px\n"
            "  missed     the visible pixels that are called hidden\n"
            "  invented   the hidden pixels that are called visible\n"
            "  ms         the time for a frame\n"
            "A way is lucas-kanade, or tracker:METHOD, chained:METHOD or direct:METHOD with a method of\n"
            "flowfields_eval.\n",
            {{"ways", "A,B,...", std::string("Default: ") + kDefaultWays + "."},
             {"clips", "N", "The number of clips of each kind (default: 2)."},
             {"seed", "N", "Of the first clip."},
             {"frames", "N", "The length of a clip."},
             {"width", "N", "Of a frame."},
             {"height", "N", "Of a frame."},
             {"photos", "FOLDER", "OpenCV's sample data, to texture the clips."}},
            compareWays};
}

} // namespace
} // namespace tools

int main(int argc, char** argv)
{
    return tools::runProgram(tools::describeFollowing, argc, argv);
}

#include "test_common.hpp"

#include "evaluation/datasets.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/options/settings.hpp"

namespace cv::flowfields {
namespace {

using namespace flowfields::io;

Mat2f steadyFlow(Size size = {13, 7})
{
    return {size, Vec2f(1, -2)};
}

TEST(DataSets, OfficialLayoutsAreFoundInPart)
{
    const ScratchFolder folder;
    const Mat1b frame(7, 13, uchar(0));
    for (const char* name :
         {"Sintel/training/final/cave/frame_0009.png", "Sintel/training/final/cave/frame_0010.png",
          "Sintel/training/clean/cave/frame_0009.png", "Sintel/training/occlusions/cave/frame_0009.png",
          "kitti/training/image_0/000004_10.png", "kitti/training/image_0/000004_11.png",
          "other-data/Venus/frame10.png", "other-data/Venus/frame11.png", "mine/a/first.png",
          "mine/a/second.png", "mine/a/visible.png"})
        imwrite(folder / name, frame);
    for (const char* name :
         {"Sintel/training/flow/cave/frame_0009.flo", "Sintel/training/flow/cave/frame_0010.flo",
          "kitti/training/flow_noc/000004_10.png", "other-gt-flow/Venus/flow10.flo", "mine/a/truth.flo"})
        writeTogether(encodeFlow(steadyFlow(), folder / name));

    std::vector<std::string> found;
    const DataSets sets = findDataSets(folder.path);
    for (const auto& [set, pairs] : sets)
        for (const NamedPair& pair : pairs)
        {
            found.push_back(set + " " + pair.name + " " + std::to_string(pair.load().visible.total()));
            EXPECT_LT(norm(pair.load().truth, steadyFlow(), NORM_INF), 0.01);
        }
    EXPECT_EQ(found, std::vector<std::string>(
                         {"final cave/9 91", "kitti kitti/000004 91", "middlebury Venus 0", "mine a 91"}));

    writeFile(folder / "other-gt-flow/Venus/flow10.flo", encodeFlo(steadyFlow({5, 5})));
    EXPECT_TRUE(throwsMentioning([&] { sets.at("middlebury")[0].load(); }, {"flow10.flo", "5x5", "13x7"}));
    EXPECT_TRUE(throwsMentioning([&] { findDataSets(folder.path / "other-data"); }, {"no pair"}));
}

} // namespace
} // namespace cv::flowfields

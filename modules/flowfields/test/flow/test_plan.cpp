// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "api/presets.hpp"
#include "flow/plan.hpp"

namespace cv::flowfields {
namespace {

TEST(Plan, OtherStagesBeforeTheLearnedFitOnlyGiveHints)
{
    Options options = presetOptions(FlowFields::PRESET_ULTRAFAST, FlowFields::DATA_DEFAULT);
    EXPECT_EQ(planOf(options).way, Way::Learned);
    options.search = FlowFields::SEARCH_PAPER;
    const Plan seeded = planOf(options);
    EXPECT_EQ(seeded.way, Way::PaperThenLearned);
    EXPECT_EQ(seeded.paper.refinement.iterations, 0);
    EXPECT_EQ(seeded.cascade.refinement.iterations, options.refinement.iterations);
    options.paper.interpolation.method = FlowFields::INTERPOLATION_GEODESIC;
    EXPECT_EQ(planOf(options).way, Way::Paper);
    options.useLevels = true;
    EXPECT_EQ(planOf(options).way, Way::PaperThenLearned);
}

TEST(Plan, TheCoarserLevelsThatAreReportedAreThoseThatRun)
{
    const Ptr<FlowFields> accurate = FlowFields::create(FlowFields::PRESET_ACCURATE);
    EXPECT_EQ(accurate->getCoarserLevels(), 3);
    EXPECT_TRUE(accurate->usesLearnedFit());
    EXPECT_FALSE(FlowFields::create()->usesLearnedFit());
    const auto [first, second] = shiftedPair({160, 120}, {5, 2});
    Mat three, one;
    accurate->calc(first, second, three);
    accurate->setCoarserLevels(1);
    accurate->calc(first, second, one);
    EXPECT_FALSE(identical(one, three));

    // Such a file would mean three levels in version 1.
    const ScratchFolder folder;
    accurate->save(folder / "one.yml");
    EXPECT_NE(bytesOf(folder / "one.yml").find("formatVersion: 2"), std::string::npos);
    EXPECT_EQ(Algorithm::load<FlowFields>(folder / "one.yml")->getCoarserLevels(), 1);
}

} // namespace

} // namespace cv::flowfields

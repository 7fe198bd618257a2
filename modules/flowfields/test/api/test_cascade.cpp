// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The PatchMatch search and the learned fit with the rest of the interface.
#include "test_common.hpp"

#include "api/presets.hpp"
#include "flow/compute_flow.hpp"

namespace cv::flowfields {
namespace {

TEST(Cascade, DescribesEachFrameOfAVideoOnce)
{
    const auto [first, second] = shiftedPair({90, 60}, {4, 2});
    const Plan plan = planOf(presetOptions(FlowFields::PRESET_ULTRAFAST, FlowFields::DATA_DEFAULT));
    Frame last;
    const Mat2f honest = computeFlow({first, second}, plan, {}, &last).forward;
    // The forms of the second frame, under the name of the first, which comes next.
    for (int level = 0; level < plan.cascade.pyramidLevels(); ++level)
        Frame(first).level(plan.level + level).pixels().copyTo(last.level(level).pixels());
    const Mat2f misled = computeFlow({first, second}, plan, {}, &last).forward;
    EXPECT_LT(norm(honest(30, 45) - Vec2f(4, 2)), 0.1);
    EXPECT_LT(norm(misled(30, 45)), 0.02);
}

TEST(Cascade, WhatItsBuffersHeldDoesNotMatter)
{
    for (const int preset :
         {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST, FlowFields::PRESET_REALTIME})
        for (const Size size : {Size(1, 1), Size(64, 64), Size(131, 77)})
        {
            const auto [first, second] = shiftedPair(size, {3, 1});
            const auto flowAfter = [&, a = first, b = second](uchar fill) {
                // More than the call needs, so that all its buffers come from this block.
                const BufferPool pool;
                pool.take({4096, 2048}, CV_8U).setTo(fill);
                Extras all;
                all.backward = all.confidence = true;
                return computeFlow({{a, {}, pool}, {b, {}, pool}},
                                   planOf(presetOptions(preset, FlowFields::DATA_DEFAULT)), all);
            };
            // Four bytes of 255 are NaN, and four of 127 are nearly the largest float and int.
            const DenseFlow expected = flowAfter(0);
            for (const DenseFlow& found : {flowAfter(255), flowAfter(127)})
            {
                EXPECT_TRUE(identical(found.forward, expected.forward)) << size;
                EXPECT_TRUE(identical(found.backward, expected.backward)) << size;
                EXPECT_TRUE(identical(found.confidence, expected.confidence)) << size;
            }
        }
}

TEST(AccuracyOfCascade, EachSettingTakesEffectAndKeepsTheFlowRight)
{
    using F = FlowFields;
    auto [first, second] = shiftedPair({200, 140}, {9, -5});
    const Rect layer(40, 40, 60, 60);
    const Mat texture = deadLeaves(layer.size(), 7) + Scalar(-50, 0, 50);
    texture.copyTo(first(layer));
    texture.copyTo(second(layer + Point(31, 12)));
    Mat1b outline(first.size(), uchar(0));
    rectangle(outline, layer, 255, 2);
    const std::function<void(F&)> changes[] = {

        [](F& f) { f.setSearchPasses(5); },
        [](F& f) { f.setCoarserLevels(0); },
        [](F& f) { f.setFitRounds(2); },

        [](F& f) { f.setPyramidLevel(0); },
        [](F& f) { f.setRandomSeed(3); },
        [](F& f) { f.setRefinement(F::REFINEMENT_OPENCV); },
        [](F& f) { f.setRefinement(F::REFINEMENT_COLOR_SHARP); },
        [&](F& f) { f.setEdgeMap(outline); }};
    Mat usual;
    F::create(F::PRESET_ULTRAFAST)->calc(first, second, usual);
    for (const auto& change : changes)
    {
        SCOPED_TRACE(&change - changes);
        const Ptr<F> algorithm = F::create(F::PRESET_ULTRAFAST);
        change(*algorithm);
        Mat flow;
        algorithm->calc(first, second, flow);
        EXPECT_FALSE(identical(flow, usual));
        EXPECT_LT(mean(distanceFrom(flow(layer + Point(12, 12) - Size(24, 24)), {31, 12}))[0], 0.2);
        EXPECT_LT(mean(distanceFrom(flow(Rect(140, 10, 45, 120)), {9, -5}))[0], 0.2);
    }
}

TEST(AccuracyOfCascade, FollowsATurnWhenAskedTo)
{
    const Mat first = deadLeaves({320, 256}, 5);
    Mat second, forward, backward;
    rotate(first, second, ROTATE_180);
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_ULTRAFAST);
    algorithm->setAlignFrames(true);
    algorithm->calcBidirectional(first, second, forward, backward);
    for (const Mat& flow : {forward, backward})
        EXPECT_LT(norm(flow.at<Vec2f>(50, 60) - Vec2f(199, 155)), 0.5);
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "flow/sensor_patterns.hpp"

namespace cv::flowfields {
namespace {

using SensorFault = std::function<float(float value, int x, int y, int time)>;

std::pair<Mat1b, Mat1b> pairWithFault(const SensorFault& fault)
{
    Mat1b frames[2];
    std::tie(frames[0], frames[1]) = [] {
        const auto [first, second] = shiftedPair({240, 180}, {3, 1});
        return std::pair(toGrey(first), toGrey(second));
    }();
    for (int time = 0; time < 2; ++time)
    {
        GaussianBlur(frames[time], frames[time], Size(), 2);
        frames[time].forEach([&](uchar& value, const int* at) {
            value = saturate_cast<uchar>(fault(value, at[1], at[0], time));
        });
    }
    return {frames[0], frames[1]};
}

TEST(SensorPatterns, AnOrdinaryPairIsLeftAlone)
{
    const auto [first, second] = shiftedPair({240, 180}, {3, 1});
    const FramePair pair{Frame(first.clone()), Frame(second.clone())};
    EXPECT_TRUE(identical(withoutFixedPatterns(pair).first.pixels(), first));
}

TEST(AccuracyOnSensorPatterns, TheFlowFollowsTheSceneAndNotThePattern)
{
    RNG random(1);
    Mat1f offsets(1, 240);
    random.fill(offsets, RNG::NORMAL, 0, 6);
    const std::pair<const char*, SensorFault> faults[] = {
        {"columns", [&](float value, int x, int, int) { return value + offsets(x); }},
        {"rows", [&](float value, int, int y, int) { return value + offsets(y); }},
        {"mosaic",
         [](float value, int x, int y, int) {
             return value * (x % 2 != y % 2 ? 1.f : x % 2 ? 0.5f : 0.7f);
         }},
        {"bands", [](float value, int, int y, int time) {
             return value * static_cast<float>(0.85 + 0.15 * std::sin(y / 9. - 2 * time));
         }}};
    for (const auto& [name, fault] : faults)
    {
        const auto [first, second] = pairWithFault(fault);
        Mat flow;
        FlowFields::create(FlowFields::PRESET_ACCURATE)->calc(first, second, flow);
        EXPECT_LT(mean(distanceFrom(flow, {3, 1}))[0], 0.3) << name;
    }
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

#include "../test/dead_leaves.hpp"

namespace opencv_test {
namespace {

/// A layer that moves by (40, 9) over a background that moves by (6, 2).
void makeFrames(Size size, Mat& first, Mat& second)
{
    const Mat background = cv::flowfields::deadLeaves(size + Size(6, 2), 1);
    first = background(Rect(Point(6, 2), size)).clone();
    second = background(Rect(Point(), size)).clone();
    const Rect area(Point(size / 4), size / 3);
    const Mat layer = cv::flowfields::deadLeaves(area.size(), 2);
    layer.copyTo(first(area));
    layer.copyTo(second(area + Point(40, 9)));
}

enum
{
    ORIGINAL = FlowFields::PRESET_ORIGINAL,
    PLUS_FAST = FlowFields::PRESET_PLUS_FAST,
    PLUS_FAST_X2 = FlowFields::PRESET_PLUS_FAST_X2,
    ACCURATE = FlowFields::PRESET_ACCURATE,
    ULTRAFAST = FlowFields::PRESET_ULTRAFAST,
    REALTIME = FlowFields::PRESET_REALTIME
};
CV_ENUM(Preset, ORIGINAL, PLUS_FAST, PLUS_FAST_X2, ACCURATE, ULTRAFAST, REALTIME)

typedef TestBaseWithParam<tuple<Preset, Size>> FlowFieldsByPreset;

PERF_TEST_P(FlowFieldsByPreset, calc, testing::Combine(Preset::all(), testing::Values(szVGA, sz720p)))
{
    Mat first, second, flow;
    makeFrames(get<1>(GetParam()), first, second);
    const Ptr<FlowFields> algorithm = FlowFields::create(get<0>(GetParam()));
    TEST_CYCLE() algorithm->calc(first, second, flow);
    EXPECT_LT(cv::norm(flow.at<Vec2f>(40, 40) - Vec2f(6, 2)), 0.5);
    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(FlowFieldsByPreset, calcMatches, testing::Combine(Preset::all(), testing::Values(szVGA)))
{
    Mat first, second, from, to;
    makeFrames(get<1>(GetParam()), first, second);
    const Ptr<FlowFields> algorithm = FlowFields::create(get<0>(GetParam()));
    TEST_CYCLE() algorithm->calcMatches(first, second, from, to);
    EXPECT_GT(from.rows, 1000);
    SANITY_CHECK_NOTHING();
}

typedef TestBaseWithParam<Size> GeodesicInterpolator;

PERF_TEST_P(GeodesicInterpolator, interpolate, testing::Values(szVGA, sz1080p))
{
    Mat first, second, from, to, flow;
    makeFrames(GetParam(), first, second);
    FlowFields::create(FlowFields::PRESET_ULTRAFAST)->calcMatches(first, second, from, to);
    const Ptr<cv::ximgproc::SparseMatchInterpolator> interpolator = cv::optflow::createGeodesicInterpolator();
    TEST_CYCLE() interpolator->interpolate(first, from, second, to, flow);
    EXPECT_LT(cv::norm(flow.at<Vec2f>(40, 40) - Vec2f(6, 2)), 0.5);
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test

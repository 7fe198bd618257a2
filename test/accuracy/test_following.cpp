#include "test_common.hpp"

#include "evaluation/following.hpp"

namespace cv::flowfields {
namespace {

TEST(Clips, TruthExplainsEachFrame)
{
    io::ClipOptions options = io::clipKinds()[1].second;
    options.size = {200, 140};
    options.frames = 4;
    options.bending = 4;
    options.noise = 0;
    const std::vector<io::ClipFrame> clip = io::generateClip(options, 1);
    for (const io::ClipFrame& frame : {clip[1], clip[2]})
    {
        Mat2f positions = frame.truth.clone();
        positions.forEach([](Vec2f& p, const int* at) { p += Vec2f(Vec2i(at[1], at[0])); });
        Mat difference;
        remap(frame.image, difference, positions, noArray(), INTER_CUBIC);
        absdiff(difference, clip[0].image, difference);
        EXPECT_LT(mean(difference, frame.visible)[1], 3);
        EXPECT_GT(mean(difference, ~frame.visible)[1], 20);
    }
}

TEST(AccuracyOfTracker, HalvesTheErrorOfAChainAndIsNoWorseThanTheDirectFlow)
{
    int seed = 100;
    for (auto [kind, options] : io::clipKinds())
    {
        options.size = {320, 224};
        options.frames = 40;
        const std::vector<io::ClipFrame> clip = io::generateClip(options, seed++);
        const io::TrackingErrors tracked = io::followClip(io::trackingMethodNamed("tracker:ultrafast"), clip);
        EXPECT_LT(tracked.visible,
                  io::followClip(io::trackingMethodNamed("chained:ultrafast"), clip).visible / 2)
            << kind;
        EXPECT_LT(tracked.visible, io::followClip(io::trackingMethodNamed("direct:ultrafast"), clip).visible)
            << kind;
        EXPECT_GT(tracked.cornersFound, 0.8) << kind;
        EXPECT_LT(tracked.falselyHidden, 0.2) << kind;
        EXPECT_LT(tracked.falselyVisible, 0.1) << kind;
    }
}

/// A sum of waves, which can be shifted exactly.
Mat1w speckleShiftedBy(Vec2d shift)
{
    RNG random(8);
    Mat1d sum(112, 144, 0.);
    for (int wave = 0; wave < 60; ++wave)
    {
        const double across = random.gaussian(0.47), down = random.gaussian(0.47),
                     phase = random.uniform(0., 7.);
        Mat1d alongX(2, sum.cols), alongY(sum.rows, 2);
        for (int x = 0; x < sum.cols; ++x)
        {
            alongX(0, x) = std::sin(across * (x - shift[0]) + phase);
            alongX(1, x) = std::cos(across * (x - shift[0]) + phase);
        }
        for (int y = 0; y < sum.rows; ++y)
        {
            alongY(y, 0) = std::cos(down * (y - shift[1]));
            alongY(y, 1) = std::sin(down * (y - shift[1]));
        }
        sum += alongY * alongX;
    }
    Mat1w image;
    sum.convertTo(image, CV_16U, 900, 30000);
    return image;
}

TEST(AccuracyOfTinyShifts, AccurateMeasuresThemToTwoPerCent)
{
    const auto algorithm = FlowFields::create(FlowFields::PRESET_ACCURATE);
    const Mat first = speckleShiftedBy({});
    const auto tracker = optflow::FlowTracker::create(algorithm, first);
    const Vec2d direction(0.8, -0.6);
    for (const double length : {0.02, 0.05, 0.25, 0.6, 1.03})
    {
        const Mat second = speckleShiftedBy(direction * length);
        Mat direct, tracked;
        algorithm->calc(first, second, direct);
        tracker->track(second, tracked);
        for (const Mat& flow : {direct, tracked})
            EXPECT_NEAR(Vec2d(mean(flow(Rect(20, 20, 104, 72))).val).dot(direction) / length, 1, 0.02)
                << length;
    }
}

} // namespace
} // namespace cv::flowfields

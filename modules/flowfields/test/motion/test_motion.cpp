// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/opencv_geometry.hpp"
#include "test_common.hpp"

#include "motion/reversal.hpp"
#include "motion/spline.hpp"

namespace cv::flowfields {
namespace {

using Motion = std::function<Vec2d(Vec2d pixel)>;

Mat2f flowOfMotion(Size size, const Motion& motion)
{
    Mat2f flow(size);
    flow.forEach([&](Vec2f& own, const int* at) { own = motion(Vec2i(at[1], at[0])); });
    return flow;
}

/// A sum of waves, which can be moved exactly by any smooth motion.
Mat1f wavesMovedBy(Size size, const Motion& motion, double fineness = 0.45)
{
    RNG random(3);
    Mat1d waves(40, 3);
    random.fill(waves, RNG::NORMAL, 0, fineness);
    Mat1f image(size);
    image.forEach([&](float& value, const int* at) {
        Vec2d source(at[1], at[0]);
        for (int round = 0; round < 12; ++round)
            source = Vec2d(at[1], at[0]) - motion(source);
        double sum = 0;
        for (int i = 0; i < waves.rows; ++i)
            sum += std::sin(waves(i, 0) * source[0] + waves(i, 1) * source[1] + 40 * waves(i, 2));
        value = static_cast<float>(128 + 8 * sum);
    });
    return image;
}

double meanMissOf(const Mat2f& flow, const Motion& motion, int border = 0)
{
    return mean(distanceFrom(Mat(flow - flowOfMotion(flow.size(), motion)),
                             {})(Rect(Point(border, border), flow.size() - Size(2, 2) * border)))[0];
}

Ptr<optflow::FlowTracker> trackerOfMotion(int motion, const Mat& reference)
{
    return optflow::FlowTracker::create(FlowFields::create(FlowFields::PRESET_ULTRAFAST), reference, motion);
}

const Motion kNoMotion = [](const Vec2d&) { return Vec2d(); };

TEST(Motion, RigidAndAffineFollowTheBackgroundBehindALargeSubject)
{
    const Size size(192, 144);
    const Mat1f subject = wavesMovedBy({100, 100}, kNoMotion, 0.3);
    for (const int kind : {optflow::FlowTracker::MOTION_RIGID, optflow::FlowTracker::MOTION_AFFINE})
    {
        const auto motionAt = [&](int t) -> Motion {
            const double angle = 0.013 * t,
                         stretch = kind == optflow::FlowTracker::MOTION_AFFINE ? 0.01 * t : 0;
            const Matx22d linear(std::cos(angle) + stretch - 1, -std::sin(angle), std::sin(angle),
                                 std::cos(angle) - 1);
            return [=](const Vec2d& pixel) { return linear * pixel + Vec2d(1.3, -2.1) * t; };
        };
        const auto frameAt = [&](int t) {
            Mat1f frame = wavesMovedBy(size, motionAt(t));
            subject.copyTo(frame(Rect(Point(30 + 7 * t, 20), subject.size())));
            return frame;
        };
        const auto tracker = trackerOfMotion(kind, frameAt(0));
        Mat2f flow;
        Mat1f visibility;
        for (int t = 1; t < 5; ++t)
        {
            tracker->track(frameAt(t), flow, visibility);
            EXPECT_LT(meanMissOf(flow, motionAt(t)), 0.05) << kind << " " << t;
        }
        EXPECT_LT(mean(visibility(Rect(45, 35, 70, 70)))[0], 0.05);
    }
}

Mat noisyWaves(const Motion& motion, RNG& random)
{
    Mat1f noise(160, 200);
    random.fill(noise, RNG::NORMAL, 0, 200);
    return wavesMovedBy(noise.size(), motion, 0.7) + noise;
}

TEST(Motion, RigidHoldsUnderNoiseThatDrownsTheFreeFlow)
{
    RNG random(5);
    const Mat reference = noisyWaves(kNoMotion, random);
    const auto rigid = trackerOfMotion(optflow::FlowTracker::MOTION_RIGID, reference),
               free = trackerOfMotion(optflow::FlowTracker::MOTION_FREE, reference);
    Vec2d misses;
    for (const Vec2d& shift : {Vec2d(1.4, -0.7), Vec2d(-2.2, 0.3), Vec2d(0.5, 2.6)})
    {
        const Motion motion = [=](const Vec2d&) { return shift; };
        const Mat frame = noisyWaves(motion, random);
        Mat2f flows[2];
        rigid->track(frame, flows[0]);
        free->track(frame, flows[1]);
        misses += Vec2d(meanMissOf(flows[0], motion), meanMissOf(flows[1], motion)) / 3;
    }
    EXPECT_LT(misses[0], 0.35);
    EXPECT_LT(misses[0], misses[1] / 2);
}

TEST(Motion, RigidFollowsJoltsWhenNoiseLeavesNothingSurelyVisible)
{
    RNG random(6);
    const auto rigid = trackerOfMotion(optflow::FlowTracker::MOTION_RIGID, noisyWaves(kNoMotion, random));
    for (int number = 1; number < 14; ++number)
    {
        const Motion motion = [=](const Vec2d&) {
            return Vec2d(number % 2 ? 4.3 : -3.6, 2 * std::sin(number));
        };
        Mat2f flow;
        rigid->track(noisyWaves(motion, random), flow);
        EXPECT_LT(meanMissOf(flow, motion), 1) << number;
    }
}

TEST(Motion, SmoothMeasuresABendAndIgnoresASpotThatLightsUp)
{
    const Motion bend = [](Vec2d pixel) {
        return Vec2d(2 + 2 * std::sin(pixel[1] / 40), 0.004 * pixel[1] - 1.5 * std::cos(pixel[0] / 50));
    };
    Mat1f first = wavesMovedBy({192, 144}, kNoMotion), second = wavesMovedBy(first.size(), bend);
    circle(first, {80, 70}, 6, 400, FILLED);
    circle(second, {100, 76}, 6, 400, FILLED);
    Mat2f flow;
    trackerOfMotion(optflow::FlowTracker::MOTION_SMOOTH, first)->track(second, flow);
    EXPECT_LT(meanMissOf(flow, bend, 10), 0.04);
    EXPECT_LT(norm(Vec2d(flow(70, 80)) - bend({80, 70})), 0.2);
}

TEST(Motion, APlainSkyAndBlackBarsHaveNoVote)
{
    const Size size(320, 200);
    const Motion shake = [](const Vec2d& pixel) {
        return Vec2d(5.3 - 0.01 * pixel[1], -3.6 + 0.01 * pixel[0]);
    };
    RNG random(4);
    for (const int kind : {optflow::FlowTracker::MOTION_RIGID, optflow::FlowTracker::MOTION_AFFINE})
        for (const auto& [detail, plain] :
             {std::pair(Rect(0, 160, 320, 40), 200.f), {Rect(115, 0, 90, 200), 0.f}})
        {
            Mat1f frames[2], noise(size);
            for (int t = 0; t < 2; ++t)
            {
                frames[t] = Mat1f(size, plain);
                wavesMovedBy(size, t ? shake : kNoMotion)(detail).copyTo(frames[t](detail));
                random.fill(noise, RNG::NORMAL, 0, plain / 100);
                frames[t] += noise;
            }
            Mat2f flow;
            trackerOfMotion(kind, frames[0])->track(frames[1], flow);
            EXPECT_LT(mean(distanceFrom(Mat(flow - flowOfMotion(size, shake)), {})(detail))[0], 0.3)
                << kind << detail;
        }
}

TEST(Motion, SmoothKeepsAShortWave)
{
    for (const double length : {80., 120.})
    {
        const Motion wave = [=](Vec2d pixel) {
            return Vec2d(0, 2 * std::sin(2 * CV_PI * pixel[0] / length));
        };
        Mat2f flow;
        trackerOfMotion(optflow::FlowTracker::MOTION_SMOOTH, wavesMovedBy({240, 144}, kNoMotion))
            ->track(wavesMovedBy({240, 144}, wave), flow);
        EXPECT_LT(meanMissOf(flow, wave, 10), 0.1) << length;
    }
}

TEST(Motion, ASplineNeverFolds)
{
    RNG random(2);
    const Size size(100, 80);
    for (const double wildness : {8., 30., 500.})
    {
        Mat2d knots(knotsOver(size));
        random.fill(knots, RNG::NORMAL, Scalar(), Scalar::all(wildness));
        preventFolds(knots);
        for (Vec2f at; at[1] < 79; ++at[1])
            for (at[0] = 0; at[0] < 99; ++at[0])
            {
                const Vec2d own = splineAt(knots, at), across = splineAt(knots, at + Vec2f(1, 0)) - own,
                            down = splineAt(knots, at + Vec2f(0, 1)) - own;
                ASSERT_GT((1 + across[0]) * (1 + down[1]) - across[1] * down[0], 0) << wildness << at;
            }
    }
}

TEST(Reversal, InvertsAZoomWithoutHolesAndKnowsWhatIsNew)
{
    const Size size(90, 70);
    for (const double zoom : {0.5, 1.3, 4.})
    {
        const Matx22d map = Matx22d(0.96, -0.28, 0.28, 0.96) * zoom;
        const auto motionOf = [](const Matx22d& linear) -> Motion {
            return [=](const Vec2d& pixel) { return (linear - Matx22d::eye()) * (pixel - Vec2d(45, 35)); };
        };
        const Track back = reversedTrack({flowOfMotion(size, motionOf(map)), Mat1f(size, 1.f)});
        const Mat1f misses = distanceFrom(Mat(back.flow - flowOfMotion(size, motionOf(map.inv()))), {});
        EXPECT_LT(largest(misses(Rect(35, 27, 20, 16))), 0.01) << zoom;
        EXPECT_LT(mean(misses)[0], 0.5) << zoom;
        EXPECT_GT(mean(back.visibility(Rect(35, 27, 20, 16)))[0], 0.999) << zoom;
        EXPECT_EQ(back.visibility(0, 0) > 0.5f, zoom > 1) << zoom;
    }
}

TEST(Reversal, ShowsTheVisibleSurfaceAndLeavesWhatItUncoversUnknown)
{
    Track track{Mat2f(60, 100, Vec2f()), Mat1f(60, 100, 1.f)};
    const Rect thing(20, 20, 20, 20), target = thing + Point(30, 0);
    track.flow(thing) = Vec2f(30, 0);
    track.visibility(target) = 0.1f;
    const Track back = reversedTrack(track);
    EXPECT_EQ(largest(distanceFrom(back.flow(target), {-30, 0})), 0);
    EXPECT_GT(mean(back.visibility(target))[0], 0.99);
    EXPECT_EQ(largest(back.visibility(thing)), 0);
    EXPECT_EQ(countNonZero(back.visibility > 0.9), 6000 - thing.area());
}

} // namespace
} // namespace cv::flowfields

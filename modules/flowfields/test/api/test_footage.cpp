// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Footage as cameras deliver it: noisy, dark, soft, turned, or with text over it.
#include "test_common.hpp"

#include "common/opencv_geometry.hpp"

namespace cv::flowfields {
namespace {

Mat2f flowOfPreset(int preset, const Mat& first, const Mat& second)
{
    Mat2f flow;
    FlowFields::create(preset)->calc(first, second, flow);
    return flow;
}

Mat withNoise(const Mat& frame, double sigma, RNG& random, double smear = 0)
{
    Mat noise(frame.size(), CV_32FC(frame.channels())), noisy;
    random.fill(noise, RNG::NORMAL, Scalar::all(0), Scalar::all(sigma));
    if (smear > 0)
        GaussianBlur(noise, noise, Size(), smear);
    add(frame, noise, noisy, noArray(), CV_8U);
    return noisy;
}

TEST(AccuracyOnFootage, APlainNoisyWallStandsStill)
{
    Mat wall(150, 200, CV_8UC3, Scalar::all(128));
    deadLeaves({40, 40}, 1).copyTo(wall(Rect(80, 55, 40, 40)));
    const Ptr<FlowFields> asInThePaper = FlowFields::create();
    asInThePaper->setMinMotionEvidence(0);
    asInThePaper->setMinCoverage(0);
    // A few accidental matches decide how far the paper's filter lets the wall move, so that is a mean of
    // draws.
    constexpr int kDraws = 4;
    Vec2d unguarded;
    for (int draw = 0; draw < kDraws; ++draw)
    {
        RNG random(92 + draw);
        for (const int smear : {0, 1})
        {
            const Mat first = withNoise(wall, 2 + 6 * smear, random, smear),
                      second = withNoise(wall, 2 + 6 * smear, random, smear);
            for (int preset = FlowFields::PRESET_PLUS; preset <= FlowFields::PRESET_REALTIME; ++preset)
                EXPECT_LT(mean(distanceFrom(flowOfPreset(preset, first, second), {}))[0], 0.5) << preset;
            Mat flow;
            asInThePaper->calc(first, second, flow);
            unguarded[smear] += mean(distanceFrom(flow, {}))[0] / kDraws;
        }
    }
    EXPECT_GT(unguarded[0], 1);
    EXPECT_GT(unguarded[1], 1);
}

TEST(AccuracyOnFootage, APlainNoisyWallFollowsAPan)
{
    RNG random(93);
    Mat wall(160, 220, CV_8UC3, Scalar::all(128));
    for (const Point corner : {Point(30, 20), Point(150, 30), Point(90, 100)})
        deadLeaves({40, 40}, corner.x).copyTo(wall(Rect(corner, Size(40, 40))));
    const Mat first = withNoise(wall(Rect(9, 4, 200, 150)), 2, random),
              second = withNoise(wall(Rect(0, 0, 200, 150)), 2, random);
    for (const int preset : {FlowFields::PRESET_PLUS_FAST, FlowFields::PRESET_ACCURATE})
        EXPECT_LT(mean(distanceFrom(flowOfPreset(preset, first, second), {9, 4}))[0], 0.5) << preset;
}

TEST(AccuracyOnFootage, ASubtitleStaysWhileTheImageMoves)
{
    for (const std::string font : {"", "_serif", "_narrow"})
    {
        auto [first, second] = shiftedPair({280, 140}, {17, 4});
        // Letters of 255 in outlines of 128. putText has other fonts in OpenCV 5, and in some builds none.
        const Mat letters = imread(FLOWFIELDS_TEST_DATA "/subtitle" + font + ".png", IMREAD_GRAYSCALE);
        for (Mat* frame : {&first, &second})
            frame->setTo(Scalar::all(0), letters > 0).setTo(Scalar::all(255), letters == 255);
        const Mat2f flow = flowOfPreset(FlowFields::PRESET_ACCURATE, first, second);
        EXPECT_LT(mean(distanceFrom(flow, {}), letters > 127)[0], 1.5) << font;
        EXPECT_LT(mean(distanceFrom(flow.rowRange(0, 60), {17, 4}))[0], 0.1) << font;
    }
}

TEST(AccuracyOnFootage, ARegularPatternBendsWhereItIsPushed)
{
    RNG random(8);
    const auto dotsAt = [](Vec2f place) {
        const float away = std::hypot(std::remainder(place[0], 14.f), std::remainder(place[1], 14.f));
        return saturate_cast<uchar>(60 + 120 * std::clamp(3.5f - away, 0.f, 1.f));
    };
    Mat1b first(200, 280), second(first.size());
    Mat2f truth(first.size());
    for (Point at; at.y < truth.rows; ++at.y)
        for (at.x = 0; at.x < truth.cols; ++at.x)
        {
            truth(at) = Vec2d(1, 2) * std::exp(-std::pow(norm(at - Point(140, 100)) / 65, 2));
            first(at) = dotsAt(Vec2f(Point2f(at)) + truth(at));
            second(at) = dotsAt(Point2f(at));
        }
    for (const int preset : {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
    {
        const Mat2f flow = flowOfPreset(preset, withNoise(first, 2, random), withNoise(second, 2, random));
        EXPECT_LT(mean(distanceFrom(flow - truth, {})(Rect(110, 70, 60, 60)))[0], 0.3) << preset;
    }
}

TEST(AccuracyOnFootage, ARegularPatternTakesItsShortestMotionAndAFewStarsSuffice)
{
    RNG random(7);
    std::vector<Point> dots, stars(30);
    for (int i = 0; i < 22 * 17; ++i)
        dots.emplace_back(16 * (i % 22) - 16, 16 * (i / 22) - 16);
    std::generate(stars.begin(), stars.end(), [&] {
        return Point(20, 20) + Point(random.uniform(0, 280), 0) + Point(0, random.uniform(0, 200));
    });
    for (const std::vector<Point>& spots : {dots, stars})
    {
        Mat1b frames[2], noise(240, 320);
        for (int i = 0; i < 2; ++i)
        {
            frames[i] = Mat1b(noise.size(), uchar(0));
            for (const Point spot : spots)
                circle(frames[i], spot + Point(3, 2) * i, 2, 180, FILLED);
            GaussianBlur(frames[i], frames[i], Size(), 1);
            random.fill(noise, RNG::NORMAL, 20, 2);
            frames[i] += noise;
        }
        for (const int preset : {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
            EXPECT_LT(
                mean(distanceFrom(flowOfPreset(preset, frames[0], frames[1]), {3, 2}), frames[0] > 60)[0],
                0.5)
                << preset << " " << spots.size();
    }
}

TEST(AccuracyOnFootage, ThePlusPresetsFollowAJoltThatSmearsOneFrame)
{
    Mat scene, smeared;
    resize(deadLeaves({250, 140}, 3), scene, {}, 2, 2, INTER_CUBIC);
    blur(scene, smeared, {25, 1});
    const Rect window(30, 10, 448, 256);
    for (const int preset : {FlowFields::PRESET_PLUS_FAST, FlowFields::PRESET_PLUS_FAST_X2})
    {
        Mat flow;
        FlowFields::create(preset)->calc(scene(window), smeared(window - Point(18, 0)), flow);
        EXPECT_LT(mean(distanceFrom(flow, {18, 0}))[0], 2.5) << preset;
    }
}

TEST(AccuracyOnFootage, UnrelatedNoiseHasNoConfidence)
{
    RNG random(2);
    const Mat first = randomImage({320, 240}, CV_8UC3, random),
              second = randomImage({320, 240}, CV_8UC3, random);
    for (const int preset :
         {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST, FlowFields::PRESET_REALTIME})
    {
        Mat flow, confidence;
        FlowFields::create(preset)->calcWithConfidence(first, second, flow, confidence);
        EXPECT_LT(mean(confidence > 0.5)[0] / 255, 0.1) << preset;
    }
}

TEST(AccuracyOnFootage, ACartoonsSunStaysWhileAFigureJumps)
{
    Mat frames[2];
    const Point centres[] = {{90, 100}, {130, 88}}, sun(230, 35);
    for (int i = 0; i < 2; ++i)
    {
        frames[i] = Mat(200, 270, CV_8UC3, Scalar(220, 190, 140));
        circle(frames[i], sun, 18, Scalar(100, 230, 250), FILLED, LINE_AA);
        circle(frames[i], centres[i], 45, Scalar(160, 190, 245), FILLED, LINE_AA);
        circle(frames[i], centres[i], 45, Scalar(), 2, LINE_AA);
        circle(frames[i], centres[i] + Point(15, -10), 5, Scalar(), FILLED, LINE_AA);
    }
    for (const int preset : {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
    {
        const Mat2f flow = flowOfPreset(preset, frames[0], frames[1]);
        EXPECT_LT(mean(distanceFrom(flow(Rect(sun - Point(18, 18), Size(36, 36))), {}))[0], 0.5) << preset;
        EXPECT_LT(mean(distanceFrom(flow(Rect(65, 75, 50, 50)), {40, -12}))[0], 1) << preset;
    }
}

TEST(AccuracyOnFootage, TracersWinOverAStillBed)
{
    RNG random(96);
    Mat tracers, bed, first, second;
    Mat(randomImage({250, 170}, CV_8U, random) < 5).convertTo(tracers, CV_32F, 2.7);
    GaussianBlur(tracers, tracers, Size(), 1);
    cvtColor(deadLeaves({240, 160}, 3), bed, COLOR_BGR2GRAY);
    addWeighted(bed, 0.4, tracers(Rect({5, 3}, bed.size())), 1, 0, first, CV_8U);
    addWeighted(bed, 0.4, tracers(Rect({0, 0}, bed.size())), 1, 0, second, CV_8U);
    EXPECT_LT(mean(distanceFrom(flowOfPreset(FlowFields::PRESET_ACCURATE, first, second), {5, 3}))[0], 1);
}

TEST(AccuracyOnFootage, AnyTurnAndAZoomByTwoAreFoundBothWays)
{
    const Size size(240, 200);
    const Mat scene = deadLeaves(size * 3, 5), first = scene(Rect(Point(size), size));
    for (const auto& [degrees, zoom] : {std::pair(35., 1.), {180., 1.}, {-100., 1.4}, {0., 2.}, {10., 0.5}})
    {
        const Matx23d motion = getRotationMatrix2D(Point2f(125, 96), degrees, zoom);
        Matx23d back;
        invertAffineTransform(motion, back);
        Mat second, forward, backward, confidence;
        warpAffine(scene, second, motion * Matx33d(1, 0, -size.width, 0, 1, -size.height, 0, 0, 1), size,
                   INTER_CUBIC);
        FlowFields::create(FlowFields::PRESET_ACCURATE)
            ->calcAll(first, second, forward, backward, confidence);
        const auto meanError = [&](const Mat2f& flow, const Matx23d& truth) {
            Vec2d sums;
            for (int y = 0; y < size.height; ++y)
                for (int x = 0; x < size.width; ++x)
                    if (const Point2f target = Vec2f(truth * Vec3d(x, y, 1)); Rect({}, size).contains(target))
                        sums += Vec2d(norm(Point2f(Point(x, y)) + Point2f(flow(y, x)) - target), 1);
            return sums[0] / sums[1];
        };
        EXPECT_LT(meanError(forward, motion), 0.3) << degrees << " degrees, zoom " << zoom;
        EXPECT_LT(meanError(backward, back), 0.3) << degrees << " degrees, zoom " << zoom;
        EXPECT_GT(confidence.at<float>(96, 125), 0.8);
    }
}

TEST(AccuracyOnFootage, NoiseDarknessAndALossOfFocusCostLittle)
{
    RNG random(94);
    auto [first, second] = shiftedPair({240, 160}, {11, -5});
    for (Mat* frame : {&first, &second})
        GaussianBlur(*frame, *frame, Size(), 2);
    Mat soft;
    GaussianBlur(second, soft, Size(), 3);
    const std::pair<Mat, Mat> pairs[] = {
        {withNoise(first, 14, random), withNoise(second, 14, random)},
        {withNoise(first * 0.1, 1, random), withNoise(second * 0.1, 1, random)},
        {withNoise(first, 1, random), withNoise(soft * 0.7, 1, random)}};
    for (const auto& [a, b] : pairs)
        EXPECT_LT(mean(distanceFrom(flowOfPreset(FlowFields::PRESET_ACCURATE, a, b), {11, -5}))[0], 0.25);
}

TEST(AccuracyOnFootage, ParticlesShowSmallVortices)
{
    RNG random(95);
    Mat particles, first, second;
    Mat(randomImage({160, 160}, CV_8U, random) < 18).convertTo(particles, CV_32F, 4);
    GaussianBlur(particles, particles, Size(), 1);
    Mat2f truth(particles.size()), places(particles.size());
    for (int y = 0; y < truth.rows; ++y)
        for (int x = 0; x < truth.cols; ++x)
        {
            truth(y, x) = Vec2d(std::sin(x / 5.) * std::cos(y / 5.), -std::cos(x / 5.) * std::sin(y / 5.));
            places(y, x) = truth(y, x) + Vec2f(Vec2i(x, y));
        }
    remap(particles, first, places, noArray(), INTER_CUBIC, BORDER_REFLECT);
    first.convertTo(first, CV_8U);
    particles.convertTo(second, CV_8U);
    EXPECT_LT(mean(distanceFrom(flowOfPreset(FlowFields::PRESET_ACCURATE, first, second) - truth, {}))[0],
              0.15);
}

TEST(AccuracyOnFootage, UnrelatedFramesGetLittleConfidence)
{
    Mat flow, confidence;
    FlowFields::create(FlowFields::PRESET_ACCURATE)
        ->calcWithConfidence(deadLeaves({200, 150}, 1), deadLeaves({200, 150}, 2), flow, confidence);
    EXPECT_LT(mean(confidence)[0], 0.2);
}

} // namespace
} // namespace cv::flowfields

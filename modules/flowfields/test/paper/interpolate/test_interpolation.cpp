// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "paper/interpolate/stripes.hpp"
#include "paper/interpolate/thinning.hpp"
#include "paper/interpolate/ximgproc_guard.hpp"

namespace cv::flowfields {
namespace {

Matches matchesOnGrid(Size size, int step, const std::function<Point2f(Point2f)>& flow)
{
    Matches matches;
    for (int y = 0; y < size.height; y += step)
        for (int x = 0; x < size.width; x += step)
            matches.add(Point(x, y), Point2f(Point(x, y)) + flow(Point(x, y)));
    return matches;
}

FramePair texturedFrames(Size size, Point shift = {})
{
    const auto [first, second] = shiftedPair(size, shift);
    return {first, second};
}

Point2f sevenThree(Point2f)
{
    return {7, 3};
}

TEST(Interpolation, MatchesThatAgreeExactlyKeepTheirFlow)
{
    for (const Size size :
         {Size(160, 120), Size(6000, 12), Size(1000, 2), Size(2, 400), Size(50, 1), Size(1, 50), Size(9, 9)})
        EXPECT_LT(largest(distanceFrom(
                      interpolateWithXimgproc(texturedFrames(size), matchesOnGrid(size, 3, sevenThree), {}),
                      {7, 3})),
                  0.05)
            << size;
}

TEST(Interpolation, AnyNumberOfMatchesServes)
{
    const FramePair frames = texturedFrames({240, 180});
    const Matches all = matchesOnGrid({240, 180}, 1, sevenThree);
    EXPECT_EQ(largest(interpolateWithXimgproc(frames, {}, {})), 0);
    RNG random(13);
    for (const int count : {1, 2, 3, 7, 8, 9, 20, 127, 128, 129, 32767, all.size()})
    {
        Matches some;
        for (int i = 0; i < all.size(); ++i)
            if (random.uniform(0, all.size() - i) < count - some.size())
                some.add(all.from[i], all.to[i]);
        EXPECT_LT(largest(distanceFrom(interpolateWithXimgproc(frames, some, {}), {7, 3})), 0.1) << count;
    }
}

TEST(Interpolation, MatchesOnOneLineServe)
{
    for (const Point direction : {Point(1, 0), Point(0, 1), Point(1, 1)})
    {
        Matches line;
        for (int i = 0; i < 70; i += 2)
            line.add(Point(20, 20) + i * direction, Point(27, 23) + i * direction);
        EXPECT_LT(
            largest(distanceFrom(interpolateWithXimgproc(texturedFrames({100, 100}), line, {}), {7, 3})), 0.1)
            << direction;
    }
}

TEST(Interpolation, TheEdgeMapDecidesWhereMotionsMeet)
{
    const Size size(120, 60);
    FramePair flat{Mat(size, CV_8UC1, Scalar(90)), Mat(size, CV_8UC1, Scalar(90))};
    const Matches all = matchesOnGrid(size, 2, [](Point2f p) { return Point2f(p.x < 60 ? 5 : -5, 0); });
    Matches sides;
    for (int i = 0; i < all.size(); ++i)
        if (std::abs(all.from[i].x - 60) > 30)
            sides.add(all.from[i], all.to[i]);
    const auto interpolator = ximgproc::createEdgeAwareInterpolator();
    interpolator->setUsePostProcessing(false);
    for (const int edge : {40, 80})
    {
        InterpolationOptions options;
        options.interpolator = interpolator;
        flat.edgeMap = Mat1f(size, 0.f);
        flat.edgeMap.col(edge) = 1;
        const Mat2f flow = interpolateWithXimgproc(flat, sides, options);
        EXPECT_NEAR(flow(30, edge - 3)[0], 5, 0.1);
        EXPECT_NEAR(flow(30, edge + 3)[0], -5, 0.1);
    }
}

TEST(Interpolation, AnotherInterpolatorIsUsedAndLeftAsItWas)
{
    struct Constant : ximgproc::SparseMatchInterpolator
    {
        Size size;
        void interpolate(InputArray, InputArray from, InputArray, InputArray, OutputArray flow) override
        {
            Mat(size, CV_32FC2, Scalar(from.size().area(), 1)).copyTo(flow);
        }
    };
    const FramePair frames = texturedFrames({30, 30});
    const Matches matches = matchesOnGrid({30, 30}, 3, sevenThree);
    const auto constant = makePtr<Constant>();
    InterpolationOptions options;
    options.interpolator = constant;
    EXPECT_TRUE(
        throwsMentioning([&] { interpolateWithXimgproc(frames, matches, options); }, {"0x0", "30x30"}));
    constant->size = {30, 30};
    EXPECT_EQ(interpolateWithXimgproc(frames, matches, options)(4, 4), Vec2f(100, 1));

    const auto edgeAware = ximgproc::createEdgeAwareInterpolator();
    options.interpolator = edgeAware;
    EXPECT_LT(largest(distanceFrom(interpolateWithXimgproc(frames, matches, options), {7, 3})), 0.05);
    EXPECT_EQ(edgeAware->getK(), 128);
}

TEST(Interpolation, RicServesGreyAndSmallFramesRepeatedly)
{
    InterpolationOptions options;
    options.interpolator = ximgproc::createRICInterpolator();
    for (const Size size : {Size(200, 150), Size(90, 90), Size(24, 20), Size(300, 2), Size(200, 150)})
    {
        const Mat grey = toGrey(texturedFrames(size).first.bytes());
        EXPECT_LT(
            largest(distanceFrom(
                interpolateWithXimgproc({grey, grey}, matchesOnGrid(size, 3, sevenThree), options), {7, 3})),
            0.1)
            << size;
    }
}

TEST(Stripes, MatchesOnThemAreDroppedAndOthersKept)
{
    Mat1b frame = toGrey(texturedFrames({180, 60}).first.bytes());
    frame.colRange(120, 180) = 80;
    for (int x = 60; x < 120; ++x)
        frame.col(x) = x % 6 < 3 ? 40 : 160;
    int counts[3] = {};
    for (const Point source : withoutStripes(matchesOnGrid(frame.size(), 3, sevenThree), frame).from)
        counts[source.x / 60] += std::abs(source.x % 60 - 30) < 15;
    EXPECT_GT(counts[0], 150);
    EXPECT_EQ(counts[1], 0);
    EXPECT_EQ(counts[2], 180);
}

TEST(Stripes, OneStraightEdgeCountsIfItIsStrong)
{
    for (const int contrast : {10, 120})
    {
        Mat1b frame(40, 120, 60);
        frame.colRange(60, 120) += contrast;
        int onEdge = 0, elsewhere = 0;
        for (const Point source : withoutStripes(matchesOnGrid(frame.size(), 4, sevenThree), frame).from)
        {
            onEdge += source.x == 60;
            elsewhere += std::abs(source.x - 60) > 12;
        }
        EXPECT_EQ(onEdge, contrast == 10 ? 10 : 0);
        EXPECT_EQ(elsewhere, 230);
    }
}

TEST(Thinning, IsEvenAndSparesSmallObjects)
{
    const Size size(1500, 900);
    const Rect object(700, 400, 30, 30);
    const Matches all =
        matchesOnGrid(size, 3, [&](Point2f p) { return Point2f(object.contains(p) ? 20 : 0, 0); });
    const Matches kept = thinMatches(all, size, 15000);
    ASSERT_EQ(kept.size(), 15000);
    Mat1i counts(9, 15, 0);
    int onObject = 0;
    for (const Point source : kept.from)
    {
        ++counts(source.y / 100, source.x / 100);
        onObject += object.contains(source);
    }
    EXPECT_GT(*std::min_element(counts.begin(), counts.end()), 90);
    EXPECT_GT(onObject, 30);
}

} // namespace
} // namespace cv::flowfields

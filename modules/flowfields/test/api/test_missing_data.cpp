// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

namespace cv::flowfields {
namespace {

std::pair<Mat, Mat> pairWithout(const Mat1b& firstMissing, const Mat1b& secondMissing, Point shift)
{
    auto [first, second] = shiftedPair(firstMissing.size(), shift);
    first.convertTo(first, CV_32F);
    second.convertTo(second, CV_32F);
    return {first.setTo(Scalar::all(NAN), firstMissing), second.setTo(Scalar(0, NAN, 0), secondMissing)};
}

/// A radar's disc with a blocked sector.
Mat1b outsideOfDisc()
{
    Mat1b missing(112, 128, 255);
    ellipse(missing, {64, 56}, {54, 54}, 0, 20, 360, 0, FILLED);
    return missing;
}

FOR_SETTINGS(MissingPixels);

TEST_P(MissingPixels, TakeTheirNeighboursFlowAndTheirEdgeDoesNotStandStill)
{
    const Mat1b missing = outsideOfDisc();
    const auto [first, second] = pairWithout(missing, missing, {4, 2});
    Mat flow, backward, confidence;
    GetParam().create()->calcAll(first, second, flow, backward, confidence);
    Mat1b rim;
    dilate(missing, rim, Mat(), Point(-1, -1), 3);
    EXPECT_LT(mean(distanceFrom(flow, {4, 2}), rim & ~missing)[0], 0.2);
    EXPECT_LT(mean(distanceFrom(flow, {4, 2}))[0], 0.3);
    EXPECT_LT(mean(distanceFrom(backward, {-4, -2}))[0], 0.3);
    EXPECT_EQ(norm(confidence, NORM_INF, missing), 0);
    EXPECT_GT(confidence.at<float>(40, 40), 0.3);
}

TEST(MissingData, MayBeScatteredOrStripedAndIsNeverMatched)
{
    RNG random(3);
    const Size size(128, 96);
    const Mat1b speckles = randomImage(size, CV_8U, random) < 50, none(size, uchar(0));
    Mat1b stripes = none.clone();
    for (int y = 0; y < size.height; y += 12)
        stripes.rowRange(y, y + 3) = 255;
    for (const auto& [own, other] : {std::pair(speckles, speckles), {stripes, stripes}, {none, stripes}})
        for (const int preset :
             {FlowFields::PRESET_PLUS_FAST, FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
        {
            const auto [first, second] = pairWithout(own, other, {4, 6});
            const Ptr<FlowFields> algorithm = FlowFields::create(preset);
            Mat flow, valid;
            algorithm->calc(first, second, flow);
            EXPECT_LT(mean(distanceFrom(flow, {4, 6}))[0], 0.3) << preset;
            std::vector<Point2f> from, to;
            algorithm->calcMatches(first, second, from, to);
            EXPECT_GT(from.size(), 20U);
            for (size_t i = 0; i < from.size(); ++i)
                EXPECT_FALSE(own(Point(from[i])) || (Rect({}, size).contains(to[i]) && other(Point(to[i]))));
            algorithm->calcField(first, second, flow, valid);
            EXPECT_EQ(countNonZero(valid & own), 0);
        }
}

TEST(MissingData, MayLeaveOnePixel)
{
    for (const Size size : {Size(2, 1), Size(1, 9), Size(37, 21)})
        for (const int preset :
             {FlowFields::PRESET_PLUS_FAST, FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
        {
            Mat1f frame(size, NAN);
            frame(0, 0) = 5;
            Mat flow;
            FlowFields::create(preset)->calc(frame, frame, flow);
            EXPECT_EQ(largest(distanceFrom(flow, {0, 0})), 0);
        }
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

namespace cv::flowfields {
namespace {

/// The call must throw with these words, leave the output alone, and leave the object working.
void expectRefusal(const Mat& first, const Mat& second, const std::vector<std::string>& words,
                   const Ptr<FlowFields>& algorithm = FlowFields::create())
{
    Mat out(2, 2, CV_8UC1, Scalar(42)), other;
    EXPECT_TRUE(throwsMentioning([&] { algorithm->calc(first, second, out); }, words));
    EXPECT_THROW(algorithm->calcField(first, second, out, other), Exception);
    EXPECT_THROW(algorithm->calcMatches(first, second, out, other), Exception);
    EXPECT_TRUE(identical(out, Mat(2, 2, CV_8UC1, Scalar(42))));

    const auto [a, b] = shiftedPair({40, 30}, {2, 1});
    algorithm->calc(a, b, out);
    FlowFields::create()->calc(a, b, other);
    EXPECT_TRUE(identical(out, other));
}

TEST(Errors, BadFramesAreNamed)
{
    const Mat good(30, 40, CV_32FC3, Scalar::all(1));
    expectRefusal(Mat(), good, {"I0 is empty"});
    expectRefusal(good, Mat(), {"I1 is empty"});
    expectRefusal(good, good.rowRange(0, 20), {"I1 is 40x20 but I0 is 40x30", "same size"});
    expectRefusal(good, Mat(30, 40, CV_8UC3), {"CV_8UC3", "CV_32FC3", "same type"});
    expectRefusal(Mat(30, 40, CV_8UC2), Mat(30, 40, CV_8UC2), {"I0 has 2 channels"});
    expectRefusal(Mat({4, 4, 4}, CV_8U), Mat({4, 4, 4}, CV_8U), {"I0", "two-dimensional"});
    Mat bad = good.clone();
    expectRefusal(good, Mat(good.size(), good.type(), Scalar(1, NAN, 1)), {"I1 has no data", "NaN"});
    bad.at<Vec3f>(7, 31)[2] = -INFINITY;
    expectRefusal(bad, good, {"I0 holds infinity at x=31, y=7"});
}

TEST(Errors, HugeFramesAreRefusedUnread)
{
    uchar onlyByte = 0;
    const Mat huge(7000, 6000, CV_16UC3, &onlyByte);
    expectRefusal(huge, huge, {"6000x7000", "40 megapixels", "setMaxMegapixels"});

    const Ptr<FlowFields> algorithm = FlowFields::create();
    algorithm->setMaxMegapixels(0.0012f);
    const Mat small(40, 40, CV_8UC1, Scalar(0));
    expectRefusal(small, small, {"0.0012 megapixels"}, algorithm);
}

TEST(Errors, AnOutputThatCannotHoldTheResultIsNamed)
{
    const auto [first, second] = shiftedPair({40, 30}, {2, 1});
    Mat1b bytes;
    Mat1f floats;
    Mat untouched;
    std::vector<Point> whole;
    const Ptr<FlowFields> algorithm = FlowFields::create();
    EXPECT_TRUE(
        throwsMentioning([&, a = first, b = second] { algorithm->calc(a, b, bytes); }, {"flow", "CV_32FC2"}));
    EXPECT_TRUE(throwsMentioning(
        [&, a = first, b = second] { algorithm->calcField(a, b, untouched, floats); }, {"valid", "CV_8UC1"}));
    EXPECT_TRUE(throwsMentioning(
        [&, a = first, b = second] { algorithm->calcMatches(a, b, untouched, whole); }, {"toPoints"}));
    EXPECT_TRUE(untouched.empty());
}

TEST(Errors, ValuesOutOfRangeAreNamedAndNotKept)
{
    EXPECT_TRUE(throwsMentioning([] { FlowFields::create(99); }, {"preset 99", "plus-fast"}));
    EXPECT_TRUE(throwsMentioning([] { FlowFields::create(0, -1); }, {"data term -1", "census"}));
    const Ptr<FlowFields> algorithm = FlowFields::create();
    EXPECT_TRUE(throwsMentioning([&] { algorithm->setLeafSize(0); }, {"leafSize is 0", "from 1 to 256"}));
    EXPECT_TRUE(throwsMentioning([&] { algorithm->setSearchRadius(NAN); }, {"searchRadius is nan"}));
    EXPECT_TRUE(throwsMentioning([&] { algorithm->setScaleSpace(3); }, {"scale space 3"}));
    EXPECT_EQ(algorithm->getLeafSize(), 8);
    EXPECT_EQ(algorithm->getSearchRadius(), FlowFields::create()->getSearchRadius());
}

TEST(Errors, BadEdgeMapsAreNamed)
{
    const Ptr<FlowFields> algorithm = FlowFields::create();
    EXPECT_TRUE(throwsMentioning([&] { algorithm->setEdgeMap(Mat(4, 4, CV_8UC3)); }, {"CV_8UC3"}));
    EXPECT_TRUE(throwsMentioning([&] { algorithm->setEdgeMap(Mat1f(4, 4, -1.f)); }, {"-1", "from 0 to 1"}));
    algorithm->setEdgeMap(Mat1b(4, 4, 255));
    EXPECT_TRUE(identical(algorithm->getEdgeMap(), Mat1f(4, 4, 1.f)));
    const Mat1b frame(9, 8, uchar(0));
    Mat flow;
    EXPECT_TRUE(throwsMentioning([&] { algorithm->calc(frame, frame, flow); }, {"edge map is 4x4", "8x9"}));
    algorithm->setEdgeMap(noArray());
    EXPECT_NO_THROW(algorithm->calc(frame, frame, flow));
}

TEST(Errors, AnExtractorThatCannotDescribeIsReported)
{
    const Ptr<FlowFields> algorithm = FlowFields::create();
    algorithm->setDescriptorExtractor(FastFeatureDetector::create());
    const Mat1b frame(20, 20, uchar(0));
    Mat flow;
    EXPECT_THROW(algorithm->calc(frame, frame, flow), Exception);
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Seeded random combinations of size, type, stride and parameters.
#include "parameter_list.hpp"

#include <thread>

namespace cv::flowfields {
namespace {

/// A view into a larger array of any depth and channel count.
Mat asRandomType(const Mat& bgr, int depth, int channels, RNG& random)
{
    Mat frame = bgr.clone();
    if (channels != 3)
        cvtColor(bgr, frame, channels == 1 ? COLOR_BGR2GRAY : COLOR_BGR2BGRA);
    const Point corner(random.uniform(0, 3), random.uniform(0, 3));
    Mat view = Mat(bgr.size() + Size(2 * corner), CV_MAKETYPE(depth, channels),
                   Scalar::all(77))(Rect(corner, bgr.size()));
    frame.convertTo(view, depth, depth == CV_8U ? 1 : 13);
    return view;
}

FOR_SETTINGS(Properties);

TEST_P(Properties, ResultsAreWellFormed)
{
    RNG random(1000 + 10 * GetParam().preset + GetParam().dataTerm);
    for (int trial = 0; trial < 8; ++trial)
    {
        const auto side = [&] { return cvRound(std::pow(70., std::sqrt(random.uniform(0., 1.)))); };
        const Size size{side(), side()};
        const int depth = std::array{CV_8U, CV_16U, CV_16S, CV_32F, CV_64F}[random.uniform(0, 5)];
        const int channels = std::array{1, 3, 4}[random.uniform(0, 3)];
        const Point shift{random.uniform(-6, 7), random.uniform(-6, 7)};
        const Mat first = asRandomType(shiftedPair(size, shift, trial).first, depth, channels, random);
        const Mat second =
            asRandomType(shiftedPair(size, shift, trial + (trial % 4 == 0)).second, depth, channels, random);
        const Ptr<FlowFields> algorithm = GetParam().create();
        for (const TestedParameter& p : parametersOf(*algorithm))
            if (const int choice = random.uniform(0, 6); choice < 3)
                p.set(*algorithm, choice == 0 ? p.low : choice == 1 ? p.high : random.uniform(p.low, p.high));
        SCOPED_TRACE(format("trial %d, %dx%d", trial, size.width, size.height));

        Mat2f flow, forward, backward, field;
        Mat1f confidence;
        Mat1b valid;
        std::vector<Point2f> from, to;
        if (trial % 2)
            algorithm->calcWithConfidence(first, second, flow, confidence);
        else
            algorithm->calcBidirectional(first, second, forward, flow);
        ASSERT_TRUE(trial % 2 == 0 ||
                    (confidence.size() == size && checkRange(confidence, true, nullptr, 0, 1.000001)));
        algorithm->calcField(first, second, field, valid);
        algorithm->calcMatches(first.clone(), second.clone(), from, to);
        ASSERT_TRUE(flow.size() == size && field.size() == size && valid.size() == size);
        ASSERT_TRUE(checkRange(flow) && checkRange(field));
        ASSERT_EQ(from.size(), to.size());
        for (size_t i = 0; i < from.size(); ++i)
        {
            ASSERT_TRUE(Rect({}, size).contains(from[i]));
            ASSERT_TRUE(Rect2f({-0.5f, -0.5f}, Size2f(size)).contains(to[i]));
            ASSERT_EQ(valid(Point(from[i])), 255);
            ASSERT_EQ(Point2f(field(Point(from[i]))), to[i] - from[i]);
        }
    }
}

struct Results
{
    Mat field, valid, from, to, flow;
};

Results resultsOf(const Setting& setting, const std::pair<Mat, Mat>& frames)
{
    Results r;
    const Ptr<FlowFields> algorithm = setting.create();
    if (!algorithm->usesLearnedFit() && algorithm->getCoarsestScale() < 0)
        algorithm->setCoarsestScale(2);
    algorithm->calcField(frames.first, frames.second, r.field, r.valid);
    algorithm->calcMatches(frames.first, frames.second, r.from, r.to);
    algorithm->calc(frames.first, frames.second, r.flow);
    return r;
}

void expectSame(const Setting& setting, const Results& a, const Results& b)
{
    EXPECT_TRUE(identical(a.field, b.field));
    EXPECT_TRUE(identical(a.valid, b.valid));
    EXPECT_TRUE(identical(a.from, b.from));
    EXPECT_TRUE(identical(a.to, b.to));
    // EdgeAwareInterpolator's smoother depends a little on the number of threads.
    if (setting.create()->getInterpolation() != FlowFields::INTERPOLATION_EDGE_AWARE)
    {
        EXPECT_TRUE(identical(a.flow, b.flow));
    }
    EXPECT_LT(norm(a.flow, b.flow, NORM_L1) / static_cast<double>(a.flow.total()), 0.01);
}

FOR_SETTINGS(Threads);

TEST_P(Threads, TheirNumberDoesNotMatter)
{
    const auto frames = shiftedPair({290, 40}, {5, -3});
    const auto onThreads = [&](int threads) {
        const ThreadCount count(threads);
        return resultsOf(GetParam(), frames);
    };
    expectSame(GetParam(), onThreads(1), onThreads(5));
}

TEST_P(Threads, SeparateObjectsRunSideBySide)
{
    const std::pair<Mat, Mat> frames[] = {shiftedPair({60, 40}, {5, -3}), shiftedPair({33, 50}, {1, 2})};
    Results results[2];
    std::thread other([&] { results[1] = resultsOf(GetParam(), frames[1]); });
    results[0] = resultsOf(GetParam(), frames[0]);
    other.join();
    for (int i = 0; i < 2; ++i)
        expectSame(GetParam(), results[i], resultsOf(GetParam(), frames[i]));
}

TEST(RandomSeed, DecidesTheField)
{
    const Mat first = shiftedPair({60, 40}, {}, 1).first, second = shiftedPair({60, 40}, {}, 2).first;
    const auto fieldWith = [&](int seed) {
        const Ptr<FlowFields> algorithm = FlowFields::create();
        algorithm->setRandomSeed(seed);
        Mat field;
        algorithm->calcField(first, second, field);
        return field;
    };
    EXPECT_TRUE(identical(fieldWith(5), fieldWith(5)));
    EXPECT_FALSE(identical(fieldWith(5), fieldWith(6)));
}

} // namespace
} // namespace cv::flowfields

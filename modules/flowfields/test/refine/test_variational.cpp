// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"
#include "refine/flow_system.hpp"
#include "refine/refinement.hpp"
#include "refine/slopes.hpp"
#include "refine/variational.hpp"
#include "refine/visibility.hpp"

namespace cv::flowfields {
namespace {

TEST(FlowSystem, SweepsAsPlainRedBlackRelaxationDoes)
{
    RNG random(61);
    for (const Size size : {Size(2, 2), Size(37, 95), Size(16, 41), Size(5, 80)})
    {
        const auto plane = [&](double low, double high) {
            return Mat1f(randomImage(size, CV_32F, random, low, high));
        };
        Mat1f a11 = plane(1, 2), a12 = plane(-0.5, 0.5), a22 = plane(1, 2), b1 = plane(-1, 1),
              b2 = plane(-1, 1), right, down;
        // With a border of zeros at index -1 and at the far side.
        copyMakeBorder(Mat(plane(0, 30).colRange(1, size.width)).clone(), right, 0, 0, 1, 1, BORDER_CONSTANT);
        copyMakeBorder(Mat(plane(0, 30).rowRange(1, size.height)).clone(), down, 1, 1, 0, 0, BORDER_CONSTANT);
        const Mat2f start = randomImage(size, CV_32FC2, random, -3, 3);
        BufferPool pool;
        FlowSystem system(size, pool);
        FlowPlanes flow = planesOf(start, pool);
        for (int y = 0; y < size.height; ++y)
        {
            // The kernels read whole vectors.
            Mat1f rows(9, size.width + 20, 0.f);
            int used = 0;
            for (const Mat1f& values : {a11.row(y), a12.row(y), a22.row(y), b1.row(y), b2.row(y),
                                        right.row(y), down.row(y), down.row(y + 1)})
                std::copy_n(values[0], values.cols, rows[used++]);
            float* noPull = rows[8] + 1;
            system.setRow(y, {{rows[0], rows[1], rows[2], rows[3], rows[4]},
                              {rows[5] + 1, noPull, noPull},
                              {rows[6], noPull, noPull},
                              {rows[7], noPull, noPull},
                              flow.row(y, kFlowU),
                              flow.row(y, kFlowV)});
        }
        system.solve(7, 1.5f, flow);
        Mat2f actual = interleaved(flow), expected = start.clone();

        for (int i = 0; i < 14 * size.area(); ++i)
        {
            const int x = i % size.width, y = i / size.width % size.height;
            for (int c = 0; c < 2 && (x + y) % 2 == i / size.area() % 2; ++c)
            {
                const Vec2f change = expected(y, x) - start(y, x);
                float diagonal = (c ? a22 : a11)(y, x) + 1e-3f;
                float slope = diagonal * change[c] + a12(y, x) * change[1 - c] + (c ? b2 : b1)(y, x);
                for (const auto& [other, weight] : {std::pair(Point(x - 1, y), right(y, x)),
                                                    {{x + 1, y}, right(y, x + 1)},
                                                    {{x, y - 1}, down(y, x)},
                                                    {{x, y + 1}, down(y + 1, x)}})
                    if (weight > 0)
                    {
                        slope += weight * (expected(y, x)[c] - expected(other)[c]);
                        diagonal += weight;
                    }
                expected(y, x)[c] -= 1.5f * slope / diagonal;
            }
        }
        EXPECT_LT(norm(actual, expected, NORM_INF), 1e-4) << size;
    }
}

TEST(Slopes, ShowASlantButNoStep)
{
    Mat2f flow(90, 160);
    flow.forEach(
        [](Vec2f& f, const int* at) { f = Vec2d(0.3 * at[0] + (at[1] > 70 ? 9 : 0), -0.2 * at[1]); });
    const FlowPlanes planes = planesOf(flow, {});
    for (const Vec4f& slope : flowSlopes(planes))
        EXPECT_LT(norm(slope - Vec4f(0, -0.2f, 0.3f, 0)), 0.005);
}

TEST(Visibility, FindsWhatALayerCoversAndWhatLeaves)
{
    auto [first, second] = shiftedPair({100, 60}, {3, 0});
    const Rect layer(20, 10, 30, 40);
    first(layer).setTo(Scalar(0, 255, 255));
    second(layer + Point(15, 0)).setTo(Scalar(0, 255, 255));
    Mat2f flow(60, 100, Vec2f(3, 0));
    flow(layer) = Vec2f(15, 0);
    Mat1b expected(flow.size(), 255);
    expected(Rect(50, 10, 12, 40)) = 0;
    expected.colRange(97, 100) = 0;
    const FlowPlanes planes = planesOf(flow, {});
    EXPECT_TRUE(identical(
        visiblePixels(planes, colourErrors(Frame(first).lab(), Frame(second).lab(), planes)), expected));
}

Mat2f refined(const FramePair& pair, const RefinementOptions& options, const Mat2f& start)
{
    FlowPlanes flow = planesOf(start, {});
    refineFlow(pair, options, {}, flow, {});
    return interleaved(flow);
}

double errorAfterRefinement(const Mat& first, const Mat& second, int method, int iterations = 6)
{
    Mat2f flow(first.size());
    flow.forEach([](Vec2f& f, const int* at) {
        f = Vec2d(2 + 0.5 * std::sin(at[1] / 3.), 1 + 0.5 * std::cos(at[0] / 4.));
    });
    return mean(distanceFrom(refined({first, second}, {method, iterations}, flow), {2, 1}))[0];
}

TEST(Refinement, RemovesSubPixelErrors)
{
    const auto [first, second] = shiftedPair({120, 90}, {2, 1});
    EXPECT_GT(errorAfterRefinement(first, second, FlowFields::REFINEMENT_COLOR, 0), 0.4);
    for (const int method : {FlowFields::REFINEMENT_OPENCV, FlowFields::REFINEMENT_COLOR,
                             FlowFields::REFINEMENT_COLOR_FAST, FlowFields::REFINEMENT_COLOR_SHARP})
        EXPECT_LT(errorAfterRefinement(first, second, method),
                  method == FlowFields::REFINEMENT_OPENCV ? 0.1 : 0.05)
            << method;
}

TEST(Refinement, ColourSeesWhatGreyDoesNot)
{
    auto [first, second] = shiftedPair({120, 90}, {2, 1});
    for (Mat* frame : {&first, &second})
    {
        cvtColor(*frame, *frame, COLOR_BGR2YCrCb);
        insertChannel(Mat1b(frame->size(), 128), *frame, 0);
        cvtColor(*frame, *frame, COLOR_YCrCb2BGR);
    }
    const Mat2f start(first.size(), Vec2f(2.4f, 1)),
        grey = refined({first, second}, {FlowFields::REFINEMENT_OPENCV, 6}, start),
        colour = refined({first, second}, {FlowFields::REFINEMENT_COLOR, 6}, start);
    EXPECT_LT(mean(distanceFrom(colour, {2, 1}))[0], mean(distanceFrom(grey, {2, 1}))[0] / 2);
}

} // namespace
} // namespace cv::flowfields

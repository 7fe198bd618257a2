// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/enlargement.hpp"
#include "frame/halving.hpp"
#include "learned/fit/affine_fit.hpp"

#include <opencv2/video/tracking.hpp>

namespace cv::flowfields {
namespace {

PlaneStack<float> randomPlanes(Size size, int planes, RNG& random, double low, double high)
{
    PlaneStack<float> stack(size, planes);
    for (int k = 0; k < planes; ++k)
        randomImage(size, CV_32F, random, low, high).copyTo(planeAsMatrix(stack, k));
    return stack;
}

/// The training writes these files beside the weights, from PyTorch's own layers and its own form of the fit.
TEST(LearnedFit, ComputesWhatWasTrained)
{
    const std::string folder = FLOWFIELDS_TEST_DATA "/trained_fit/";
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_ULTRAFAST);

    Mat flow, confidence;
    algorithm->calcWithConfidence(imread(folder + "first.png"), imread(folder + "second.png"), flow,
                                  confidence);
    const auto sampled = [](const Mat& values, int step) {
        Mat samples;
        resize(values, samples, {}, 1. / step, 1. / step, INTER_NEAREST);
        return samples;
    };
    const Mat2f expected = readOpticalFlow(folder + "flow.flo");
    ASSERT_GT(mean(distanceFrom(expected, {}))[0], 3);
    EXPECT_LT(mean(distanceFrom(Mat(sampled(flow, 4) - expected), {}))[0], 0.02);
    Mat probabilities;
    imread(folder + "confidence.png", IMREAD_GRAYSCALE).convertTo(probabilities, CV_32F, 1. / 255);
    // The call also clears the confidence of pixels whose flow leaves the frame.
    const Mat found = sampled(confidence, 4);
    EXPECT_LT(mean(abs(found - probabilities), found > 0)[0], 0.005);
}

TEST(LearnedFit, RefusesWeightsForOtherCuesOrOfAnotherLength)
{
    const std::string start = "flowfields-fit 1\nchannels 8 8 8 8\n";
    for (const auto& mistake : std::vector<std::pair<std::string, std::string>>{
             {"", "must begin with"},
             {"flowfields-fit 1\nchannels 8 8 12 8\n", "multiples of 8"},
             {start + "field cost\n", "the cues 'field cost'"},
             {start + FitNetwork::cueLines(), "end before"},
             {start + FitNetwork::cueLines() + std::string(100'000, '\0'), "go on after"}})
        EXPECT_TRUE(throwsMentioning([&] { FitNetwork{mistake.first}; }, {mistake.second}));
}

TEST(Sweeps, GiveTheLeastSquaresFitWithTheLinksAsWeights)
{
    RNG random(110);
    const Size size(13, 9);
    const PlaneStack<float> matches = randomPlanes(size, 3, random, 0.1, 5),
                            links = randomPlanes(size, 2, random, 0.3, 1),
                            moments = randomPlanes(size, kMoments, random, 0, 0),
                            ridge = randomPlanes(size, 1, random, 0.5, 0.5),
                            none = randomPlanes(size, 1, random, 0, 0), fit(size, 3);
    const Mat1f weights = planeAsMatrix(matches, 2);
    weights.copyTo(planeAsMatrix(moments, kSum1));
    multiply(weights, planeAsMatrix(matches, kFlowU), planeAsMatrix(moments, kSumU));
    multiply(weights, planeAsMatrix(matches, kFlowV), planeAsMatrix(moments, kSumV));
    Mat1f scratch(size.width + 8, kFilterScratch);
    for (const bool areRows : {true, false})
        fastest(filterVersions())({moments.row(0), links.row(0, !areRows), moments.planeStride(),
                                   moments.rowStride(), links.rowStride(), areRows,
                                   areRows ? size.height : size.width, areRows ? size.width : size.height,
                                   scratch[0]});

    for (const Point cell : {Point(0, 0), Point(5, 4), Point(12, 8), Point(12, 1)})
    {
        Matx33d normal;
        Matx32d sides;
        for (int y = 0; y < size.height; ++y)
            for (int x = 0; x < size.width; ++x)
            {
                double weight = weights(y, x);
                for (int i = std::min(x, cell.x); i < std::max(x, cell.x); ++i)
                    weight *= links.row(y, 0)[i];
                for (int i = std::min(y, cell.y); i < std::max(y, cell.y); ++i)
                    weight *= links.row(i, 1)[cell.x];
                const Vec3d terms(1, x - cell.x, y - cell.y);
                normal += weight * terms * terms.t();
                sides += weight * terms * Vec2d(flowAt(matches, {x, y})).t();
            }
        const double damping = 0.52 * normal(0, 0) + 1e-4 * (normal(1, 1) + normal(2, 2));
        const Matx32d model = (normal + Matx33d::diag({0, damping, damping})).inv() * sides;
        fastest(solveAffineVersions())(moments.row(cell.y), ridge.row(0), none.row(0), moments.planeStride(),
                                       size.width, fit.row(cell.y));
        EXPECT_LT(norm(Vec2d(flowAt(fit, cell)) - Vec2d(model(0, 0), model(0, 1))), 1e-4) << cell;
        EXPECT_NEAR(fit.row(cell.y, kSupport)[cell.x] / normal(0, 0), 1, 1e-5);
    }
}

TEST(Sweeps, CarryARoadsFlowBeyondItsMatches)
{
    const Point2d epipole(-20, -30);
    const auto truthAt = [&](Point2d cell) {
        const Point2d ray = 2 * cell - epipole;
        return ray / (1 - 0.002 * ray.y) - ray;
    };
    const Point cell(6, 30);
    RNG random(113);
    const PlaneStack<float> sums = randomPlanes({1, 1}, kMoments + 2, random, 0, 0), fit({1, 1}, 3);
    for (int row = 0; row < 9; ++row)
        for (int column = 0; column < 9; ++column)
        {
            const Point2d flow = truthAt(Point(column, row)), p = Point(column, row) - cell;
            const double terms[kMoments] = {1,         flow.x,       flow.y,       p.x,
                                            p.x * p.x, p.x * flow.x, p.x * flow.y, p.y,
                                            p.y * p.y, p.y * flow.x, p.y * flow.y, p.x * p.y};
            for (int k = 0; k < kMoments; ++k)
                *sums.row(0, k) += static_cast<float>(terms[k]);
        }
    const auto errorWith = [&](float perspective) {
        *sums.row(0, kMoments + 1) = perspective;
        fastest(solveAffineVersions())(sums.row(0), sums.row(0, kMoments), sums.row(0, kMoments + 1),
                                       sums.planeStride(), 1, fit.row(0));
        return norm(Point2d(Point2f(flowAt(fit, {}))) - truthAt(cell));
    };
    EXPECT_GT(errorWith(0), 7);
    EXPECT_LT(errorWith(1), 3.5);
}

TEST(Enlargement, IsLinearOnASlopeAndFollowsTheColoursAtABoundary)
{
    for (const int edge : {9, 10})
    {
        Mat1b frame(15, 21, 40);
        frame.colRange(edge, frame.cols) = 200;
        Mat2f truth(frame.size());
        truth.forEach([&](Vec2f& flow, const int* at) {
            flow = at[1] < edge ? Vec2d(0.1 * at[1], -0.05 * at[0]) : Vec2d(20, 7);
        });
        const Mat1f errors =
            distanceFrom(Mat(enlargedFlow(planesOf(halvedFlow(truth), {}), 1, Frame(frame)) - truth), {});
        EXPECT_LT(largest(errors.colRange(0, 8)), 1e-5);
        EXPECT_LT(largest(errors), 0.11);
    }
}

} // namespace
} // namespace cv::flowfields

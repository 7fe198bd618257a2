// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Plain things and their look-alikes: a van and a shadow, a sky and a wall, a wheel and its twin.
#include "test_common.hpp"

namespace cv::flowfields {
namespace {

struct AccuracyOnPlainThings : testing::TestWithParam<int>
{
    /// The mean error of the flow in a part of the first frame, with a sensor's noise on both frames.
    double errorIn(const Mat& first, const Mat& second, const Mat& part, const Vec2f& truth)
    {
        Mat frames[2], noise(first.size(), CV_32FC3);
        for (int i = 0; i < 2; ++i)
        {
            random.fill(noise, RNG::NORMAL, Scalar::all(0), Scalar::all(1.5));
            add(i ? second : first, noise, frames[i], noArray(), CV_8U);
        }
        Mat2f flow;
        FlowFields::create(GetParam())->calc(frames[0], frames[1], flow);
        return mean(distanceFrom(flow, truth), part)[0];
    }

    static Mat maskOf(const Rect& part)
    {
        Mat mask = Mat::zeros(kSize, CV_8U);
        mask(part).setTo(255);
        return mask;
    }

    /// A white box on three equal wheels drives along the street. The mask is that of its wheels.
    std::pair<Mat, Mat> streetWithVan(double distance) const
    {
        Mat van = Mat::zeros(kSize, CV_8UC3), opacity = maskOf(kVan), wheels = Mat::zeros(kSize, CV_8U);
        van.setTo(Scalar::all(235));
        for (const int x : {130, 220, 310})
        {
            const Point hub(x, kVan.br().y);
            circle(van, hub, 22, Scalar::all(25), FILLED, LINE_AA);
            circle(van, hub, 9, Scalar::all(170), FILLED, LINE_AA);
            circle(wheels, hub, 20, 255, FILLED);
        }
        opacity |= wheels;
        Mat frame = street.clone();
        for (Mat* layer : {&van, &opacity})
            warpAffine(layer->clone(), *layer, Matx23d(1, 0, distance, 0, 1, 0), kSize);
        van.copyTo(frame, opacity > 127);
        return {frame, wheels};
    }

    static inline const Size kSize{480, 288};
    static inline const Rect kVan{90, 70, 260, 130};
    const Mat street = deadLeaves(kSize, 11);
    RNG random{3};
};

TEST_P(AccuracyOnPlainThings, AVansSideAndItsWheelsMoveWithIt)
{
    for (const float distance : {7.5f, -12.5f})
    {
        const auto [first, wheels] = streetWithVan(0);
        const Mat second = streetWithVan(distance).first;
        EXPECT_LT(errorIn(first, second, maskOf(kVan), {distance, 0}), 1) << distance;
        EXPECT_LT(errorIn(first, second, wheels, {distance, 0}), 1) << distance;
    }
}

TEST_P(AccuracyOnPlainThings, TheGroundUnderAMovingShadowStandsStill)
{
    Mat frames[2];
    for (int i = 0; i < 2; ++i)
    {
        Mat3f light(kSize, Vec3f::all(1));
        light(kVan + Point(12 * i, 0)).setTo(Scalar::all(0.55));
        GaussianBlur(light, light, Size(), 3);
        multiply(street, light, frames[i], 1, CV_8U);
    }
    EXPECT_LT(errorIn(frames[0], frames[1], maskOf(kVan), {}), 0.5);
}

TEST_P(AccuracyOnPlainThings, AClearSkyPansWithTheLand)
{
    Mat view = deadLeaves(kSize + Size(20, 0), 12);
    for (int y = 0; y < 190; ++y)
        view.row(y).setTo(Scalar(220, 170 + 0.1 * y, 130 + 0.2 * y));
    EXPECT_LT(errorIn(view(Rect({14, 0}, kSize)), view(Rect({}, kSize)), maskOf({0, 0, 480, 190}), {14, 0}),
              1);
}

TEST_P(AccuracyOnPlainThings, APlainWallStaysBehindABodyThatMoves)
{
    Mat frames[2];
    for (int i = 0; i < 2; ++i)
    {
        frames[i] = street.clone();
        frames[i].rowRange(0, 230).setTo(Scalar(200, 205, 210));
        deadLeaves({90, 150}, 5).copyTo(frames[i](Rect(200 + 14 * i, 110, 90, 150)));
    }
    EXPECT_LT(errorIn(frames[0], frames[1], maskOf({0, 0, 480, 90}), {}), 1);
}

TEST(AccuracyOfThePapersConfidence, ASkyWithoutMatchesIsNotTrusted)
{
    Mat frames[2], flow, confidence;
    RNG random(1);
    for (int i = 0; i < 2; ++i)
    {
        frames[i] = deadLeaves({260, 200}, 12)(Rect(9 - 9 * i, 0, 240, 200));
        randomImage({240, 150}, CV_8UC3, random, 180, 185).copyTo(frames[i].rowRange(0, 150));
    }
    FlowFields::create()->calcWithConfidence(frames[0], frames[1], flow, confidence);
    EXPECT_LT(mean(confidence.rowRange(0, 100) > 0.5)[0] / 255, 0.1);
    EXPECT_GT(mean(confidence(Rect(10, 160, 200, 30)))[0], 0.9);
}

INSTANTIATE_TEST_SUITE_P(Presets, AccuracyOnPlainThings,
                         testing::Values(FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST,
                                         FlowFields::PRESET_REALTIME));

} // namespace
} // namespace cv::flowfields

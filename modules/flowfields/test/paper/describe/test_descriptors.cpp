// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/input.hpp"
#include "paper/describe/dense_sift.hpp"
#include "paper/describe/extractor.hpp"
#include "paper/describe/features.hpp"

namespace cv::flowfields {
namespace {

Mat openCvSift(const Mat& grey, float size, int step)
{
    std::vector<KeyPoint> keypoints;
    for (int y = 0; y < grey.rows; y += step)
        for (int x = 0; x < grey.cols; x += step)
            keypoints.emplace_back(Point2f(Point(x, y)), size, 0.f);
    Mat descriptors;
    SIFT::create(0, 3, 0.04, 10, kSiftSigma, CV_8U)->compute(grey, keypoints, descriptors);
    return descriptors.reshape(kSiftLength, divUp(grey.rows, step));
}

TEST(DenseSift, IsWithinOneLevelOfOpenCvSift)
{
    const Mat1b grey = toGrey(shiftedPair({67, 90}, {}).first);
    for (const float size : {1.125f, 1.3f, 1.5f, 2.f, 2.7f, 6.f})
        for (const int step : {1, 2})
        {
            const Mat expected = openCvSift(grey, size, step), actual = denseSift(grey, size, step);
            ASSERT_EQ(actual.size(), expected.size());
            EXPECT_LE(norm(actual, expected, NORM_INF), 1) << "size " << size << ", step " << step;
        }
}

TEST(DenseExtractor, PutsEachDescriptorAtItsPixel)
{
    const Mat1b grey = toGrey(shiftedPair({60, 50}, {}).first);
    const DenseExtractor dense(SIFT::create(0, 3, 0.04, 10, kSiftSigma, CV_8U), 2.f, grey, grey);
    const Rect inner(6, 6, 18, 13);
    EXPECT_LE(norm(dense.describe(grey, 2)(inner), openCvSift(grey, 2.f, 2)(inner), NORM_INF), 1);
}

TEST(DenseExtractor, BinaryDescriptorsKeepTheirHammingDistance)
{
    const Mat1b grey = toGrey(shiftedPair({100, 90}, {}).first);
    std::vector<KeyPoint> keypoints = {{{45, 45}, 31, 0}, {{52, 40}, 31, 0}};
    Mat packed;
    ORB::create()->compute(grey, keypoints, packed);
    const Mat map = DenseExtractor(ORB::create(), 31.f, grey, grey).describe(grey, 1);
    const auto bytesAt = [&](int x, int y) { return Mat1b(1, 256, const_cast<uchar*>(map.ptr(y, x))); };
    EXPECT_EQ(norm(bytesAt(45, 45), bytesAt(52, 40), NORM_L2SQR),
              255 * 255 * norm(packed.row(0), packed.row(1), NORM_HAMMING));
}

TEST(FrameDescriber, ScaleSpacesFollowThePaper)
{
    const Mat grey = toGrey(shiftedPair({64, 48}, {}).first);
    FeatureOptions options;
    options.dataTerm = FlowFields::DATA_SIFT;
    const auto describe = [&](int scaleSpace) {
        options.scaleSpace = scaleSpace;
        return FrameDescriber(options, {grey, grey}).describe(grey, {4, 1});
    };
    const auto shrunk = [](const Mat& image) {
        Mat small;
        resize(image, small, Size(16, 12), 0, 0, INTER_AREA);
        return small;
    };
    const float size = options.keypointSize;
    const FrameFeatures f1 = describe(FlowFields::SCALE_SPACE_F1), f2 = describe(FlowFields::SCALE_SPACE_F2),
                        f2f = describe(FlowFields::SCALE_SPACE_F2F);
    EXPECT_LE(norm(f1.scales.at(4).values, shrunk(openCvSift(grey, size, 1)), NORM_INF), 1);
    EXPECT_LE(norm(f2.scales.at(4).values, openCvSift(shrunk(grey), size, 1), NORM_INF), 1);
    EXPECT_LE(norm(f2.scales.at(1).values, openCvSift(grey, size, 1), NORM_INF), 1);
    EXPECT_TRUE(identical(f2f.scales.at(4).values, f2.scales.at(4).values));
    EXPECT_LE(norm(f2f.scales.at(1).values, openCvSift(grey, size, 2), NORM_INF), 1);
    EXPECT_TRUE(f1.lanczos && f2.lanczos && !f2f.lanczos);
}

} // namespace
} // namespace cv::flowfields

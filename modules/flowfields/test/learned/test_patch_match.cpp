// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"

#include "learned/search/patch_match.hpp"

namespace cv::flowfields {
namespace {

/// By OpenCV's filters, from the definition in compact_kernel.hpp.
TEST(CompactDescriptors, FollowTheirDefinition)
{
    const Mat frame = deadLeaves({45, 30}, 3);
    Mat lab, lightness, dx, dy;
    toLabChannels(frame).convertTo(lab, CV_64F, 1. / kLabUnit, -128);
    extractChannel(lab, lightness, 0);
    Sobel(lightness, dx, CV_64F, 1, 0, 1, 0.5);
    Sobel(lightness, dy, CV_64F, 0, 1, 1, 0.5);
    const Mat along[] = {dx, dy, (dx + dy) / std::sqrt(2), (dx - dy) / std::sqrt(2)};
    Mat1d cells[kCompactAxes];
    for (int axis = 0; axis < kCompactAxes; ++axis)
    {
        const Mat across = abs(along[axis ^ 1]);
        GaussianBlur(cv::max(along[axis] - across, 0) - cv::max(-along[axis] - across, 0), cells[axis],
                     Size(3, 3), 0);
    }
    const Frame described(frame);
    CompactDescriptors::describe({described, described}, false);
    const auto& found = described.form<CompactDescriptors>();
    for (int y = 4; y < frame.rows - 4; y += 3)
        for (int x = 4; x < frame.cols - 4; ++x)
        {
            Mat1d values;
            for (const auto& offset : kCompactOffsets)
                for (const Mat1d& cell : cells)
                    values.push_back(cell(y + offset[1], x + offset[0]));
            const double energy = norm(values, NORM_L1) + kCompactSoftness;
            for (double& value : values)
                value = std::copysign(kCompactNorm * std::sqrt(std::abs(value) / energy), value);
            const Vec3d colour = lab.at<Vec3d>(y, x) - Vec3d(50, 0, 0);
            for (const int channel : {0, 0, 1, 2})
                values.push_back(colour[channel] * (channel ? kCompactChromaGain : kCompactLightnessGain));
            for (int i = 0; i < kCompactLength; ++i)
                ASSERT_NEAR(found.at(x, y)[i], std::clamp(values(i) + 128, 0., 255.), 0.6)
                    << x << ", " << y << ", byte " << i;
        }
}

TEST(PatchMatch, FindsAFarShiftFromItsHashTableAndItsFraction)
{
    Mat first = deadLeaves({200, 120}, 4), second;
    GaussianBlur(first, first, Size(), 0.8);
    const Vec2f shift(61.3f, -23.7f);
    warpAffine(first, second, Matx23f(1, 0, shift[0], 0, 1, shift[1]), first.size(), INTER_CUBIC);
    const FramePair pair{first, second};
    CompactDescriptors::describe(pair, false);
    const FieldPair fields = searchLevel(pair.first.form<CompactDescriptors>(),
                                         pair.second.form<CompactDescriptors>(), {}, {}, {}, {});
    const Rect from(3, 15, 62, 42), to = from + Point(31, -12);
    // Whole pixels alone would miss by 0.42.
    for (const Mat1f& errors : {distanceFrom(interleaved(fields.forward)(from), shift),
                                distanceFrom(interleaved(fields.backward)(to), -shift)})
    {
        EXPECT_GT(countNonZero(errors < 1), 0.9 * from.area());
        EXPECT_GT(countNonZero(errors < 0.25), 0.5 * from.area());
    }
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "common/border.hpp"

namespace cv::flowfields {
namespace {

TEST(Border, IsThatOfCopyMakeBorder)
{
    RNG random(17);
    for (const Size size : {Size(1, 1), Size(2, 19), Size(23, 11)})
        for (const int border : {0, 1, 6})
        {
            const Mat3w image = randomImage(size, CV_16UC3, random, 0, 30000);
            Mat expected;
            copyMakeBorder(image, expected, border, border, border, border, BORDER_REPLICATE);
            EXPECT_TRUE(
                identical(withBorder(image, border).adjustROI(border, border, border, border), expected))
                << size << ", border " << border;
        }
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "kernel_cases.hpp"

namespace cv::flowfields {
namespace {

TEST(Kernels, EveryVersionAgreesWithTheReference)
{
    for (const KernelCase& kernel : kernelCases())
        for (const int width : {1, 3, 15, 16, 33, 64, 65, 150})
            EXPECT_EQ(disagreeingVersions(kernel, width), std::vector<std::string>())
                << kernel.name << " on " << width;
}

TEST(Kernels, TheHarnessSeesOneWrongBit)
{
    const auto trial = [](const char* version, int value) {
        return KernelTrial{version, [] {}, [=] { return Mat(1, 1, CV_32S, Scalar(value)); }};
    };
    const KernelCase faulty{
        "faulty", [&](int) {
            return std::vector{trial("reference", 2), trial("right", 2), trial("wrong", 3)};
        }};
    EXPECT_EQ(disagreeingVersions(faulty, 1), std::vector<std::string>{"wrong"});
}

} // namespace
} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Every kernel of the library on random input. The test compares each version with the plain reference, and
// flowfields_kernels also times them.
#pragma once

#include "common/dispatch.hpp"

#include <functional>

namespace cv::flowfields {

/// One version of a kernel with its input.
struct KernelTrial
{
    std::string version;
    /// Gives the same result however often it runs.
    std::function<void()> run;
    /// What `run` has written.
    std::function<Mat()> result;
};

struct KernelCase
{
    std::string name;
    /// Rows of this many pixels, cells or candidates. The reference comes first.
    std::function<std::vector<KernelTrial>(int width)> trials;
};

std::vector<KernelCase> kernelCases();

/// The versions whose result differs from the reference's in any bit.
std::vector<std::string> disagreeingVersions(const KernelCase& kernel, int width);

} // namespace cv::flowfields

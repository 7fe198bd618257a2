// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "lean_kernel.simd.hpp"

#include "lean_descriptors.hpp"

namespace cv::flowfields {
namespace {

void describeLeanReference(const LeanBand& band)
{
    cpu_baseline::LeanDescriber<float>(band).run();
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(LeanKernel, describeLean)

} // namespace cv::flowfields

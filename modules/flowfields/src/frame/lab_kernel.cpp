// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "lab_kernel.simd.hpp"

#include "lab_image.hpp"

namespace cv::flowfields {
namespace {

void convertToLabReference(const ColourRow& row, uint16_t* out)
{
    cpu_baseline::convertToLabOf<float>(row, out);
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(LabKernel, convertToLab)

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "compact_kernel.simd.hpp"

#include "compact_descriptors.hpp"

namespace cv::flowfields {
namespace {

void describeCompactReference(const CompactBand& band)
{
    cpu_baseline::CompactDescriber<float>(band).run();
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(CompactKernel, describeCompact)

} // namespace cv::flowfields

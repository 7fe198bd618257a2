// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "recursive_filter_kernel.simd.hpp"

#include "affine_fit.hpp"

namespace cv::flowfields {
namespace {

void filterReference(const FilterLines& lines)
{
    for (int i = 0; i < lines.lines; ++i)
        if (lines.areRows)
            cpu_baseline::filterGroup<true, float>({lines.moments + i * lines.momentRowStride,
                                                    lines.links + i * lines.linkRowStride, lines.planeStride,
                                                    1, 1},
                                                   lines.length, lines.scratch);
        else
            cpu_baseline::filterColumns<float>(lines, i);
}

void solveAffineReference(const float* moments, const float* ridge, const float* perspective,
                          ptrdiff_t planeStride, int count, float* out)
{
    cpu_baseline::solveAffineOf<float>(moments, ridge, perspective, planeStride, count, out);
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(RecursiveFilterKernel, filter)
FLOWFIELDS_DEFINE_VERSIONS(SolveKernel, solveAffine)

} // namespace cv::flowfields

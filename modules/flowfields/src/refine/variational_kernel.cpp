// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "variational_kernel.simd.hpp"

#include "flow_system.hpp"

namespace cv::flowfields {
namespace {

void dataTermReference(const WarpedRow& row, const DataTermWeights& weights, int count,
                       const DataTermRow& out)
{
    cpu_baseline::dataTermOf<float>(row, weights, count, out);
}

void relaxReference(const RelaxationRow& row, float overRelaxation, int count)
{
    cpu_baseline::relaxOf<float>(row, overRelaxation, count);
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(DataTermKernel, dataTerm)
FLOWFIELDS_DEFINE_VERSIONS(RelaxationKernel, relax)

} // namespace cv::flowfields

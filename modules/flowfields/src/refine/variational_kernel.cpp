// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "variational_kernel.simd.hpp"

#include "flow_system.hpp"

namespace cv::flowfields {
namespace {

void dataTermReference(const WarpedRow& row, const DataTermWeights& weights, int count,
                       const DataTermRow& out)
{
    cpu_baseline::dataTermOf<float>(row, weights, count, out);
}

void compareColoursReference(const uint16_t* first, const float* warped, ptrdiff_t planeStride, int count,
                             float* out)
{
    cpu_baseline::compareColoursOf<float>(first, warped, planeStride, count, out);
}

void weighLinksReference(const LinkEnd& from, const LinkEnd& to, const float* slopeU, const float* slopeV,
                         const LinkWeights& weights, int count, const LinkRow& out)
{
    cpu_baseline::weighLinksOf<float>(from, to, slopeU, slopeV, weights, count, out);
}

void setEquationsReference(const EquationRow& row, int count, float* out, ptrdiff_t halfStride)
{
    cpu_baseline::setEquationsOf<float>(row, count, out, halfStride);
}

void relaxReference(const RelaxationRow& row, float overRelaxation, int count)
{
    cpu_baseline::relaxOf<float>(row, overRelaxation, count);
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(CompareKernel, compareColours)
FLOWFIELDS_DEFINE_VERSIONS(DataTermKernel, dataTerm)
FLOWFIELDS_DEFINE_VERSIONS(LinkKernel, weighLinks)
FLOWFIELDS_DEFINE_VERSIONS(EquationKernel, setEquations)
FLOWFIELDS_DEFINE_VERSIONS(RelaxationKernel, relax)

} // namespace cv::flowfields

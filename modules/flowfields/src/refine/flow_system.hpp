// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/dispatch.hpp"
#include "../common/flow_planes.hpp"
#include "variational_kernel.hpp"

namespace cv::flowfields {

/// The linear equations for a flow that balances a data term against the differences between linked pixels.
///
/// It is solved by red-black over-relaxation. Each row keeps its even and its odd columns apart, so that the
/// pixels of one colour are adjacent.
class FlowSystem
{
public:
    FlowSystem(Size size, const BufferPool& pool);

    /// Sets the equations of a row and its starting flow. Rows may be set at the same time.
    void setRow(int y, const EquationRow& row);

    void solve(int sweeps, float overRelaxation, FlowPlanes& flow);

private:
    float* at(EquationPlane plane, int y, int parity) const { return values.row(y + 1, 2 * plane + parity); }
    void relaxRow(RelaxationKernel* kernel, int y, int colour, float overRelaxation);

    Size size;
    /// With a row of zeros above and below.
    PlaneStack<float> values;
    EquationKernel* setEquations;
};

KernelVersions<CompareKernel> compareColoursVersions();
KernelVersions<DataTermKernel> dataTermVersions();
KernelVersions<LinkKernel> weighLinksVersions();
KernelVersions<EquationKernel> setEquationsVersions();
KernelVersions<RelaxationKernel> relaxVersions();

} // namespace cv::flowfields

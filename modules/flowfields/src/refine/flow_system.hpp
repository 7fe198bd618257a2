// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/dispatch.hpp"
#include "variational_kernel.hpp"

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// The linear equations for a flow that balances a data term against the differences between linked pixels.
///
/// It is solved by red-black over-relaxation. Each row keeps its even and its odd columns apart, so that the
/// pixels of one colour are adjacent.
class FlowSystem
{
public:
    explicit FlowSystem(Size size);

    /// The weights of a row's links: `right[x]` joins x and x + 1, and is 0 at x = -1 and at the last pixel.
    struct Links
    {
        const float *right, *up, *down;
    };

    /// Sets the equations of a row and its starting flow. Rows may be set at the same time.
    void setRow(int y, const DataTermRow& data, const Links& links, const Vec2f* flow);

    void solve(int sweeps, float overRelaxation, Mat2f& flow);

private:
    enum Plane
    {
        U,
        V,
        Right,
        Down,
        A12,
        C1,
        C2,
        Inverse1,
        Inverse2,
        kPlanes
    };

    float* at(Plane plane, int y, int parity)
    {
        return values[y + 1] + (2 * plane + parity) * halfStride + kBorder;
    }
    void relaxRow(RelaxationKernel* kernel, int y, int colour, float overRelaxation);

    static constexpr int kBorder = 16;
    Size size;
    int halfStride;
    Mat1f values;
};

KernelVersions<DataTermKernel> dataTermVersions();
KernelVersions<RelaxationKernel> relaxVersions();

} // namespace cv::flowfields

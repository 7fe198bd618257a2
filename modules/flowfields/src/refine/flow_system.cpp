// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "flow_system.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields {

FlowSystem::FlowSystem(Size size_, const BufferPool& pool)
    : size(size_), values({divUp(size.width, 2), size.height + 2}, 2 * kEquationPlanes, pool),
      setEquations(fastest(setEquationsVersions()))
{
    for (const int y : {-1, size.height})
        std::fill_n(at(kEquationU, y, 0), values.rowStride(), 0.f);
}

void FlowSystem::setRow(int y, const EquationRow& row)
{
    setEquations(row, size.width, at(kEquationU, y, 0), values.planeStride());
    // The neighbours beyond the ends, whose links are 0.
    for (const EquationPlane plane : {kEquationU, kEquationV, kLinkRight})
    {
        at(plane, y, 1)[-1] = 0;
        at(plane, y, 0)[values.planeStride() - PlaneStack<float>::kPadding] = 0;
    }
}

void FlowSystem::relaxRow(RelaxationKernel* kernel, int y, int colour, float overRelaxation)
{
    const int parity = (y + colour) % 2, other = 1 - parity;
    const auto own = [&](EquationPlane plane) { return at(plane, y, parity); };
    const auto beside = [&](EquationPlane plane) { return at(plane, y, other) - other; };
    kernel({own(kEquationU), own(kEquationV), beside(kEquationU), beside(kEquationV), values.rowStride(),
            beside(kLinkRight), own(kLinkRight), own(kLinkDown), own(kEquationA12), own(kEquationC1),
            own(kEquationC2), own(kInverse1), own(kInverse2)},
           overRelaxation, (size.width + other) / 2);
}

void FlowSystem::solve(int sweeps, float overRelaxation, FlowPlanes& flow)
{
    RelaxationKernel* kernel = fastest(relaxVersions());
    // Several half-sweeps run over a band while it is in the cache, each a row behind the last and a row
    // narrower at both ends. The wedges that this leaves between the bands are filled afterwards. The result
    // is that of sweeping the whole frame each time.
    constexpr int kDepth = 10;
    const int bandHeight = heightOfBands(size.height, 2 * kDepth, 4 * kDepth);
    for (int remaining = 2 * sweeps; remaining > 0; remaining -= kDepth)
    {
        const int depth = std::min(remaining, kDepth), bands = divUp(size.height, bandHeight);
        const auto relaxAt = [&](int y, int step) {
            if (y >= 0 && y < size.height)
                relaxRow(kernel, y, step % 2, overRelaxation);
        };
        parallelFor(bands, [&](int band) {
            for (int front = 0; front < bandHeight; ++front)
                for (int step = 0; step < depth && 2 * step <= front; ++step)
                    relaxAt(band * bandHeight + front - step, step);
        });
        parallelFor(bands + 1, [&](int seam) {
            for (int step = 1; step < depth; ++step)
                for (int offset = -step; offset < step; ++offset)
                    relaxAt(seam * bandHeight + offset, step);
        });
    }
    parallelForRows(size, 0.5, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (const EquationPlane plane : {kEquationU, kEquationV})
                interleave(at(plane, y, 0), at(plane, y, 1), divUp(size.width, 2), flow.row(y, plane));
    });
}

} // namespace cv::flowfields

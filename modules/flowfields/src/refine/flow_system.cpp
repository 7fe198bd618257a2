// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "flow_system.hpp"

#include "../common/buffers.hpp"
#include "../common/parallel.hpp"

namespace cv::flowfields {

FlowSystem::FlowSystem(Size size_)
    : size(size_), halfStride(static_cast<int>(alignSize(divUp(size.width, 2) + 1, kBorder)) + kBorder),
      values(largeBuffer<float>({2 * kPlanes * halfStride, size.height + 2}))
{
    parallelFor(values.rows, [&](int y) { std::fill_n(values[y], values.cols, 0.f); });
}

void FlowSystem::setRow(int y, const DataTermRow& data, const Links& links, const Vec2f* flow)
{
    // A slight pull towards the starting flow gives a pixel without data or links a solution.
    constexpr float kInertia = 1e-3f;
    for (int parity = 0; parity < 2; ++parity)
    {
        float* __restrict out = at(U, y, parity);
        const ptrdiff_t plane = 2 * static_cast<ptrdiff_t>(halfStride);
        const int count = (size.width + 1 - parity) / 2;
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#endif
        for (int i = 0; i < count; ++i)
        {
            const int x = 2 * i + parity;
            const float u = flow[x][0], v = flow[x][1], a11 = data.a11[x] + kInertia, a12 = data.a12[x],
                        a22 = data.a22[x] + kInertia;
            const float linked = (links.right[x - 1] + links.right[x]) + (links.up[x] + links.down[x]);
            out[U * plane + i] = u;
            out[V * plane + i] = v;
            out[Right * plane + i] = links.right[x];
            out[Down * plane + i] = links.down[x];
            out[A12 * plane + i] = a12;
            out[C1 * plane + i] = a11 * u + a12 * v - data.b1[x];
            out[C2 * plane + i] = a12 * u + a22 * v - data.b2[x];
            out[Inverse1 * plane + i] = 1 / (a11 + linked);
            out[Inverse2 * plane + i] = 1 / (a22 + linked);
        }
    }
}

void FlowSystem::relaxRow(RelaxationKernel* kernel, int y, int colour, float overRelaxation)
{
    const int parity = (y + colour) % 2, other = 1 - parity;
    const auto own = [&](Plane plane) { return at(plane, y, parity); };
    const auto beside = [&](Plane plane) { return at(plane, y, other) - other; };
    kernel({own(U), own(V), beside(U), beside(V), values.cols, beside(Right), own(Right), own(Down), own(A12),
            own(C1), own(C2), own(Inverse1), own(Inverse2)},
           overRelaxation, (size.width + other) / 2);
}

void FlowSystem::solve(int sweeps, float overRelaxation, Mat2f& flow)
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
    parallelFor(size.height, [&](int y) {
        for (int parity = 0; parity < 2; ++parity)
        {
            const float *u = at(U, y, parity), *v = at(V, y, parity);
            Vec2f* out = flow[y];
            for (int x = parity; x < size.width; x += 2)
                out[x] = {*u++, *v++};
        }
    });
}

} // namespace cv::flowfields

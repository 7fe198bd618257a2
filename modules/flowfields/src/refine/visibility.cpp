// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "visibility.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// Which pixel of the first frame each pixel of the second shows. The pixels of both are numbered in scan
/// order.
struct Landings
{
    /// The pixel of the second frame that each flow leads to, or -1 if it leaves the frame.
    Mat1i targets;
    /// Of the pixels that land on each target, the one with the lowest error, or -1.
    Mat1i owners;
};

Landings pixelLandingsOf(const FlowPlanes& flow, const Mat1f& pixelErrors)
{
    const Size size = flow.size();
    // The errors are smoothed, since one pixel's colour may agree by chance.
    Mat1f errors;
    blur(pixelErrors, errors, Size(3, 3), Point(-1, -1), BORDER_REPLICATE);
    Mat1i targets(size), owners(size);
    // The targets that each row reaches.
    std::vector<Range> reached(size.height);
    parallelFor(size.height, [&](int y) {
        const float *u = flow.row(y, kFlowU), *v = flow.row(y, kFlowV);
        int* target = targets[y];
        int lowest = INT_MAX, highest = -1;
        for (int x = 0; x < size.width; ++x)
        {
            target[x] = -1;
            if (!staysInFrame({x, y}, {u[x], v[x]}, size))
                continue;
            const Point targetPoint = targetPixel({x, y}, {u[x], v[x]}, size);
            target[x] = targetPoint.y * size.width + targetPoint.x;
            lowest = std::min(lowest, target[x]);
            highest = std::max(highest, target[x]);
        }
        reached[y] = {lowest, highest + 1};
    });
    const float* error = errors[0];
    const int* target = targets[0];
    int* owner = owners[0];
    parallelForBands(size.height, heightOfBands(size.height, 1, size.height), [&](Range rows) {
        const int start = rows.start * size.width, end = rows.end * size.width;
        std::fill(owner + start, owner + end, -1);
        for (int y = 0; y < size.height; ++y)
            if (reached[y].start < end && reached[y].end > start)
                for (int i = y * size.width; i < (y + 1) * size.width; ++i)
                    if (target[i] >= start && target[i] < end &&
                        (owner[target[i]] < 0 || error[i] < error[owner[target[i]]]))
                        owner[target[i]] = i;
    });
    return {targets, owners};
}

} // namespace

Mat1f colourErrors(const LabImage& first, const LabImage& second, const FlowPlanes& flow)
{
    Mat1f errors(flow.size());
    WarpKernel* warp = fastest(warpVersions());
    parallelForRows(errors.size(), 3, [&](Range rows) {
        const PlaneStack<float> moved({errors.cols, 1}, 3);
        const float *l = moved.row(0, 0), *a = moved.row(0, 1), *b = moved.row(0, 2);
        for (int y = rows.start; y < rows.end; ++y)
        {
            warp(second.pixels(), y, 1, flow.row(y, kFlowU), flow.row(y, kFlowV), errors.cols, moved.row(0),
                 moved.planeStride());
            const Vec4w* own = first.row(y);
            float* out = errors[y];
            for (int x = 0, width = errors.cols; x < width; ++x)
            {
                const Vec3f difference = Vec3f(l[x], a[x], b[x]) - Vec3f(own[x][0], own[x][1], own[x][2]);
                out[x] = std::sqrt(difference.dot(difference)) * (1.f / kLabUnit);
            }
        }
    });
    return errors;
}

Mat1b visiblePixels(const FlowPlanes& flow, const Mat1f& errors)
{
    // Flows that differ by less than this, in pixels, belong to one surface that shrinks.
    constexpr float kOtherSurface = 1.5f;
    const Landings landings = pixelLandingsOf(flow, errors);
    const int *owners = landings.owners[0], width = errors.cols;
    Mat1b visible(errors.size());
    parallelFor(errors.rows, [&](int y) {
        const int* targets = landings.targets[y];
        for (int x = 0; x < width; ++x)
        {
            const auto isOfSameSurface = [&](int owner) {
                const Vec2f gap = flowAt(flow, {x, y}) - flowAt(flow, {owner % width, owner / width});
                return gap.dot(gap) < kOtherSurface * kOtherSurface;
            };
            const int owner = targets[x] < 0 ? -1 : owners[targets[x]];
            visible(y, x) = owner == y * width + x || (owner >= 0 && isOfSameSurface(owner)) ? 255 : 0;
        }
    });
    return visible;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "variational.hpp"

#include "../common/border.hpp"
#include "../common/field.hpp"
#include "../common/parallel.hpp"
#include "../features/lab.hpp"
#include "boundaries.hpp"
#include "flow_system.hpp"
#include "slopes.hpp"
#include "visibility.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

constexpr float kColourWeight = 0.3f;
/// A gradient below this, in units of Lab a pixel, is mostly noise.
constexpr float kNoise = 1.3f;
/// The chroma channels are noisier than lightness.
constexpr float kChromaShare = 0.6f;
constexpr float kOverRelaxation = 1.8f;

/// The rows of a band, one above and one below: the mean of the first frame and the warped second, and their
/// difference, each as three planes with a replicated border.
class WarpedBand
{
public:
    WarpedBand(const LabSampler& first, const LabSampler& second, const Mat2f& flow, Range rows)
        : top(rows.start - 1), stride(flow.cols + 8), planes(rows.size() + 2, 6 * stride)
    {
        for (int i = 0; i < planes.rows; ++i)
            warpRow(first, second, flow, std::clamp(top + i, 0, flow.rows - 1), planes[i] + 1);
    }

    WarpedRow row(int y, const float* visibility) const
    {
        const float* mean = planes[y - top] + 1;
        return {mean, mean + 3 * stride, planes.cols, stride, visibility};
    }

private:
    void warpRow(const LabSampler& first, const LabSampler& second, const Mat2f& flow, int y,
                 float* out) const
    {
        const v_float32x4 unit =
            v_mul(v_float32x4(1, kChromaShare, kChromaShare, 0), v_setall_f32(1.f / kLabUnit));
        const v_float32x4 half = v_mul(unit, v_setall_f32(0.5f));
        const Vec2f* flows = flow[y];
        const int last = flow.cols - 1;
        const auto storePlanes = [&](const v_float32x4* pixels, float* at) {
            v_float32x4 l, a, b, unused;
            transpose4x4(pixels[0], pixels[1], pixels[2], pixels[3], l, a, b, unused);
            v_store(at, l);
            v_store(at + stride, a);
            v_store(at + 2 * stride, b);
        };
        for (int x = 0; x <= last; x += 4)
        {
            const auto column = [&](int i) { return std::min(x + i, last); };
            v_float32x4 u, v, others[4], means[4], differences[4];
            if (x + 3 <= last)
                v_load_deinterleave(flows[x].val, u, v);
            else
            {
                const Vec2f rest[] = {flows[x], flows[column(1)], flows[column(2)], flows[last]};
                v_load_deinterleave(rest[0].val, u, v);
            }
            second.cubic(v_add(v_add(v_setall_f32(static_cast<float>(x)), v_float32x4(0, 1, 2, 3)), u),
                         v_add(v_setall_f32(static_cast<float>(y)), v), others);
            for (int i = 0; i < 4; ++i)
            {
                const v_float32x4 own = first.pixel(column(i), y);
                means[i] = v_mul(v_add(own, others[i]), half);
                differences[i] = v_mul(v_sub(others[i], own), unit);
            }
            storePlanes(means, out + x);
            storePlanes(differences, out + 3 * stride + x);
        }
        for (int plane = 0; plane < 6; ++plane, out += stride)
            replicateEnds(out, flow.cols, 1);
    }

    int top, stride;
    Mat1f planes;
};

/// The links from a row's pixels to their neighbours along one axis.
struct LinkRow
{
    /// The total variation's weight, and that times the slope which the link should have. Element -1 is 0.
    float *weight, *pullU, *pullV;
};

/// Near 0 where a pixel's derivatives would read missing ones.
Mat1f weightsOfKnown(const Mat1b& missing)
{
    Mat1f weights;
    missing.convertTo(weights, CV_32F, -1. / 255, 1);
    GaussianBlur(weights, weights, Size(3, 3), 0);
    pow(weights, 8, weights);
    return weights;
}

class Refiner
{
public:
    Refiner(const Mat3w& firstLab, const Mat3w& secondLab, const MissingData& missing,
            const VariationalOptions& options_, Mat2f& flow_)
        : options(options_), first(firstLab), second(secondLab), flow(flow_), slopes(flowSlopes(flow)),
          system(flow.size())
    {
        edges[0] = edgeWeights({1, 0});
        edges[1] = edgeWeights({0, 1});
        if (missing.isAny())
        {
            known[0] = weightsOfKnown(missing.first);
            known[1] = weightsOfKnown(missing.second);
        }
    }

    void iterate(Range iterations)
    {
        for (int iteration = iterations.start; iteration < iterations.end; ++iteration)
        {
            if (options.findOcclusions && (iteration - iterations.start) % 3 == 0)
                visible = visiblePixels(flow, colourErrors(first, second, flow));
            parallelForBands(flow.rows, heightOfBands(flow.rows, 4, 24),
                             [&](Range rows) { linearise(rows); });
            system.solve(options.sweeps, kOverRelaxation, flow);
        }
    }

private:
    /// How strongly each pixel is linked to the next along an axis: less across an edge, and not at all
    /// beyond the border.
    Mat1f edgeWeights(Point axis) const
    {
        constexpr float kLeast = 0.05f;
        const v_float32x4 scale =
            v_mul(v_float32x4(1, 2, 2, 0), v_setall_f32(1 / (options.edgeStep * kLabUnit)));
        Mat1f weights(flow.size());
        parallelFor(flow.rows, [&](int y) {
            float* row = weights[y];
            const int count = y + axis.y < flow.rows ? flow.cols - axis.x : 0;
            for (int x = 0; x < count; ++x)
            {
                const v_float32x4 step =
                    v_mul(v_sub(first.pixel(x, y), first.pixel(x + axis.x, y + axis.y)), scale);
                row[x] = v_reduce_sum(v_mul(step, step));
            }
            for (int x = 0; x < count; ++x)
                row[x] = options.smoothness * (kLeast + 1 / (1 + row[x]));
            std::fill(row + count, row + flow.cols, 0.f);
        });
        return weights;
    }

    void link(int y, int axis, const LinkRow& out) const
    {
        const float softnessSquared = options.stepSoftness * options.stepSoftness;
        const Vec2f *from = flow[y], *to = axis == 0 ? from + 1 : flow[std::min(y + 1, flow.rows - 1)];
        const Vec4f* slope = slopes[y / kSlopeBlock];
        const float *edge = edges[axis][y], falloff = options.stepFalloff;
        const int count = flow.cols - (axis == 0);
        for (int start = 0; start < count; start += kSlopeBlock, ++slope)
        {
            const float slopeU = (*slope)[2 * axis], slopeV = (*slope)[2 * axis + 1];
            const int end = std::min(count, start + kSlopeBlock);
            int x = start;
            for (; x + 4 <= end; x += 4)
            {
                v_float32x4 u0, v0, u1, v1;
                v_load_deinterleave(from[x].val, u0, v0);
                v_load_deinterleave(to[x].val, u1, v1);
                const v_float32x4 du = v_sub(v_sub(u1, u0), v_setall_f32(slopeU)),
                                  dv = v_sub(v_sub(v1, v0), v_setall_f32(slopeV));
                const v_float32x4 step =
                    v_sqrt(v_add(v_add(v_mul(du, du), v_mul(dv, dv)), v_setall_f32(softnessSquared)));
                const v_float32x4 weight =
                    v_div(v_load(edge + x),
                          v_mul(step, v_add(v_setall_f32(1), v_mul(step, v_setall_f32(falloff)))));
                v_store(out.weight + x, weight);
                v_store(out.pullU + x, v_mul(weight, v_setall_f32(slopeU)));
                v_store(out.pullV + x, v_mul(weight, v_setall_f32(slopeV)));
            }
            for (; x < end; ++x)
            {
                const float du = to[x][0] - from[x][0] - slopeU, dv = to[x][1] - from[x][1] - slopeV;
                const float step = std::sqrt(du * du + dv * dv + softnessSquared);
                out.weight[x] = edge[x] / (step * (1 + step * falloff));
                out.pullU[x] = out.weight[x] * slopeU;
                out.pullV[x] = out.weight[x] * slopeV;
            }
        }
    }

    void linearise(Range rows)
    {
        const Size size = flow.size();
        const WarpedBand band(first, second, flow, rows);
        Mat1f scratch(15, size.width + 1, 0.f);
        int used = 0;
        const auto newRow = [&] { return scratch[used++] + 1; };
        const DataTermRow data{newRow(), newRow(), newRow(), newRow(), newRow()};
        LinkRow right{newRow(), newRow(), newRow()}, up{newRow(), newRow(), newRow()},
            down{newRow(), newRow(), newRow()};
        float* visibility = newRow();
        if (rows.start > 0)
            link(rows.start - 1, 1, down);
        for (int y = rows.start; y < rows.end; ++y)
        {
            const Vec2f* flows = flow[y];
            for (int x = 0; x < size.width; ++x)
                visibility[x] = staysInFrame({x, y}, flows[x], size) ? 1.f : 0.f;
            for (int x = 0; x < visible.cols; ++x)
                visibility[x] = visible(y, x) ? visibility[x] : 0.f;
            for (int x = 0; x < known[0].cols; ++x)
                visibility[x] *= known[0](y, x) * known[1](targetPixel({x, y}, flows[x], size));
            dataTerm(band.row(y, visibility),
                     {kColourWeight, 1, kNoise * kNoise, options.softness * options.softness,
                      options.errorFalloff},
                     size.width, data);

            std::swap(up, down);
            link(y, 0, right);
            link(y, 1, down);
            for (int x = 0; x < size.width; ++x)
                data.b1[x] += (right.pullU[x] - right.pullU[x - 1]) + (down.pullU[x] - up.pullU[x]);
            for (int x = 0; x < size.width; ++x)
                data.b2[x] += (right.pullV[x] - right.pullV[x - 1]) + (down.pullV[x] - up.pullV[x]);
            system.setRow(y, data, {right.weight, up.weight, down.weight}, flows);
        }
    }

    const VariationalOptions options;
    const LabSampler first, second;
    Mat2f& flow;
    const Mat4f slopes;
    Mat1f edges[2];
    /// Of both frames. Empty if no pixel is missing.
    Mat1f known[2];
    /// Empty until occlusions have been looked for.
    Mat1b visible;
    FlowSystem system;
    DataTermKernel* dataTerm = fastest(dataTermVersions());
};

} // namespace

void refineVariationally(const Mat3w& first, const Mat3w& second, const VariationalOptions& options,
                         Mat2f& flow, const Field& suggestions, const MissingData& missing)
{
    Refiner refiner(first, second, missing, options, flow);
    const int halfway = options.settleBoundaries ? options.iterations / 2 : 0;
    refiner.iterate({0, halfway});
    if (options.settleBoundaries)
        settleBoundaries(first, second, flow, suggestions);
    refiner.iterate({halfway, options.iterations});
}

} // namespace cv::flowfields

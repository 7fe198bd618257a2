// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "enlargement.hpp"

#include "../common/field.hpp"
#include "../common/intrinsics.hpp"
#include "../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// Colours that differ by less than this, in levels a channel, count as alike.
constexpr float kAlikeColours = 3.f;

/// Writes the row of `width` values that lies between two coarse rows, which may be the same.
void doubleRow(const float* above, const float* below, float gain, int width, float* __restrict out)
{
    const ptrdiff_t last = (width - 1) / 2;
    const float half = gain / 2, quarter = gain / 4;
    for (ptrdiff_t x = 0; x < last; ++x)
    {
        const float here = above[x] + below[x];
        out[2 * x] = here * half;
        out[2 * x + 1] = (here + (above[x + 1] + below[x + 1])) * quarter;
    }
    out[2 * last] = out[width - 1] = (above[last] + below[last]) * half;
}

class FlowDoubler
{
public:
    FlowDoubler(const FlowPlanes& coarse_, float gain_, const Mat& frame_, float boundaryStep_)
        : coarse(coarse_), gain(gain_), boundaryStep(boundaryStep_), frame(frame_), steps(coarse.size().width)
    {
    }

    void writeRow(int y, float* u, float* v)
    {
        const int top = y / 2, bottom = std::min((y + 1) / 2, coarse.size().height - 1);
        doubleRow(coarse.row(top, kFlowU), coarse.row(bottom, kFlowU), gain, frame.cols, u);
        doubleRow(coarse.row(top, kFlowV), coarse.row(bottom, kFlowV), gain, frame.cols, v);
        for (int i = 0, count = findBoundaries(top, bottom); i < count; ++i)
            frame.channels() == 1 ? followColour<1>(steps[i], y, bottom, u, v)
                                  : followColour<3>(steps[i], y, bottom, u, v);
    }

private:
    /// Lists in `steps` the columns from which a boundary lies before the next, or between the rows. Returns
    /// their number.
    int findBoundaries(int top, int bottom)
    {
        const float *u0 = coarse.row(top, kFlowU), *v0 = coarse.row(top, kFlowV),
                    *u1 = coarse.row(bottom, kFlowU), *v1 = coarse.row(bottom, kFlowV),
                    limit = boundaryStep / gain;
        const int last = coarse.size().width - 1;
        int *marks = steps.data(), any = 0, count = 0;
        for (int x = 0; x < last; ++x)
        {
            const float falling = std::abs(u0[x] - u1[x + 1]) + std::abs(v0[x] - v1[x + 1]),
                        rising = std::abs(u1[x] - u0[x + 1]) + std::abs(v1[x] - v0[x + 1]);
            any |= marks[x] = std::max(falling, rising) > limit;
        }
        // A branch on each mark would often be mispredicted.
        for (int x = 0; any && x < last; ++x)
        {
            const int isMarked = marks[x];
            marks[count] = x;
            count += isMarked;
        }
        return count;
    }

    /// Gives the pixels of row `y` from coarse column `x` to the next the flows of the coarse values around
    /// them, weighted by how alike their colours are.
    template <int kChannels>
    void followColour(int x, int y, int bottom, float* u, float* v) const
    {
        const int top = y / 2;
        const auto colourAt = [&](int column, int row) {
            const uchar* pixel = frame.ptr(row) + column * kChannels;
            return kChannels == 1 ? pixel[0] : pixel[0] | pixel[1] << 8 | pixel[2] << 16;
        };
        const auto corners = [&](int plane) {
            return v_mul(v_load_halves(coarse.row(top, plane) + x, coarse.row(bottom, plane) + x),
                         v_setall_f32(gain));
        };
        const v_float32x4 cornersU = corners(kFlowU), cornersV = corners(kFlowV);
        const v_uint8x16 colours =
            v_reinterpret_as_u8(v_int32x4(colourAt(2 * x, 2 * top), colourAt(2 * x + 2, 2 * top),
                                          colourAt(2 * x, 2 * bottom), colourAt(2 * x + 2, 2 * bottom)));
        const auto follow = [&](int column, const v_float32x4& shares) {
            const v_uint8x16 differences =
                v_absdiff(colours, v_reinterpret_as_u8(v_setall_s32(colourAt(column, y))));
            const v_float32x4 distance =
                v_add(v_cvt_f32(v_reinterpret_as_s32(v_dotprod_expand(differences, v_setall_u8(1)))),
                      v_setall_f32(kAlikeColours * kChannels));
            const v_float32x4 weights = v_div(shares, v_mul(distance, v_mul(distance, distance)));
            v_float32x4 terms[4];
            transpose4x4(v_mul(weights, cornersU), v_mul(weights, cornersV), weights, weights, terms[0],
                         terms[1], terms[2], terms[3]);
            float sums[4];
            v_store(sums, v_add(v_add(terms[0], terms[1]), v_add(terms[2], terms[3])));
            u[column] = sums[0] / sums[2];
            v[column] = sums[1] / sums[2];
        };
        if (top != bottom)
            follow(2 * x, v_float32x4(1, 0, 1, 0));
        follow(2 * x + 1, v_setall_f32(1));
    }

    const FlowPlanes& coarse;
    const float gain, boundaryStep;
    const Mat& frame;
    std::vector<int> steps;
};

} // namespace

Mat1f enlargedMap(const Mat1f& map, int level, Size frameSize, const BufferPool& pool)
{
    if (level == 0)
        return map;
    Mat1f fine = pool.take<float>(gridSize(frameSize, 1 << (level - 1)));
    parallelForRows(fine.size(), 0.3, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            doubleRow(map[y / 2], map[std::min((y + 1) / 2, map.rows - 1)], 1, fine.cols, fine[y]);
    });
    return enlargedMap(fine, level - 1, frameSize, pool);
}

FlowPlanes doubledFlow(const FlowPlanes& coarse, float gain, const Frame& frame, float boundaryStep)
{
    FlowPlanes fine(frame.size(), 2, frame.pool());
    const Mat& bytes = frame.bytes();
    parallelForRows(frame.size(), 2, [&](Range rows) {
        FlowDoubler doubler(coarse, gain, bytes, boundaryStep);
        for (int y = rows.start; y < rows.end; ++y)
            doubler.writeRow(y, fine.row(y, kFlowU), fine.row(y, kFlowV));
    });
    return fine;
}

Mat2f enlargedFlow(FlowPlanes flow, int level, const Frame& frame, Mat2f fine)
{
    CV_INSTRUMENT_REGION();
    if (fine.empty())
        fine = largeBuffer<Vec2f>(frame.size());
    if (level == 0)
        return interleaved(flow, fine);
    while (--level > 0)
        flow = doubledFlow(flow, 2, frame.level(level));
    const Mat& bytes = frame.bytes();
    parallelForRows(frame.size(), 2, [&](Range rows) {
        FlowDoubler doubler(flow, 2, bytes, kStepAtBoundary);
        const FlowPlanes row({fine.cols, 1}, 2);
        for (int y = rows.start; y < rows.end; ++y)
        {
            doubler.writeRow(y, row.row(0, kFlowU), row.row(0, kFlowV));
            interleave(row.row(0, kFlowU), row.row(0, kFlowV), fine.cols, fine[y]->val);
        }
    });
    return fine;
}

} // namespace cv::flowfields

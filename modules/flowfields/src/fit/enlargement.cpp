// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "enlargement.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// Neighbours whose flows differ by more than this, in pixels of the result, lie across a boundary.
constexpr float kBoundaryStep = 1.f;
/// Colours that differ by less than this, in levels a channel, count as alike.
constexpr float kAlikeColours = 3.f;

/// Writes row `y` of the result, and one value more if its width is odd.
void doubleRow(const PlaneStack<float>& coarse, int plane, int y, float gain, float* __restrict out)
{
    const float *above = coarse.row(y / 2, plane),
                *below = coarse.row(std::min((y + 1) / 2, coarse.size().height - 1), plane);
    const ptrdiff_t last = coarse.size().width - 1;
    const float half = gain / 2, quarter = gain / 4;
    for (ptrdiff_t x = 0; x < last; ++x)
    {
        const float here = above[x] + below[x];
        out[2 * x] = here * half;
        out[2 * x + 1] = (here + (above[x + 1] + below[x + 1])) * quarter;
    }
    out[2 * last] = out[2 * last + 1] = (above[last] + below[last]) * half;
}

class FlowDoubler
{
public:
    FlowDoubler(const FlowPlanes& coarse_, float gain_, const Mat& frame_)
        : coarse(coarse_), gain(gain_), frame(frame_), steps(coarse.size().width)
    {
    }

    void writeRow(int y, float* u, float* v)
    {
        doubleRow(coarse, kFlowU, y, gain, u);
        doubleRow(coarse, kFlowV, y, gain, v);
        const int top = y / 2, bottom = std::min((y + 1) / 2, coarse.size().height - 1),
                  last = coarse.size().width - 1;
        if (!markBoundaries(top, bottom))
            return;
        for (int x = 0; x < last; ++x)
            if (steps[x])
                for (int column = 2 * x + (top == bottom); column <= 2 * x + 1; ++column)
                {
                    const Vec2f flow = byColour({column, y}, {x, top}, {column - x, bottom}) * gain;
                    u[column] = flow[0];
                    v[column] = flow[1];
                }
    }

private:
    /// Marks the columns from which a boundary lies before the next, or between the rows. Says if there is
    /// one.
    bool markBoundaries(int top, int bottom)
    {
        const float *u0 = coarse.row(top, kFlowU), *v0 = coarse.row(top, kFlowV),
                    *u1 = coarse.row(bottom, kFlowU), *v1 = coarse.row(bottom, kFlowV),
                    limit = kBoundaryStep / gain;
        int *marks = steps.data(), any = 0;
        for (int x = 0, last = coarse.size().width - 1; x < last; ++x)
        {
            const float falling = std::abs(u0[x] - u1[x + 1]) + std::abs(v0[x] - v1[x + 1]),
                        rising = std::abs(u1[x] - u0[x + 1]) + std::abs(v1[x] - v0[x + 1]);
            any |= marks[x] = std::max(falling, rising) > limit;
        }
        return any;
    }

    /// The flows from one corner to the other, weighted by how alike their pixels and this one are.
    Vec2f byColour(Point pixel, Point from, Point to) const
    {
        const int channels = frame.channels();
        const uchar* own = frame.ptr(pixel.y) + pixel.x * channels;
        Vec2f sum;
        float total = 0;
        for (int y = from.y; y <= to.y; ++y)
            for (int x = from.x; x <= to.x; ++x)
            {
                const uchar* other = frame.ptr(2 * y) + 2 * x * channels;
                int difference = 0;
                for (int c = 0; c < channels; ++c)
                    difference += std::abs(own[c] - other[c]);
                const float distance =
                                static_cast<float>(difference) + kAlikeColours * static_cast<float>(channels),
                            weight = 1 / (distance * distance * distance);
                sum += flowAt(coarse, {x, y}) * weight;
                total += weight;
            }
        return sum / total;
    }

    const FlowPlanes& coarse;
    const float gain;
    const Mat& frame;
    std::vector<int> steps;
};

} // namespace

PlaneStack<float> doubledPlane(const PlaneStack<float>& coarse, int plane, Size size, BufferPool& pool)
{
    PlaneStack<float> fine(size, 1, pool);
    parallelForRows(size, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            doubleRow(coarse, plane, y, 1, fine.row(y));
    });
    return fine;
}

FlowPlanes doubledFlow(const FlowPlanes& coarse, float gain, const Mat& frame, BufferPool& pool)
{
    FlowPlanes fine(frame.size(), 2, pool);
    parallelForRows(frame.size(), [&](Range rows) {
        FlowDoubler doubler(coarse, gain, frame);
        for (int y = rows.start; y < rows.end; ++y)
            doubler.writeRow(y, fine.row(y, kFlowU), fine.row(y, kFlowV));
    });
    return fine;
}

Mat2f doubledFlowMatrix(const FlowPlanes& coarse, float gain, const Mat& frame)
{
    Mat2f fine = largeBuffer<Vec2f>(frame.size());
    parallelForRows(frame.size(), [&](Range rows) {
        FlowDoubler doubler(coarse, gain, frame);
        const FlowPlanes row({frame.cols, 1}, 2);
        for (int y = rows.start; y < rows.end; ++y)
        {
            doubler.writeRow(y, row.row(0, kFlowU), row.row(0, kFlowV));
            interleave(row.row(0, kFlowU), row.row(0, kFlowV), frame.cols, fine[y]->val);
        }
    });
    return fine;
}

} // namespace cv::flowfields

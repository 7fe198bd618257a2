// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The tools with which fit_cues.cpp measures a row of cells.
#pragma once

#include "../../common/intrinsics.hpp"
#include "../../common/parallel.hpp"
#include "../network/layers.hpp"
#include "../search/cell_matcher.hpp"
#include "../search/patch_match.hpp"

namespace cv::flowfields {

/// Each kind of measurement is multiplied by its gain before the logarithm is taken.
constexpr float kCostGain = 1.f / 32, kCostChangeGain = 1.f / 12, kDistanceGain = 2, kStepGain = 4,
                kLengthGain = 1, kCountGain = 2, kFlagGain = 3, kColourGain = 1.f / kLabUnit;

/// The flow of a row of cells.
struct FlowRow
{
    const float *u, *v;

    FlowRow(const CellPlanes& flow, int y) : u(flow.row(y, kFlowU)), v(flow.row(y, kFlowV)) {}

    /// Along both axes together.
    float distance(int x, float otherU, float otherV) const
    {
        return std::abs(u[x] - otherU) + std::abs(v[x] - otherV);
    }
    float distance(int x, const FlowRow& other, int otherX) const
    {
        return distance(x, other.u[otherX], other.v[otherX]);
    }
};

/// Measures one cue after the other along a row of cells, and appends them to the row's channels.
class CueWriter
{
public:
    /// Without `cues_` it only measures.
    explicit CueWriter(Size cells_, Activations cues_ = {})
        : cues(std::move(cues_)), cellCount(cells_), width(cellCount.width), rows({width, 1}, kRows)
    {
    }

    void startRow(int y_)
    {
        y = y_;
        written = 0;
    }

    /// `measure(x)` may give anything for the last `skipped` cells, whose cue is 0.
    template <typename Measure>
    void add(float gain, const Measure measure, int skipped = 0)
    {
        float* out = rows.row(0, written % 2);
        const int count = width - skipped;
        FLOWFIELDS_ROWS_DO_NOT_OVERLAP
        for (int x = 0; x < count; ++x)
            out[x] = measure(x);
        std::fill(out + count, out + width, 0.f);
        if (++written % 2 == 0)
            encode(rows.row(0, 0), lastGain, out, gain, width, cues.row(y, written / 2 - 1));
        lastGain = gain;
    }

    /// The same value for all cells.
    void addConstant(float gain, float value)
    {
        add(gain, [=](int) { return value; });
    }

    /// Whether the flow ends where a frame has no data. `missing` may be empty.
    void addMissingAtEnd(const FlowRow flow, const Mat1b& missing)
    {
        if (missing.empty())
            addConstant(kFlagGain, 0);
        else
            add(kFlagGain, [&](int x) {
                return missing(targetPixel({2 * x, 2 * y}, {flow.u[x], flow.v[x]}, missing.size())) ? 1.f
                                                                                                    : 0.f;
            });
    }

    /// How far a flow differs from that of the cell to the right, and of the one below.
    void addSteps(const CellPlanes& flow)
    {
        const FlowRow row(flow, y), below(flow, rowBelow());
        add(
            kStepGain, [=](int x) { return row.distance(x, row, x + 1); }, 1);
        add(kStepGain, [=](int x) { return row.distance(x, below, x); });
    }

    /// How far inside the frame the flow ends, up to 8 pixels. It is negative outside.
    void addRoom(const FlowRow flow, Size frame)
    {
        const auto lastX = static_cast<float>(frame.width - 1), lastY = static_cast<float>(frame.height - 1),
                   ownY = static_cast<float>(2 * y);
        add(kLengthGain, [=](int x) {
            const float toX = static_cast<float>(2 * x) + flow.u[x], toY = ownY + flow.v[x];
            return std::min(std::min(std::min(toX, lastX - toX), std::min(toY, lastY - toY)), 8.f);
        });
    }

    /// How far from its start the backward field brings the flow's end. Returns that field's costs there.
    const float* addRoundTrip(const FlowRow flow, const CellPlanes& backward)
    {
        const Size cells = backward.size();
        const float* origin = backward.row(0);
        const ptrdiff_t rowStride = backward.rowStride(), plane = backward.planeStride();
        float *costs = rows.row(0, kGathered), *u = rows.row(0, kGathered + 1),
              *v = rows.row(0, kGathered + 2);
        int *columns = places.row(0, 0), *lines = places.row(0, 1);
        const int count = width, ownY = 2 * y;
        FLOWFIELDS_ROWS_DO_NOT_OVERLAP
        for (int x = 0; x < count; ++x)
        {
            columns[x] = nearestCell(static_cast<float>(2 * x) + flow.u[x], cells.width);
            lines[x] = nearestCell(static_cast<float>(ownY) + flow.v[x], cells.height);
        }
        for (int x = 0; x < count; ++x)
        {
            const float* target = origin + lines[x] * rowStride + columns[x];
            u[x] = target[kFlowU * plane];
            v[x] = target[kFlowV * plane];
            costs[x] = target[kMatchCost * plane];
        }
        add(kDistanceGain, [=](int x) { return flow.distance(x, -u[x], -v[x]); });
        return costs;
    }

    /// L, a and b of a row of cells, as three rows.
    struct Colours
    {
        const float* values;
        ptrdiff_t plane;

        float lightnessStep(int x, const Colours& to, int toX) const { return to.values[toX] - values[x]; }
        float chromaStep(int x, const Colours& to, int toX) const
        {
            return std::abs(to.values[plane + toX] - values[plane + x]) +
                   std::abs(to.values[2 * plane + toX] - values[2 * plane + x]);
        }
        float step(int x, const Colours& to) const
        {
            return std::abs(lightnessStep(x, to, x)) + chromaStep(x, to, x);
        }
    };

    /// `slot` is 0 or 1, and names the scratch rows that hold the result.
    Colours coloursOf(const LabImage& image, int cellRow, int slot)
    {
        const Vec4w* pixels = image.row(2 * cellRow);
        float* out = rows.row(0, kColours + 3 * slot);
        const ptrdiff_t plane = rows.planeStride();
        for (int x = 0; x < width; x += 4)
        {
            const auto colour = [&](int i) {
                return v_cvt_f32(v_reinterpret_as_s32(v_load_expand(pixels[2 * (x + i)].val)));
            };
            v_float32x4 lab[4];
            transpose4x4(colour(0), colour(1), colour(2), colour(3), lab[0], lab[1], lab[2], lab[3]);
            for (int channel = 0; channel < 3; ++channel)
                v_store(out + channel * plane + x, lab[channel]);
        }
        return {out, plane};
    }

    /// Those at the ends of a flow, in slot 1.
    Colours coloursAfter(const FlowRow flow, const LabImage& image)
    {
        float* out = rows.row(0, kColours + 3);
        warp(image.pixels(), 2 * y, 2, flow.u, flow.v, width, out, rows.planeStride());
        return {out, rows.planeStride()};
    }

    /// The descriptors' costs for a flow that is rounded to whole pixels, or for no motion.
    const int* costsOf(const CellMatcher& matcher, const FlowRow* flow)
    {
        const BestRow result = bestRowOf(places, 0);
        if (flow)
        {
            roundFlows(flow->u, 1, width, result.u);
            roundFlows(flow->v, 1, width, result.v);
        }
        matcher.measure(y, flow ? matcher.candidate(result.u, result.v) : matcher.noMotion(), result);
        return result.cost;
    }

    int count() const { return written; }
    int rowBelow() const { return std::min(y + 1, cellCount.height - 1); }

private:
    /// The scratch rows: two for measurements, three that are gathered, and two slots of colours.
    static constexpr int kGathered = 2, kColours = 5, kRows = 11;

    const Activations cues;
    const Size cellCount;
    const int width;
    const PlaneStack<float> rows;
    const PlaneStack<int> places{{width, 1}, 3};
    int y = 0, written = 0;
    float lastGain = 0;
    CueKernel* encode = fastest(encodeCuesVersions());
    WarpKernel* warp = fastest(warpVersions());
};

/// Calls `measureRow(writer, y)` for each row of cells.
template <typename MeasureRow>
Activations measuredCues(Size cells, int count, const BufferPool& pool, const MeasureRow& measureRow)
{
    Activations cues(cells, count / 2, pool);
    parallelForRows(cells, 1.5 * count, [&](Range rows) {
        CueWriter writer(cells, cues);
        for (int y = rows.start; y < rows.end; ++y)
        {
            writer.startRow(y);
            measureRow(writer, y);
            CV_Assert(writer.count() == count);
        }
    });
    return cues;
}

} // namespace cv::flowfields

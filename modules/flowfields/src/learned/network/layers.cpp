// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "layers.hpp"

#include "../../common/field.hpp"
#include "../../common/intrinsics.hpp"
#include "../../common/parallel.hpp"

#include <climits>

namespace cv::flowfields {
namespace {

v_int16x8 fourCells(const int* at)
{
    return v_reinterpret_as_s16(v_load(at));
}

/// The pooling of an odd width reads this cell.
void clearEnd(const Activations& values, int y)
{
    for (int plane = 0; plane < values.planes(); ++plane)
        values.row(y, plane)[values.size().width] = 0;
}

LayerRow rowOf(const Layer& layer, const int* const* inputs, int taps, const Activations& addend,
               const Activations& result, int y)
{
    return {inputs,
            taps,
            layer.weights.data(),
            layer.biases.data(),
            layer.outputs,
            addend.empty() ? nullptr : addend.row(y),
            result.row(y),
            static_cast<int>(result.planeStride()),
            layer.rectifies ? 0 : SHRT_MIN};
}

/// The four sums and differences of the rows y - 1 to y + 2 that RowPairKernel reads.
Activations combinedRows(const Activations& input, int y)
{
    const Size size = input.size();
    Activations combined({size.width, 4}, input.planes());
    for (int plane = 0; plane < input.planes(); ++plane)
    {
        const int* rows[4];
        int* out[4];
        for (int i = 0; i < 4; ++i)
        {
            rows[i] = y + i < 1 || y + i > size.height ? nullptr : input.row(y + i - 1, plane);
            out[i] = combined.row(i, plane);
        }
        for (int x = 0; x < size.width; x += 4)
        {
            const auto d = [&](int i) { return rows[i] ? fourCells(rows[i] + x) : v_setzero_s16(); };
            const v_int16x8 d0 = d(0), d1 = d(1), d2 = d(2), d3 = d(3);
            v_store(out[0] + x, v_reinterpret_as_s32(v_sub(d0, d2)));
            v_store(out[1] + x, v_reinterpret_as_s32(v_add(d1, d2)));
            v_store(out[2] + x, v_reinterpret_as_s32(v_sub(d2, d1)));
            v_store(out[3] + x, v_reinterpret_as_s32(v_sub(d3, d1)));
        }
        for (int* row : out)
            row[-1] = row[size.width] = 0;
    }
    return combined;
}

} // namespace

std::vector<int> weightsForRowPairs(const std::vector<int>& weights, int taps)
{
    constexpr int kMixtures[4][3] = {{2, 0, 0}, {1, 1, 1}, {1, -1, 1}, {0, 0, 2}};
    std::vector<int> mixed;
    for (auto filter = weights.begin(); filter != weights.end(); filter += 3L * taps)
        for (const auto& shares : kMixtures)
            for (int tap = 0; tap < taps; ++tap)
            {
                int sums[2] = {};
                for (int row = 0; row < 3; ++row)
                    for (const int half : {0, 1})
                        sums[half] += shares[row] * channelOf(filter[row * taps + tap], half);
                if (std::max(std::abs(sums[0]), std::abs(sums[1])) > SHRT_MAX)
                    CV_Error(Error::StsParseError,
                             "a layer of 3 x 3 has weights beyond 2.66: train it again");
                mixed.push_back(bothChannels(sums[0], sums[1]));
            }
    return mixed;
}

void LayerQueue::add(Size size, double effort, std::function<void(int)> writeRows, int rowsAtOnce)
{
    const int low = std::min(lowest, size.height), high = std::max(highest, size.height);
    const bool isNew = size.height != lowest && size.height != highest;
    if (isNew && (lowest != highest || low != divUp(high, 2)))
        finish();
    lowest = steps.empty() ? size.height : low;
    highest = steps.empty() ? size.height : high;
    work += effort * size.area();
    steps.push_back({size.height, rowsAtOnce, std::move(writeRows)});
}

void LayerQueue::finish()
{
    if (steps.empty())
        return;
    // A strip has the fewest rows of the lowest height that every step can write by themselves. Only the
    // first step may write several rows at once.
    const int strip = steps[0].height == lowest ? steps[0].rowsAtOnce : 1, strips = divUp(lowest, strip);
    parallelForRows({1, strips}, work / strips, [&](Range range) {
        for (int i = range.start; i < range.end; ++i)
            for (const Step& step : steps)
                for (int count = step.height > lowest ? 2 * strip : strip, row = count * i;
                     row < std::min(count * (i + 1), step.height); row += step.rowsAtOnce)
                    step.writeRows(row);
    });
    steps.clear();
    work = 0;
}

Activations LayerQueue::convolved(const Layer& layer, const std::vector<Activations>& inputs,
                                  const Activations& addend)
{
    // A layer of 3 x 3 reads the rows above and below, which other threads may still be writing.
    if (layer.side > 1)
        finish();
    const Size size = inputs[0].size();
    Activations result(size, layer.outputs / 2, pool);
    const int taps = layer.side * layer.inputs / 2;
    const auto writeRow = [=, &layer, kernel = fastest(applyLayerVersions())](int y) {
        AutoBuffer<const int*, 256> rowsOfTaps(taps);
        const int** tap = rowsOfTaps.data();
        for (const Activations& input : inputs)
            for (int plane = 0; plane < input.planes(); ++plane)
                *tap++ = input.row(y, plane);
        CV_Assert(tap == rowsOfTaps.data() + taps);
        kernel(rowOf(layer, rowsOfTaps.data(), taps, addend, result, y), size.width);
        clearEnd(result, y);
    };
    const auto writeRowPair = [=, &layer, kernel = fastest(applyLayerToRowPairVersions())](int y) {
        const Activations combined = combinedRows(inputs[0], y);
        CV_Assert(3 * combined.planes() == taps);
        AutoBuffer<const int*, 256> rowsOfTaps(4L * taps);
        const int** tap = rowsOfTaps.data();
        for (int group = 0; group < 4; ++group)
            for (int dx = -1; dx <= 1; ++dx)
                for (int plane = 0; plane < combined.planes(); ++plane)
                    *tap++ = combined.row(group, plane) + dx;
        const int below = std::min(y + 1, size.height - 1);
        kernel(rowOf(layer, rowsOfTaps.data(), taps, addend, result, y),
               (below - y) * static_cast<int>(result.rowStride()), size.width);
        clearEnd(result, y);
        clearEnd(result, below);
    };
    if (layer.side == 1)
        add(size, 0.025 * taps * layer.outputs, writeRow);
    else
        add(size, 0.05 * taps * layer.outputs, writeRowPair, 2);
    return result;
}

Activations LayerQueue::maxPooled(const Activations& fine)
{
    // The values come from a rectifier, so the zero beyond an odd width changes nothing.
    Activations coarse(gridSize(fine.size(), 2), fine.planes(), pool);
    add(coarse.size(), 0.4 * fine.planes(), [=](int y) {
        for (int plane = 0; plane < fine.planes(); ++plane)
        {
            const int *above = fine.row(2 * y, plane),
                      *below = fine.row(std::min(2 * y + 1, fine.size().height - 1), plane);
            int* out = coarse.row(y, plane);
            const auto larger = [&](int x) {
                return v_reinterpret_as_s32(v_max(fourCells(above + x), fourCells(below + x)));
            };
            for (int x = 0, width = coarse.size().width; x < width; x += 4)
            {
                v_int32x4 front, back, even, odd;
                v_zip(larger(2 * x), larger(2 * x + 4), front, back);
                v_zip(front, back, even, odd);
                v_store(out + x,
                        v_reinterpret_as_s32(v_max(v_reinterpret_as_s16(even), v_reinterpret_as_s16(odd))));
            }
        }
    });
    return coarse;
}

Activations LayerQueue::averaged(const Activations& values)
{
    finish();
    const Size size = values.size();
    const int count = size.area();
    Activations mean({1, 1}, values.planes(), pool);
    for (int plane = 0; plane < values.planes(); ++plane)
    {
        int64_t sums[2] = {count / 2, count / 2};
        for (int y = 0; y < size.height; ++y)
        {
            const int* cells = values.row(y, plane);

            for (int x = 0; x < size.width; ++x)
                for (int half = 0; half < 2; ++half)
                    sums[half] += channelOf(cells[x], half);
        }
        *mean.row(0, plane) =
            bothChannels(static_cast<int>(sums[0] / count), static_cast<int>(sums[1] / count));
    }
    return mean;
}

void LayerQueue::addCoarser(const Activations& coarse, const Activations& fine)
{
    const bool isOneCell = coarse.size().area() == 1;
    add(fine.size(), 0.2 * fine.planes(), [=](int y) {
        for (int plane = 0; plane < fine.planes(); ++plane)
        {
            const int* from = coarse.row(isOneCell ? 0 : y / 2, plane);
            int* to = fine.row(y, plane);
            for (int x = 0, width = fine.size().width; x < width; x += 8)
            {
                const v_int32x4 parents = isOneCell ? v_setall_s32(*from) : v_load(from + x / 2);
                v_int32x4 twice[2];
                v_zip(parents, parents, twice[0], twice[1]);
                for (int i = 0; i < 2; ++i)
                    v_store(to + x + 4 * i, v_reinterpret_as_s32(v_add(fourCells(to + x + 4 * i),
                                                                       v_reinterpret_as_s16(twice[i]))));
            }
        }
        clearEnd(fine, y);
    });
}

} // namespace cv::flowfields

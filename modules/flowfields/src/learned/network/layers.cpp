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

/// A layer of 3 x 3 reads these two cells.
void clearEnds(const Activations& values, int y)
{
    for (int plane = 0; plane < values.planes(); ++plane)
        values.row(y, plane)[-1] = values.row(y, plane)[values.size().width] = 0;
}

} // namespace

void LayerQueue::add(Size size, double effort, std::function<void(int)> writeRow)
{
    const int low = std::min(lowest, size.height), high = std::max(highest, size.height);
    const bool isNew = size.height != lowest && size.height != highest;
    if (isNew && (lowest != highest || low != divUp(high, 2)))
        finish();
    lowest = steps.empty() ? size.height : low;
    highest = steps.empty() ? size.height : high;
    work += effort * size.area();
    steps.push_back({size.height, std::move(writeRow)});
}

void LayerQueue::finish()
{
    if (steps.empty())
        return;
    parallelForRows({1, lowest}, work / lowest, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (const Step& step : steps)
                for (int count = step.height > lowest ? 2 : 1, row = count * y;
                     row < std::min(count * (y + 1), step.height); ++row)
                    step.writeRow(row);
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
    const int reach = layer.side / 2, taps = static_cast<int>(layer.weights.size()) / layer.outputs;
    add(size, 0.025 * taps * layer.outputs,
        [=, &layer, zeros = std::vector<int>(reach * (result.planeStride() + 2)),
         kernel = fastest(applyLayerVersions())](int y) {
            AutoBuffer<const int*, 256> rowsOfTaps(taps);
            const int** tap = rowsOfTaps.data();
            for (int row = y - reach; row <= y + reach; ++row)
                for (int dx = -reach; dx <= reach; ++dx)
                    for (const Activations& input : inputs)
                        for (int plane = 0; plane < input.planes(); ++plane)
                            *tap++ = (row >= 0 && row < size.height ? input.row(row, plane) : &zeros[1]) + dx;
            CV_Assert(tap == rowsOfTaps.data() + taps);
            kernel({rowsOfTaps.data(), taps, layer.weights.data(), layer.biases.data(), layer.outputs,
                    addend.empty() ? nullptr : addend.row(y), result.row(y),
                    static_cast<int>(result.planeStride()), layer.rectifies ? 0 : SHRT_MIN},
                   size.width);
            clearEnds(result, y);
        });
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
        clearEnds(coarse, y);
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
        clearEnds(fine, y);
    });
}

} // namespace cv::flowfields

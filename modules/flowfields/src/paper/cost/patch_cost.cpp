// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "patch_cost.hpp"

#include "../../common/border.hpp"
#include "../../common/buffers.hpp"
#include "../../common/parallel.hpp"

namespace cv::flowfields {

PatchFrame::PatchFrame(const FeatureMap& map, Size frameSize, int maxRadius)
    : channels(map.values.channels()), scale(map.step),
      padding((maxRadius + divUp(kTargetMargin + 1, scale)) * scale)
{
    const Mat& samples = map.values;
    CV_Assert(samples.depth() == CV_16U);
    const int perPhase = samples.cols + 2 * padding / scale;
    columnOffsets.resize(static_cast<size_t>(perPhase) * scale);
    for (int x = 0; x < perPhase * scale; ++x)
        columnOffsets[x] = channels * (x % scale * perPhase + x / scale);
    std::vector<LanczosPhase> phases;
    phases.reserve(scale);
    for (int phase = 0; phase < scale; ++phase)
        phases.emplace_back(phase, scale);

    values =
        largeBuffer<ushort>({channels * perPhase * scale + kPatchOverread, frameSize.height + 2 * padding});
    Mat1w wide(samples.rows, values.cols);
    parallelFor(samples.rows, [&](int y) {
        enlargeRow(samples.ptr<ushort>(y), samples.cols, frameSize.width, phases, wide[y]);
    });
    parallelFor(values.rows, [&](int row) {
        const int y = std::clamp(row - padding, 0, frameSize.height - 1);
        const LanczosPhase& phase = phases[y % scale];
        std::array<const ushort*, kLanczosTaps> sources{};
        for (int i = 0; i < kLanczosTaps; ++i)
            sources[i] = wide[std::clamp(y / scale + phase.first + i, 0, wide.rows - 1)];
        phase.apply(sources, values.cols, values[row]);
    });
}

void PatchFrame::enlargeRow(const ushort* samples, int count, int frameWidth,
                            const std::vector<LanczosPhase>& phases, ushort* row) const
{
    constexpr int kReach = kLanczosTaps / 2;
    std::vector<ushort> padded(channels * (count + 2 * kReach));
    std::copy_n(samples, channels * count, &padded[channels * kReach]);
    replicateEnds(&padded[channels * kReach], count, kReach, channels);

    const int* offsets = &columnOffsets[padding];
    for (int phase = 0; phase < scale; ++phase)
    {
        std::array<const ushort*, kLanczosTaps> sources{};
        for (int i = 0; i < kLanczosTaps; ++i)
            sources[i] = &padded[channels * (kReach + phases[phase].first + i)];
        phases[phase].apply(sources, channels * count, row + offsets[phase]);
    }
    for (int x = -padding; x < 0; ++x)
        std::copy_n(row + offsets[0], channels, row + offsets[x]);
    for (int x = frameWidth; x < count * scale + padding; ++x)
        std::copy_n(row + offsets[frameWidth - 1], channels, row + offsets[x]);
    std::fill_n(row + values.cols - kPatchOverread, kPatchOverread, ushort(0));
}

PatchImage PatchFrame::view() const
{
    return {values[padding], values.cols, &columnOffsets[padding], scale, channels};
}

int sampleOf(const PatchImage& image, int subpixelX, int subpixelY, int channel)
{
    const int x = subpixelX >> kSubpixelBits, fx = subpixelX & (kSubpixels - 1);
    const int y = subpixelY >> kSubpixelBits, fy = subpixelY & (kSubpixels - 1);
    int sum = 0;
    for (int dy = 0; dy < 2; ++dy)
        for (int dx = 0; dx < 2; ++dx)
        {
            const int weight = (dx ? fx : kSubpixels - fx) * (dy ? fy : kSubpixels - fy) << kPatchWeightShift;
            sum +=
                image.values[(y + dy) * image.rowStride + image.columnOffsets[x + dx] + channel] * weight >>
                16;
        }
    return sum;
}

MatchingCost patchCost(PatchKernel* kernel, const std::shared_ptr<const PatchFrame>& source,
                       const std::shared_ptr<const PatchFrame>& target, int radius)
{
    return [kernel, source, target, from = source->view(), to = target->view(),
            radius](const Candidate* candidates, int count, int* errors) {
        kernel(from, to, radius, candidates, count, errors);
    };
}

} // namespace cv::flowfields

#include "census_cost.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields {

CensusFrame::CensusFrame(const FeatureMap& lab, Size frameSize, int maxRadius)
    : scale(lab.step), padding((maxRadius + divUp(kTargetMargin + 1, scale)) * scale)
{
    const Mat3w samples = lab.values;
    const int perPhase = samples.cols + 2 * padding / scale;
    columnOffsets.resize(static_cast<size_t>(perPhase) * scale);
    for (int x = 0; x < perPhase * scale; ++x)
        columnOffsets[x] = 3 * (x % scale * perPhase + x / scale);
    std::vector<LanczosPhase> phases;
    phases.reserve(scale);
    for (int phase = 0; phase < scale; ++phase)
        phases.emplace_back(phase, scale);

    values.create(frameSize.height + 2 * padding, 3 * perPhase * scale + kCensusOverread);
    Mat1w wide(samples.rows, values.cols);
    parallelFor(samples.rows,
                [&](int y) { enlargeRow(samples[y], samples.cols, frameSize.width, phases, wide[y]); });
    parallelFor(values.rows, [&](int row) {
        const int y = std::clamp(row - padding, 0, frameSize.height - 1);
        const LanczosPhase& phase = phases[y % scale];
        std::array<const ushort*, kLanczosTaps> sources{};
        for (int i = 0; i < kLanczosTaps; ++i)
            sources[i] = wide[std::clamp(y / scale + phase.first + i, 0, wide.rows - 1)];
        phase.apply(sources, values.cols, values[row]);
    });
}

void CensusFrame::enlargeRow(const Vec3w* samples, int count, int frameWidth,
                             const std::vector<LanczosPhase>& phases, ushort* row) const
{
    constexpr int kReach = kLanczosTaps / 2;
    std::vector<Vec3w> padded(kReach, samples[0]);
    padded.reserve(count + 2 * kReach);
    padded.insert(padded.end(), samples, samples + count);
    padded.insert(padded.end(), kReach, samples[count - 1]);

    const int* offsets = &columnOffsets[padding];
    for (int phase = 0; phase < scale; ++phase)
    {
        std::array<const ushort*, kLanczosTaps> sources{};
        for (int i = 0; i < kLanczosTaps; ++i)
            sources[i] = padded[kReach + phases[phase].first + i].val;
        phases[phase].apply(sources, 3 * count, row + offsets[phase]);
    }
    for (int x = -padding; x < 0; ++x)
        std::copy_n(row + offsets[0], 3, row + offsets[x]);
    for (int x = frameWidth; x < count * scale + padding; ++x)
        std::copy_n(row + offsets[frameWidth - 1], 3, row + offsets[x]);
    std::fill_n(row + values.cols - kCensusOverread, kCensusOverread, ushort(0));
}

CensusImage CensusFrame::view() const
{
    return {values[padding], values.cols, &columnOffsets[padding], scale};
}

MatchingCost censusCost(const std::shared_ptr<const CensusFrame>& source,
                        const std::shared_ptr<const CensusFrame>& target, int radius)
{
    return [source, target, from = source->view(), to = target->view(), radius,
            kernel = fastest(censusVersions())](const Candidate* candidates, int count, int* errors) {
        kernel(from, to, radius, candidates, count, errors);
    };
}

} // namespace cv::flowfields

#include "census_cost.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields
{

CensusFrame::CensusFrame(const Mat3w& lab, int scale_, int maxRadius)
    : scale(scale_), padding(maxRadius * scale + kTargetMargin + 1)
{
    const int perPhase = divUp(lab.cols + 2 * padding, scale), width = perPhase * scale;
    columnOffsets.resize(width);
    std::vector<int> sourceOffsets(width);
    for (int x = 0; x < width; ++x)
    {
        const int position = x % scale * perPhase + x / scale;
        columnOffsets[x] = 3 * position;
        sourceOffsets[position] = 3 * std::clamp(x - padding, 0, lab.cols - 1);
    }

    values.create(lab.rows + 2 * padding, 3 * width + kCensusOverread);
    parallelFor(values.rows, [&](int y) {
        const auto* row = lab.ptr<ushort>(std::clamp(y - padding, 0, lab.rows - 1));
        ushort* out = values[y];
        for (const int offset : sourceOffsets)
        {
            std::memcpy(out, row + offset, sizeof(Vec3w));
            out += 3;
        }
        std::fill_n(out, kCensusOverread, ushort(0));
        // Lanczos interpolation overshoots, and the kernel compares signed values.
        for (ushort* value = values[y]; value != out; ++value)
            *value = std::clamp<ushort>(*value, 1, SHRT_MAX);
    });
}

CensusImage CensusFrame::view() const
{
    return {values[padding], values.cols, &columnOffsets[padding], scale};
}

MatchingCost censusCost(std::shared_ptr<const CensusFrame> source, std::shared_ptr<const CensusFrame> target,
                        int radius)
{
    return [source = std::move(source), target = std::move(target), radius,
            kernel = fastest(censusVersions())](const Candidate* candidates, int count, int* errors) {
        kernel(source->view(), target->view(), radius, candidates, count, errors);
    };
}

} // namespace cv::flowfields

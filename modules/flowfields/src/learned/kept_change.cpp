// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "kept_change.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {

void acceptCommonChange(FlowPlanes& start, const FlowPlanes& refined, const BufferPool& pool)
{
    constexpr int kBlockSide = 8;
    // In pixels. A larger mean fades out.
    constexpr float kLargestMean = 0.2f;
    Mat2f means = meansOfBlocks(start.size(), kBlockSide,
                                [&](Point at) { return flowAt(refined, at) - flowAt(start, at); });
    GaussianBlur(means, means, Size(), 1);
    for (Vec2f& mean : means)
        mean *= std::clamp(2 - mean.dot(mean) / (kLargestMean * kLargestMean), 0.f, 1.f);
    const Mat2f common = atPixels(means, kBlockSide, start.size(), pool);
    forEachPixel(start.size(), [&](Point at) {
        for (const int plane : {kFlowU, kFlowV})
            start.row(at.y, plane)[at.x] += common(at)[plane];
    });
}

void keepShareOfChange(const FlowPlanes& start, const Mat1f& shares, FlowPlanes& refined)
{
    // A rating never quite reaches 1.
    constexpr float kShareGain = 1.15f;
    const int width = refined.size().width;
    parallelForRows(refined.size(), 0.5, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (const int plane : {kFlowU, kFlowV})
            {
                const float *before = start.row(y, plane), *share = shares[y];
                float* after = refined.row(y, plane);
                FLOWFIELDS_ROWS_DO_NOT_OVERLAP
                for (int x = 0; x < width; ++x)
                    after[x] = before[x] + std::min(kShareGain * share[x], 1.f) * (after[x] - before[x]);
            }
    });
}

} // namespace cv::flowfields

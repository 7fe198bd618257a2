// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "schedule.hpp"

#include "../../common/subpixel.hpp"

#include <cmath>

namespace cv::flowfields {
namespace {

int coarsestScale(Size frameSize, const ScheduleOptions& options)
{
    // The paper's rule of thumb: about 6000 pixels remain.
    const double pixels = static_cast<double>(frameSize.width) * frameSize.height;
    int k = options.coarsestScale >= 0 ? options.coarsestScale : cvRound(std::log2(pixels / 6000) / 2);
    // A scale that is coarser than the frame is thin would see nothing but its border.
    while (k > 0 && (1 << k) > std::min(frameSize.width, frameSize.height))
        --k;
    return std::max(k, 0);
}

/// Random searches lie between the passes of a run, so its last pass has none.
void appendRun(std::vector<float>& radii, int passes, float radius)
{
    for (int pass = 1; pass <= passes; ++pass)
        radii.push_back(pass < passes ? radius : 0.f);
}

Scale makeScale(int gridStep, int patchScale, bool isFinest, const ScheduleOptions& options)
{
    // From n* = 4 on, a whole pixel is a small part of the distance between samples, and needs no
    // interpolation.
    const int resolution = patchScale >= 4 ? kSubpixels : patchScale * kSubpixels / 8;
    Scale scale{gridStep, patchScale, resolution, {}};
    const float radius = options.searchRadius * static_cast<float>(patchScale);
    appendRun(scale.searchRadii, isFinest ? options.finestWideIterations : options.wideIterations,
              radius * options.wideSearchFactor);
    appendRun(scale.searchRadii, isFinest ? options.finestIterations : options.iterations, radius);
    return scale;
}

} // namespace

std::vector<Scale> scaleSchedule(Size frameSize, const ScheduleOptions& options)
{
    const int k = coarsestScale(frameSize, options);
    const int coarsest = 1 << k, finest = 1 << std::min(k, options.finestScale);
    std::vector<Scale> schedule;
    for (int n = coarsest; n >= finest; n /= 2)
    {
        if (options.subScales && n < coarsest && n > 1)
            schedule.push_back(makeScale(n, n * 3 / 2, false, options));
        schedule.push_back(makeScale(n, n, n == finest, options));
    }
    return schedule;
}

std::vector<int> patchScalesOf(const std::vector<Scale>& schedule)
{
    std::vector<int> scales;
    scales.reserve(schedule.size());
    for (const Scale& scale : schedule)
        scales.push_back(scale.patchScale);
    return scales;
}

} // namespace cv::flowfields

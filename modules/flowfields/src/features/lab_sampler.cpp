// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "lab_sampler.hpp"

#include "../common/border.hpp"

#include <array>

namespace cv::flowfields {
namespace {

using CubicTable = std::array<LabSampler::CubicWeights, LabSampler::kCubicSteps + 1>;

/// Keys' kernel, a little sharper than Catmull-Rom, so that the warped frame is not blurrier than the first.
CubicTable cubicTable()
{
    constexpr double a = -0.65;
    constexpr int kOne = 1 << 14;
    const auto inner = [](double d) { return cvRound(kOne * (((a + 2) * d - (a + 3)) * d * d + 1)); };
    const auto outer = [](double d) { return cvRound(kOne * a * d * (d - 1) * (d - 1)); };
    CubicTable table{};
    for (int step = 0; step <= LabSampler::kCubicSteps; ++step)
    {
        const double t = static_cast<double>(step) / LabSampler::kCubicSteps;
        const int taps[] = {outer(t), inner(t), kOne - outer(t) - inner(t) - outer(1 - t), outer(1 - t)};
        for (int i = 0; i < 4; ++i)
        {
            table[step].taps[i] = static_cast<float>(taps[i]) / kOne / kOne;
            for (int lane = i % 2; lane < 8; lane += 2)
                table[step].pairs[i / 2][lane] = static_cast<short>(taps[i]);
        }
    }
    return table;
}

} // namespace

LabSampler::LabSampler(const Mat3w& lab)
    : width(lab.cols), height(lab.rows), padded(withBorder(lab, kBorder)),
      stride(static_cast<ptrdiff_t>(padded.step1())), origin(padded.ptr<ushort>())
{
    static const CubicTable table = cubicTable();
    cubicWeights = table.data();
}

} // namespace cv::flowfields

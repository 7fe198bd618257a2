// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "contrast.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// Frames whose values span fewer levels are stretched to this many.
constexpr double kFullSpan = 160;
/// A smaller gain changes nothing that matters, and a larger one only spreads the steps between the levels.
constexpr double kLeastGain = 1.3, kMostGain = 8;
/// The share of the values at each end that may be clipped.
constexpr double kClipped = 0.002;

/// The range of the values, without the few darkest and brightest. Every third row is sampled.
Range usedLevels(const FramePair& frames)
{
    constexpr int kParts = 16;
    Mat1i parts(kParts, 256, 0);
    parallelFor(kParts, [&](int part) {
        const Mat& frame = part % 2 ? frames.second : frames.first;
        int* own = parts[part];
        for (int y = part / 2 * 3; y < frame.rows; y += kParts / 2 * 3)
        {
            const uchar* row = frame.ptr(y);
            // A step of 5 visits all channels.
            for (int i = 0, end = frame.cols * frame.channels(); i < end; i += 5)
                ++own[row[i]];
        }
    });
    Mat1i counts(1, 256, 0);
    for (int part = 0; part < kParts; ++part)
        counts += parts.row(part);
    const auto clipped = static_cast<int64_t>(kClipped * sum(counts)[0]);
    Range levels(0, 256);
    for (int64_t below = counts(0); below <= clipped;)
        below += counts(++levels.start);
    for (int64_t above = counts(255); above <= clipped;)
        above += counts(--levels.end - 1);
    // The range is rounded to this many levels. Successive pairs of a video then mostly get the same mapping,
    // so the features of the frame that they share can be reused.
    constexpr int kStep = 4;
    return {levels.start / kStep * kStep, divUp(levels.end, kStep) * kStep};
}

} // namespace

FramePair withFullContrast(const FramePair& frames)
{
    const Range levels = usedLevels(frames);
    const double gain = std::min(kFullSpan / levels.size(), kMostGain);
    if (gain < kLeastGain)
        return frames;
    const double offset = 128 - gain * (levels.start + levels.end - 1) / 2;
    FramePair stretched{{}, {}, frames.missing};
    frames.first.convertTo(stretched.first, CV_8U, gain, offset);
    frames.second.convertTo(stretched.second, CV_8U, gain, offset);
    if (frames.deep.isAny())
    {
        frames.deep.first.convertTo(stretched.deep.first, CV_16U, gain, offset * kDeepLevel);
        frames.deep.second.convertTo(stretched.deep.second, CV_16U, gain, offset * kDeepLevel);
    }
    return stretched;
}

} // namespace cv::flowfields

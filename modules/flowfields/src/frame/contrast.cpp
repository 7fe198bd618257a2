// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "contrast.hpp"

#include "../common/parallel.hpp"

#include <array>

namespace cv::flowfields {
namespace {

/// Frames whose values span fewer levels are stretched to this many.
constexpr double kFullSpan = 160;
/// A smaller gain changes nothing that matters, and a larger one only spreads the steps between the levels.
constexpr double kLeastGain = 1.3, kMostGain = 8;
/// The share of the values at each end that may be clipped.
constexpr double kClipped = 0.002;

/// How often each level of the 8 bits occurs in a sample of a frame.
struct LevelCounts
{
    std::array<int, 256> counts = {};
    int total = 0;
};

/// A frame as the last pair stretched it.
struct Stretched
{
    Range levels;
    Frame frame;
};

template <typename Value>
void countLevels(const Mat& pixels, LevelCounts& sample)
{
    // An odd step that is no multiple of 3 visits all channels, and follows no pattern of the image.
    constexpr size_t kSamples = 20'000;
    const size_t length = pixels.total() * pixels.channels(), step = length / kSamples / 6 * 6 + 1;
    for (size_t i = 0; i < length; i += step, ++sample.total)
        ++sample.counts[pixels.ptr<Value>()[i] >> 8 * (sizeof(Value) - 1)];
}

/// The range of the values, without the few darkest and brightest.
Range usedLevels(const FramePair& pair)
{
    LevelCounts &first = pair.first.form<LevelCounts>(), &second = pair.second.form<LevelCounts>();
    parallelFor(&first == &second ? 1 : 2, [&](int i) {
        const Mat& pixels = (i == 0 ? pair.first : pair.second).pixels();
        if (LevelCounts& sample = i == 0 ? first : second; sample.total == 0)
            (pixels.depth() == CV_8U ? countLevels<uchar> : countLevels<ushort>)(pixels, sample);
    });
    const auto count = [&](int level) { return first.counts[level] + second.counts[level]; };
    const auto clipped = static_cast<int>(kClipped * (first.total + second.total));
    Range levels(0, 256);
    for (int below = count(0); below <= clipped;)
        below += count(++levels.start);
    for (int above = count(255); above <= clipped;)
        above += count(--levels.end - 1);
    // The range is rounded to this many levels. Successive pairs of a video then mostly get the same mapping,
    // so the features of the frame that they share can be reused.
    constexpr int kStep = 4;
    return {levels.start / kStep * kStep, divUp(levels.end, kStep) * kStep};
}

} // namespace

FramePair withFullContrast(FramePair pair)
{
    const Range levels = usedLevels(pair);
    const double gain = std::min(kFullSpan / levels.size(), kMostGain);
    if (gain < kLeastGain)
        return pair;
    const double offset = 128 - gain * (levels.start + levels.end - 1) / 2;
    for (Frame* frame : {&pair.first, &pair.second})
    {
        Stretched& stretched = frame->form<Stretched>();
        if (stretched.frame.empty() || stretched.levels != levels)
        {
            const Mat &pixels = frame->pixels(), out = frame->pool().take(pixels.size(), pixels.type());
            parallelForRows(pixels.size(), 1, [&](Range rows) {
                pixels.rowRange(rows).convertTo(out.rowRange(rows), -1, gain, offset * levelOf(pixels));
            });
            stretched = {levels, frame->withPixels(out)};
        }
        *frame = Frame(stretched.frame);
    }
    return pair;
}

} // namespace cv::flowfields

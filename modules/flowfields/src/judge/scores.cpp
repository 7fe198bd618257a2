// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "scores.hpp"

#include "../common/parallel.hpp"

namespace cv::flowfields {
namespace {

constexpr int kChannels = 40, kHeadChannels = 16, kDilations[] = {1, 2, 4, 8};

/// judge.bin, which the build writes out as numbers.
constexpr unsigned char kStoredWeights[] = {
#include "flowfields_judge.inc"
};

/// Applies the stored layers one after another.
class Layers
{
public:
    Layers()
    {
        Mat1w bits(1, sizeof kStoredWeights / 2);
        for (int i = 0; i < bits.cols; ++i)
            bits(i) = static_cast<ushort>(kStoredWeights[2 * i] | kStoredWeights[2 * i + 1] << 8);
        Mat(bits.size(), CV_16F, bits.data).convertTo(values, CV_32F);
    }

    /// 1 x 1 if `dilation` is 0, else 3 x 3 with zeros beyond the border.
    Planes convolve(const Planes& inputs, int wanted, int dilation = 0)
    {
        const int side = dilation > 0 ? 3 : 1, taps = static_cast<int>(inputs.size()) * side * side;
        const int outputCount = static_cast<int>(alignSize(wanted, kConvolutionBlock));
        Mat1f weights(outputCount, taps, 0.f), biases(1, outputCount, 0.f);
        take(wanted * taps).reshape(1, wanted).copyTo(weights.rowRange(0, wanted));
        take(wanted).copyTo(biases.colRange(0, wanted));
        Planes padded = inputs, blocks, outputs(outputCount);
        for (size_t i = 0; i < inputs.size() && dilation > 0; ++i)
            copyMakeBorder(inputs[i], padded[i], dilation, dilation, dilation, dilation, BORDER_CONSTANT);
        for (int first = 0; first < outputCount; first += kConvolutionBlock)
            blocks.emplace_back(weights.rowRange(first, first + kConvolutionBlock).t());
        const Size size = inputs[0].size();
        for (Mat1f& output : outputs)
            output.create(size);
        parallelFor(size.height, [&](int y) {
            std::vector<const float*> rows(taps);
            for (int t = 0; t < taps; ++t)
                rows[t] = padded[t / (side * side)][y + t / side % side * dilation] + t % side * dilation;
            std::vector<float*> out(outputCount);
            for (int j = 0; j < outputCount; ++j)
                out[j] = outputs[j][y];
            for (int first = 0; first < outputCount; first += kConvolutionBlock)
                kernel(
                    {rows.data(), taps, blocks[first / kConvolutionBlock][0], biases[0] + first, &out[first]},
                    size.width);
        });
        outputs.resize(wanted);
        return outputs;
    }

    bool areAllUsed() const { return used == values.cols; }

private:
    Mat1f take(int count)
    {
        used += count;
        return values.colRange(used - count, used);
    }

    Mat1f values;
    int used = 0;
    ConvolutionKernel* kernel = fastest(convolveVersions());
};

/// `count` planes with the values `valueAt(channel, x, y)`.
template <typename ValueAt>
Planes planesOf(size_t count, Size size, const ValueAt& valueAt)
{
    Planes planes(count);
    parallelFor(static_cast<int>(count), [&](int i) {
        planes[i].create(size);
        for (int y = 0; y < size.height; ++y)
        {
            float* row = planes[i][y];
            for (int x = 0; x < size.width; ++x)
                row[x] = valueAt(i, x, y);
        }
    });
    return planes;
}

Planes rectified(const Planes& planes)
{
    return planesOf(planes.size(), planes[0].size(),
                    [&](int i, int x, int y) { return std::max(planes[i](y, x), 0.f); });
}

Planes pooled(const Planes& planes)
{
    const Size size = planes[0].size();
    return planesOf(planes.size(), gridSize(size, 2), [&](int i, int x, int y) {
        const float *above = planes[i][2 * y], *below = planes[i][std::min(2 * y + 1, size.height - 1)];
        const int right = std::min(2 * x + 1, size.width - 1);
        return (above[2 * x] + above[right] + below[2 * x] + below[right]) / 4;
    });
}

} // namespace

Planes scoresOf(const Planes& clues)
{
    Layers layers;
    const Planes fine = rectified(layers.convolve(clues, kChannels));
    Planes coarse = pooled(fine);
    const Planes ofFrame = layers.convolve(
        planesOf(kChannels, {1, 1}, [&](int i, int, int) { return static_cast<float>(mean(coarse[i])[0]); }),
        kChannels);
    for (int i = 0; i < kChannels; ++i)
        coarse[i] += ofFrame[i](0);
    for (const int dilation : kDilations)
    {
        const Planes change = layers.convolve(rectified(coarse), kChannels, dilation);
        for (int i = 0; i < kChannels; ++i)
            coarse[i] += change[i];
    }
    const Planes both = planesOf(kChannels, fine[0].size(), [&](int i, int x, int y) {
        return std::max(fine[i](y, x) + coarse[i](y / 2, x / 2), 0.f);
    });
    Planes scores = layers.convolve(rectified(layers.convolve(both, kHeadChannels, 1)), kScores);
    CV_Assert(layers.areAllUsed());
    return scores;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "sensor_patterns.hpp"

#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

#include <complex>

namespace cv::flowfields {
namespace {

/// So many lines along an axis are enough to judge a frame by. A frame needs as many pixels along both.
constexpr int kSampledLines = 32;

/// Evenly spread rows of a frame, or its columns as rows, in levels of the 8 bits. It takes one channel.
Mat1f sampledLines(const Frame& frame, int axis)
{
    const Mat& pixels = frame.pixels();
    const int across = axis == 0 ? pixels.rows : pixels.cols, channels = pixels.channels();
    Mat1f lines(kSampledLines, axis == 0 ? pixels.cols : pixels.rows);
    for (int i = 0; i < lines.rows; ++i)
        for (int k = 0, place = (2 * i + 1) * across / (2 * kSampledLines); k < lines.cols; ++k)
        {
            const int y = axis == 0 ? place : k, at = (axis == 0 ? k : place) * channels + channels / 2;
            lines(i, k) = pixels.depth() == CV_8U
                              ? static_cast<float>(pixels.ptr<uchar>(y)[at])
                              : static_cast<float>(pixels.ptr<ushort>(y)[at]) / kDeepLevel;
        }
    return lines;
}

/// The energy of the lines at a frequency, in cycles a pixel.
double energyAt(const Mat1f& lines, double frequency)
{
    constexpr int kWindow = 16;
    std::complex<float> taps[kWindow];
    for (int k = 0; k < kWindow; ++k)
        taps[k] = std::polar(1 - std::cos(2 * CV_PI * k / kWindow), 2 * CV_PI * frequency * k);
    double energy = 0;
    int count = 0;
    for (int i = 0; i < lines.rows; ++i)
        for (int start = 0; start + kWindow <= lines.cols; start += kWindow, ++count)
        {
            std::complex<float> sum;
            for (int k = 0; k < kWindow; ++k)
                sum += taps[k] * lines(i, start + k);
            energy += std::norm(sum);
        }
    return energy / count / (kWindow * kWindow);
}

/// Neither an image nor noise has more energy at the highest frequency than a little below it.
bool alternates(const Mat1f& lines)
{
    constexpr double kLeastRatio = 2, kLeastEnergy = 0.05;
    return energyAt(lines, 0.5) > kLeastRatio * energyAt(lines, 0.375) + kLeastEnergy;
}

Mat1f mediansOfColumns(const Mat1f& values)
{
    Mat1f columns = values.t(), medians(1, values.cols);
    for (int x = 0; x < columns.rows; ++x)
    {
        std::nth_element(columns[x], columns[x] + columns.cols / 2, columns[x] + columns.cols);
        medians(x) = columns(x, columns.cols / 2);
    }
    return medians;
}

/// Whether each place along the lines has an offset of its own: one that the first half of one frame's lines
/// shares with the second half of the other's, and that is unrelated to its neighbours'.
bool hasFixedOffsets(const Mat1f& first, const Mat1f& second)
{
    constexpr double kLeastAgreement = 0.5, kLeastRoughness = 0.3, kLeastOffset = 0.5;
    Mat1f bends[2];
    for (int i = 0; i < 2; ++i)
    {
        reduce((i == 0 ? first : second).rowRange(i * kSampledLines / 2, (i + 1) * kSampledLines / 2),
               bends[i], 0, REDUCE_AVG);
        filter2D(bends[i], bends[i], -1, Matx13f(-0.5f, 1, -0.5f));
    }
    // Signs keep a few strong lines of the scene from deciding.
    const auto signOf = [](float bend) { return (bend > kLeastOffset) - (bend < -kLeastOffset); };
    int agreement = 0, roughness = 0;
    for (int x = 1; x < first.cols; ++x)
    {
        agreement += signOf(bends[0](x)) * signOf(bends[1](x));
        roughness -= signOf(bends[0](x - 1)) * signOf(bends[1](x));
    }
    return agreement > kLeastAgreement * first.cols && roughness > kLeastRoughness * agreement;
}

/// A frame with 16 bits whose rows or columns are multiplied by `gains` and then lowered by `offsets`. Each
/// is one row or one column.
Frame adjusted(const Frame& frame, const Mat1f& gains, const Mat1f& offsets)
{
    const Mat& pixels = frame.pixels();
    const auto at = [](const Mat1f& line, int y, int x) {
        return line(line.rows > 1 ? y : 0, line.cols > 1 ? x : 0);
    };
    Mat deep;
    pixels.convertTo(deep, CV_16U, 1. * kDeepLevel / levelOf(pixels));
    parallelFor(deep.rows, [&](int y) {
        auto* value = deep.ptr<ushort>(y);
        for (int x = 0; x < deep.cols; ++x)
            for (int c = 0; c < deep.channels(); ++c, ++value)
                *value = saturate_cast<ushort>(static_cast<float>(*value) * at(gains, y, x) -
                                               kDeepLevel * at(offsets, y, x));
    });
    return frame.withPixels(deep);
}

/// The mean of each row of a frame, as a column.
Mat1f brightnessOfRows(const Frame& frame)
{
    Mat1f means;
    reduce(sampledLines(frame, 1), means, 0, REDUCE_AVG);
    GaussianBlur(Mat(means.t()) + 4, means, Size(1, 9), 0);
    return means;
}

bool isLargeEnough(const FramePair& pair)
{
    return std::min(pair.size().width, pair.size().height) >= kSampledLines;
}

} // namespace

FramePair withoutFixedPatterns(FramePair pair)
{
    for (int axis = 0; axis < 2 && isLargeEnough(pair); ++axis)
    {
        const Mat1f first = sampledLines(pair.first, axis), second = sampledLines(pair.second, axis);
        if (alternates(first) && alternates(second))
            for (Frame* frame : {&pair.first, &pair.second})
            {
                Mat smooth;
                GaussianBlur(frame->pixels(), smooth, axis == 0 ? Size(3, 1) : Size(1, 3), 0);
                *frame = frame->withPixels(smooth);
            }
        else if (hasFixedOffsets(first, second))
        {
            Mat1f lines, smooth;
            vconcat(first, second, lines);
            GaussianBlur(lines, smooth, Size(25, 1), 0);
            const Mat1f offsets = mediansOfColumns(Mat(lines - smooth));
            for (Frame* frame : {&pair.first, &pair.second})
                *frame = adjusted(*frame, Mat1f(1, 1, 1.f), axis == 0 ? offsets : Mat1f(offsets.t()));
        }
    }
    return pair;
}

std::optional<FramePair> withoutBands(const FramePair& pair)
{
    constexpr double kLeastDepth = 0.03, kLargestGain = 2;
    if (!isLargeEnough(pair))
        return {};
    Mat1f ratios;
    log(brightnessOfRows(pair.first) / brightnessOfRows(pair.second), ratios);
    ratios -= mean(ratios);
    // Bands make most rows clearly brighter or darker, and an edge that moves makes only a few.
    if (std::min(countNonZero(ratios > kLeastDepth), countNonZero(ratios < -kLeastDepth)) < ratios.rows / 4)
        return {};
    FramePair level = pair;
    for (Frame* frame : {&level.first, &level.second})
    {
        Mat1f rows;
        reduce(frame->bytes().reshape(1), rows, 1, REDUCE_AVG, CV_32F);
        GaussianBlur(rows + 1, rows, Size(1, 5), 0);
        *frame = adjusted(*frame, Mat(cv::min(mean(rows)[0] / rows, kLargestGain)), Mat1f(1, 1, 0.f));
    }
    return level;
}

} // namespace cv::flowfields

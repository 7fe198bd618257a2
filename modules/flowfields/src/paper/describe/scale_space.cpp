// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "scale_space.hpp"

#include "../../common/field.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// Packed descriptors of a new size, whose bytes `resample` has seen as channels, some at a time.
template <typename Resample>
Mat resampledInParts(const Mat& packed, Size size, const Resample& resample)
{
    const Mat source = packed.isContinuous() ? packed : packed.clone();
    Mat result(size, source.type());
    const int length = static_cast<int>(source.elemSize());
    const Mat1b from(source.size().area(), length, source.data), to(size.area(), length, result.data);
    for (int start = 0; start < length; start += kDescriptorUnit)
    {
        const Range part(start, start + kDescriptorUnit);
        const Mat resampled =
            resample(Mat(from.colRange(part)).clone().reshape(kDescriptorUnit, source.rows));
        resampled.clone().reshape(1, to.rows).copyTo(to.colRange(part));
    }
    return result;
}

} // namespace

Mat newDescriptors(Size size, int length)
{
    CV_Assert(length <= kLongestDescriptor);
    const int bytes = static_cast<int>(alignSize(length, kDescriptorUnit));
    const bool isPacked = bytes > 2 * kDescriptorUnit;
    const int channels = isPacked ? bytes / 4 : bytes;
    return Mat(size.height, size.width * channels, isPacked ? CV_32S : CV_8U, Scalar(0)).reshape(channels);
}

FeatureMap downsample(const Mat& image, int factor)
{
    if (factor == 1)
        return {image};
    const Size size = gridSize(image.size(), factor);
    const float origin = 0.5f * static_cast<float>(factor - 1);
    if (image.depth() == CV_32S)
        return {
            resampledInParts(image, size, [&](const Mat& part) { return downsample(part, factor).values; }),
            factor, origin};
    FeatureMap map{Mat(size, image.type()), factor, origin};
    // The whole blocks and the partial ones apart, so that only thin strips are copied.
    const Size whole(image.cols / factor, image.rows / factor);
    for (const Range rows : {Range(0, whole.height), Range(whole.height, map.values.rows)})
        for (const Range columns : {Range(0, whole.width), Range(whole.width, map.values.cols)})
        {
            const Rect blocks(columns.start, rows.start, columns.size(), rows.size());
            if (blocks.empty())
                continue;
            const Rect pixels(blocks.tl() * factor, blocks.size() * factor);
            Mat part = image(pixels & Rect(Point(), image.size()));
            if (part.size() != pixels.size())
                copyMakeBorder(part.clone(), part, 0, pixels.height - part.rows, 0, pixels.width - part.cols,
                               BORDER_REPLICATE);
            resize(part, map.values(blocks), blocks.size(), 0, 0, INTER_AREA);
        }
    return map;
}

FeatureMap upsample(const FeatureMap& map, Size frameSize)
{
    if (map.step == 1)
        return map;
    if (map.values.depth() == CV_32S)
        return {resampledInParts(map.values, frameSize, [&](const Mat& part) {
            return upsample({part, map.step, map.origin}, frameSize).values;
        })};
    Mat whole;
    resize(map.values, whole, map.values.size() * map.step, 0, 0, INTER_LANCZOS4);
    return {whole(Rect(Point(), frameSize))};
}

} // namespace cv::flowfields

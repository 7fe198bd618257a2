// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "input.hpp"

#include "tone_curve.hpp"

#include <algorithm>

namespace cv::flowfields {
namespace {

/// Fixed-point positions must fit an int, with room for the difference of two.
constexpr int kMaxSide = 1 << 24;

void checkFrame(InputArray frame, const char* name, float maxMegapixels)
{
    if (frame.empty())
        CV_Error_(Error::StsBadArg, ("%s is empty: pass an image, and check that it was read", name));
    if (frame.isMatVector() || frame.isUMatVector() || frame.dims() > 2)
        CV_Error_(Error::StsBadArg, ("%s is not a two-dimensional array: pass one image", name));
    const int channels = frame.channels();
    if (channels != 1 && channels != 3 && channels != 4)
        CV_Error_(Error::StsBadArg, ("%s has %d channels: pass a grey, BGR or BGRA image", name, channels));
    const Size size = frame.size();
    const double megapixels = 1e-6 * size.width * size.height;
    if (megapixels > maxMegapixels * (1 + 1e-7))
        CV_Error_(Error::StsOutOfRange,
                  ("%s is %dx%d (%.1f megapixels) but the limit is %g megapixels: scale the frames down, or "
                   "raise the limit with setMaxMegapixels",
                   name, size.width, size.height, megapixels, maxMegapixels));
    if (std::max(size.width, size.height) > kMaxSide)
        CV_Error_(Error::StsOutOfRange, ("%s is %dx%d: crop it to at most %d pixels a side", name, size.width,
                                         size.height, kMaxSide));
}

/// The grey or BGR channels of a frame.
Mat withoutAlpha(const Mat& frame)
{
    if (frame.channels() != 4)
        return frame;
    Mat colours(frame.size(), CV_MAKETYPE(frame.depth(), 3));
    mixChannels(frame, colours, {0, 0, 1, 1, 2, 2});
    return colours;
}

/// OpenCV's filters look past the border of a region of interest.
Mat withoutSurroundings(const Mat& frame)
{
    return frame.isSubmatrix() || !frame.isContinuous() ? frame.clone() : frame;
}

/// 255 where any channel is NaN. Throws at infinity, and if nothing else is there.
Mat1b missingPixels(const Mat& frame, const char* name)
{
    Mat1b missing(frame.size(), uchar(0));
    if (frame.depth() <= CV_32S)
        return missing;
    std::vector<int> infiniteAt(frame.rows, -1);
    forEachRow(frame, [&](int y, const Mat1d& row) {
        if (std::count_if(row[0], row[0] + row.cols, [](double value) { return !std::isfinite(value); }) == 0)
            return;
        for (int i = row.cols - 1; i >= 0; --i)
            if (std::isnan(row(i)))
                missing(y, i / frame.channels()) = 255;
            else if (std::isinf(row(i)))
                infiniteAt[y] = i / frame.channels();
    });
    for (int y = 0; y < frame.rows; ++y)
        if (infiniteAt[y] >= 0)
            CV_Error_(
                Error::StsBadArg,
                ("%s holds infinity at x=%d, y=%d: replace it with a finite value, or with NaN for no data",
                 name, infiniteAt[y], y));
    if (countNonZero(missing) == missing.size().area())
        CV_Error_(Error::StsBadArg,
                  ("%s has no data, since every pixel is NaN or masked: leave this frame out", name));
    return missing;
}

} // namespace

FramePair prepareFrames(InputArray first, InputArray second, float maxMegapixels, const BufferPool& pool,
                        const FrameNames& names)
{
    checkFrame(first, names.first, maxMegapixels);
    checkFrame(second, names.second, maxMegapixels);
    if (first.size() != second.size())
        CV_Error_(Error::StsUnmatchedSizes,
                  ("%s is %dx%d but %s is %dx%d: both frames must have the same size", names.second,
                   second.cols(), second.rows(), names.first, first.cols(), first.rows()));
    if (first.type() != second.type())
        CV_Error_(Error::StsUnmatchedFormats,
                  ("%s is %s but %s is %s: both frames must have the same type; convert one with cvtColor or "
                   "convertTo",
                   names.second, typeToString(second.type()).c_str(), names.first,
                   typeToString(first.type()).c_str()));

    const Mat a = withoutAlpha(first.getMat()), b = withoutAlpha(second.getMat());
    if (a.depth() == CV_8U)
        return {{withoutSurroundings(a), {}, pool}, {withoutSurroundings(b), {}, pool}};
    const MissingData missing{missingPixels(a, names.first), missingPixels(b, names.second)};
    const ToneCurve curve(a, b, missing);
    const auto frameOf = [&](const Mat& values, const Mat1b& holes) {
        Mat deep = curve.toDeep(values, pool);
        if (countNonZero(holes) == 0)
            return Frame(deep, {}, pool);
        fillSmoothly(holes, deep);
        return Frame(deep, holes, pool);
    };
    return {frameOf(a, missing.first), frameOf(b, missing.second)};
}

void checkEdgeMapSize(const Mat& edgeMap, Size frameSize, const char* frameName)
{
    if (!edgeMap.empty() && edgeMap.size() != frameSize)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("the edge map is %dx%d but %s is %dx%d: set the edge map of this frame, or clear it with "
                   "noArray()",
                   edgeMap.cols, edgeMap.rows, frameName, frameSize.width, frameSize.height));
}

} // namespace cv::flowfields

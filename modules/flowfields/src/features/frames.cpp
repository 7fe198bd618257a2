// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "frames.hpp"

#include "tone_curve.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cstring>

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
    forEachRow(frame, [&](int y, const Mat1d& row) {
        for (int i = 0; i < row.cols; ++i)
            if (std::isnan(row(0, i)))
                missing(y, i / frame.channels()) = 255;
            else if (std::isinf(row(0, i)))
                CV_Error_(Error::StsBadArg, ("%s holds infinity at x=%d, y=%d: replace it with a finite "
                                             "value, or with NaN for no data",
                                             name, i / frame.channels(), y));
    });
    if (countNonZero(missing) == missing.size().area())
        CV_Error_(Error::StsBadArg,
                  ("%s has no data, since every pixel is NaN or masked: leave this frame out", name));
    return missing;
}

} // namespace

FramePair prepareFrames(InputArray first, InputArray second, float maxMegapixels)
{
    checkFrame(first, "I0", maxMegapixels);
    checkFrame(second, "I1", maxMegapixels);
    if (first.size() != second.size())
        CV_Error_(Error::StsUnmatchedSizes,
                  ("I1 is %dx%d but I0 is %dx%d: both frames must have the same size", second.cols(),
                   second.rows(), first.cols(), first.rows()));
    if (first.type() != second.type())
        CV_Error_(Error::StsUnmatchedFormats,
                  ("I1 is %s but I0 is %s: both frames must have the same type; convert one with cvtColor or "
                   "convertTo",
                   typeToString(second.type()).c_str(), typeToString(first.type()).c_str()));

    const Mat a = withoutAlpha(first.getMat()), b = withoutAlpha(second.getMat());
    if (a.depth() == CV_8U)
        return {withoutSurroundings(a), withoutSurroundings(b)};
    const MissingData missing{missingPixels(a, "I0"), missingPixels(b, "I1")};
    const ToneCurve curve(a, b, missing);
    FramePair frames{curve.toBytes(a), curve.toBytes(b)};
    if (countNonZero(missing.first) > 0 || countNonZero(missing.second) > 0)
    {
        frames.missing = missing;
        fillSmoothly(missing.first, frames.first);
        fillSmoothly(missing.second, frames.second);
    }
    return frames;
}

bool isSamePicture(const Mat& a, const Mat& b)
{
    return a.size() == b.size() && a.type() == b.type() &&
           std::memcmp(a.data, b.data, a.total() * a.elemSize()) == 0;
}

Mat1b toGrey(const Mat& frame)
{
    if (frame.channels() == 1)
        return frame;
    Mat1b grey;
    cvtColor(frame, grey, COLOR_BGR2GRAY);
    return grey;
}

Mat3b toBgr(const Mat& frame)
{
    if (frame.channels() == 3)
        return frame;
    Mat3b bgr;
    cvtColor(frame, bgr, COLOR_GRAY2BGR);
    return bgr;
}

} // namespace cv::flowfields

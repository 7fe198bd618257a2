#include "preparation.hpp"

#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

cv::Size2l sizeWithin(cv::Size wanted, cv::Size own)
{
    const auto scaled = [](int side, int to, int from) {
        return std::max<int64_t>(std::llround(1. * side * to / from), 1);
    };
    if (wanted == cv::Size())
        return own;
    return {wanted.width > 0 ? wanted.width : scaled(own.width, wanted.height, own.height),
            wanted.height > 0 ? wanted.height : scaled(own.height, wanted.width, own.width)};
}

/// A new pixel is NaN if most of what it covers is.
cv::Mat resized(const cv::Mat& frame, cv::Size size)
{
    const int method =
        size.width <= frame.cols && size.height <= frame.rows ? cv::INTER_AREA : cv::INTER_LINEAR;
    cv::Mat result;
    if (frame.depth() == CV_8U || frame.depth() == CV_16U)
    {
        cv::resize(frame, result, size, 0, 0, method);
        return result;
    }
    cv::Mat values, known, weights;
    frame.convertTo(values, floatDepthOf(frame));
    cv::Mat flat = values.reshape(1);
    // Only NaN fails this comparison.
    const cv::Mat isKnown = flat >= -HUGE_VAL;
    flat.setTo(0, ~isKnown);
    isKnown.reshape(values.channels()).convertTo(known, values.depth(), 1. / 255);
    cv::resize(values, result, size, 0, 0, method);
    cv::resize(known, weights, size, 0, 0, method);
    result /= weights;
    result.reshape(1).setTo(NAN, weights.reshape(1) < 0.5);
    return result;
}

} // namespace

FramePreparer::FramePreparer(FrameOptions options_, double maxMegapixels_)
    : options(std::move(options_)), maxMegapixels(maxMegapixels_)
{
    if (options.mask.empty())
        return;
    const cv::Mat image = readFrame(options.mask, maxMegapixels).pixels;
    cv::Mat values;
    image.convertTo(values, CV_32F);
    // Where the mask itself has no data, it counts as 0.
    cv::patchNaNs(values, 0);
    cv::inRange(values, cv::Scalar(), cv::Scalar(), isMissing);
    if (cv::countNonZero(isMissing) == isMissing.size().area())
        throw FileError(options.mask,
                        "the mask is 0 everywhere: make it 0 only where the frames have no data");
}

SourceFrame FramePreparer::prepare(const SourceFrame& whole, const std::string& name) const
{
    cv::Mat frame = whole.pixels;
    if (!isMissing.empty())
    {
        if (isMissing.size() != frame.size())
            throw FileError(options.mask,
                            cv::format("the mask is %dx%d but %s is %dx%d: it must have the frames' own size",
                                       isMissing.cols, isMissing.rows, name.c_str(), frame.cols, frame.rows));
        cv::Mat values;
        frame.convertTo(values, floatDepthOf(frame));
        frame = values.setTo(cv::Scalar::all(NAN), isMissing);
    }
    const cv::Size2l size = sizeWithin(options.resize, frame.size());
    checkFrameSize(size, maxMegapixels, name + ", resized");
    SourceFrame prepared = whole;
    prepared.pixels = frame;
    if (cv::Size(size) != frame.size())
    {
        prepared.pixels = resized(frame, size);
        prepared.georeference = whole.georeference.resized(frame.size(), size);
    }
    return prepared;
}

} // namespace flowfields::io

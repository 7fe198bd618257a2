#include "conversion.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

constexpr double kOneDegree = 0.0175;

cv::Mat oriented(const cv::Mat& image, const cv::Matx22d& orientation, Recycler& images)
{
    const bool isSideways = flowfields::io::isSideways(orientation);
    cv::Mat result = images.take(isSideways ? cv::Size(image.rows, image.cols) : image.size(), image.type());
    if (!isSideways && std::abs(orientation(0, 1)) >= kOneDegree)
    {
        const cv::Vec2d centre((image.cols - 1) / 2., (image.rows - 1) / 2.),
            shift = centre - orientation * centre;
        const cv::Matx23d map(orientation(0, 0), orientation(0, 1), shift[0], orientation(1, 0),
                              orientation(1, 1), shift[1]);
        cv::warpAffine(image, result, map, image.size());
        return result;
    }
    if (isSideways)
        cv::transpose(image, result);
    else
        image.copyTo(result);
    const bool flipsX = orientation(0, isSideways) < 0, flipsY = orientation(1, !isSideways) < 0;
    if (flipsX || flipsY)
        cv::flip(result, result, flipsX && flipsY ? -1 : flipsX);
    return result;
}

/// swscale would clip floats at 1, and round them to 16 bits.
cv::Mat floatsOf(const AVFrame& frame, const AVPixFmtDescriptor& layout)
{
    const bool isHalf = layout.comp[0].depth == 16;
    const uint8_t* data[4] = {frame.data[0], frame.data[1], frame.data[2], frame.data[3]};
    std::vector<cv::Mat> planes(layout.nb_components < 3 ? 1 : layout.nb_components);
    for (int c = 0; c < static_cast<int>(planes.size()); ++c)
    {
        cv::Mat stored(frame.height, frame.width, isHalf ? CV_16F : CV_32F);
        for (int y = 0; y < frame.height; ++y)
            av_read_image_line2(stored.ptr(y), data, frame.linesize, &layout, 0, y, c, frame.width, 0,
                                isHalf ? 2 : 4);
        stored.convertTo(planes[planes.size() == 1 || c == 3 ? c : 2 - c], CV_32F);
    }
    cv::Mat image;
    cv::merge(planes, image);
    return image;
}

} // namespace

cv::Matx22d orientationOf(const int32_t* displayMatrix)
{
    if (!displayMatrix)
        return cv::Matx22d::eye();
    const cv::Vec2d ofX(displayMatrix[0], displayMatrix[3]), ofY(displayMatrix[1], displayMatrix[4]);
    if (ofX[0] * ofY[1] == ofX[1] * ofY[0])
        return cv::Matx22d::eye();
    const cv::Vec2d x = cv::normalize(ofX), y = cv::normalize(ofY);
    return {x[0], x[1], y[0], y[1]};
}

bool isSideways(const cv::Matx22d& orientation)
{
    return std::abs(orientation(0, 0)) < kOneDegree;
}

cv::Mat FrameConverter::convert(const AVFrame& frame, const cv::Matx22d& orientation)
{
    const LogListener silence;
    const auto source = static_cast<AVPixelFormat>(frame.format);
    const AVPixFmtDescriptor* layout = av_pix_fmt_desc_get(source);
    if (!layout)
        return {};
    const AVFrameSideData* own = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX);
    const cv::Matx22d turn = own ? orientationOf(reinterpret_cast<const int32_t*>(own->data)) : orientation;
    if (layout->flags & AV_PIX_FMT_FLAG_FLOAT)
        return oriented(floatsOf(frame, *layout), turn, images);
    // The components of a mosaic share the bits of a pixel.
    const bool isDeep = (layout->flags & AV_PIX_FMT_FLAG_BAYER ? av_get_bits_per_pixel(layout)
                                                               : layout->comp[0].depth) > 8,
               hasPalette = layout->flags & AV_PIX_FMT_FLAG_PAL,
               hasAlpha = layout->flags & AV_PIX_FMT_FLAG_ALPHA && !hasPalette,
               isGrey = layout->nb_components < 3 && !hasPalette && !hasAlpha;
    const AVPixelFormat target = isGrey     ? (isDeep ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAY8)
                                 : hasAlpha ? (isDeep ? AV_PIX_FMT_BGRA64 : AV_PIX_FMT_BGRA)
                                            : (isDeep ? AV_PIX_FMT_BGR48 : AV_PIX_FMT_BGR24);
    const cv::Vec<int, 5> wanted(frame.width, frame.height, frame.format, frame.colorspace,
                                 frame.color_range);
    if (!scaler || wanted != settings)
    {
        settings = wanted;
        scaler.reset(sws_getContext(frame.width, frame.height, source, frame.width, frame.height, target,
                                    SWS_BICUBIC, nullptr, nullptr, nullptr));
        if (!scaler)
            return {};
        int *sourceTable = nullptr, *targetTable = nullptr, sourceRange = 0, targetRange = 0, brightness = 0,
            contrast = 0, saturation = 0;
        if (sws_getColorspaceDetails(scaler.get(), &sourceTable, &sourceRange, &targetTable, &targetRange,
                                     &brightness, &contrast, &saturation) >= 0)
            sws_setColorspaceDetails(scaler.get(), sws_getCoefficients(frame.colorspace),
                                     sourceRange || frame.color_range == AVCOL_RANGE_JPEG, targetTable,
                                     targetRange, brightness, contrast, saturation);
    }
    // The vector code needs aligned rows, and writes past their ends.
    constexpr int kPadding = 64;
    padded.create(frame.height + 1, static_cast<int>(cv::alignSize(frame.width, kPadding)) + kPadding,
                  CV_MAKETYPE(isDeep ? CV_16U : CV_8U, isGrey     ? 1
                                                       : hasAlpha ? 4
                                                                  : 3));
    uint8_t* const planes[4] = {padded.data};
    const int strides[4] = {static_cast<int>(padded.step)};
    if (sws_scale(scaler.get(), frame.data, frame.linesize, 0, frame.height, planes, strides) < 0)
        return {};
    return oriented(padded(cv::Rect(0, 0, frame.width, frame.height)), turn, images);
}

} // namespace flowfields::io

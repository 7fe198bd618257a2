#include "images.hpp"

#include "exr.hpp"
#include "flowfields_io/files/bytes.hpp"
#include "image_size.hpp"
#include "stored_image.hpp"
#include "tiff/tiff_frame.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include <cerrno>
#include <climits>
#include <fstream>
#include <set>
#include <sstream>
#include <utility>

namespace flowfields::io {
namespace {

/// The value that stands for white. Files rarely fill 16 bits: a sensor's 10, 12 or 14 are common.
double whiteOf(const cv::Mat& frame)
{
    if (frame.depth() == CV_8U)
        return 255;
    double highest = 0;
    cv::minMaxLoc(frame.reshape(1), nullptr, &highest);
    for (const double white : {1., 255., 1023., 4095., 16383., 65535.})
        if (highest <= white * 1.25)
            return white;
    return highest;
}

/// From 1 to 8, as `upright` takes it.
int orientationInExif(std::string_view exif)
{
    constexpr uint64_t kOrientationTag = 274, kEntryLength = 12;
    const ByteOrder order = startsWith(exif, "MM") ? ByteOrder::Big : ByteOrder::Little;
    const uint64_t directory = numberAt(exif, 4, 4, order);
    for (uint64_t i = 0, at = directory + 2; i < numberAt(exif, directory, 2, order); ++i, at += kEntryLength)
        if (numberAt(exif, at, 2, order) == kOrientationTag)
            return static_cast<int>(numberAt(exif, at + 8, 2, order));
    return 1;
}

/// Only cv::IMREAD_UNCHANGED keeps alpha, and only the other flags turn a photograph upright. The colours
/// tell how it was turned.
cv::Mat withAlphaOf(const cv::Mat& stored, const cv::Mat& shown)
{
    if (stored.channels() != 4)
        return shown;
    cv::Mat best = stored, green, shownGreen;
    cv::extractChannel(shown, shownGreen, shown.channels() / 2);
    double least = HUGE_VAL;
    for (int orientation = 1; orientation <= 8 && least > 0; ++orientation)
    {
        const cv::Mat turned = upright(stored, orientation);
        cv::extractChannel(turned, green, 1);
        if (green.size() != shown.size() || green.type() != shownGreen.type())
            continue;
        const double distance = cv::norm(green, shownGreen, cv::NORM_L1);
        best = distance < least ? turned : best;
        least = std::min(least, distance);
    }
    return best;
}

cv::Mat decodeWithOpenCv(std::string_view bytes, const Path& path, int flags)
{
    errno = 0;
    try
    {
        if (cv::Mat image = cv::imdecode(
                cv::_InputArray(reinterpret_cast<const uchar*>(bytes.data()), static_cast<int>(bytes.size())),
                flags);
            !image.empty())
            return image;
    }
    catch (const cv::Exception& error)
    {
        if (error.code == cv::Error::StsNoMem)
            throw;
    }
    throwIfMemoryRanOut();
    throw FileError(path, statedImageSize(bytes).empty()
                              ? "not an image that OpenCV can read"
                              : "the image is damaged, or of a kind that OpenCV cannot read");
}

} // namespace

cv::Mat decodeImage(std::string_view bytes, const Path& path, Alpha alpha)
{
    if (bytes.empty())
        throw FileError(path, "the file is empty");
    if (bytes.size() > INT_MAX)
        throw FileError(path, "the file is larger than 2 GB");
    cv::Mat image;
    if (const bool isPng = startsWith(bytes, "\x89PNG"); isPng || startsWith(bytes, "\xFF\xD8\xFF"))
    {
        checkFrameSize(statedImageSize(bytes), kMostMegapixels, path);
        const StoredImage stored = (isPng ? decodePng : decodeJpeg)(bytes, path);
        image = upright(stored.pixels, orientationInExif(stored.exif));
        if (image.channels() == 4 && alpha == Alpha::Dropped)
            cv::cvtColor(image, image, cv::COLOR_BGRA2BGR);
        return image;
    }
    image = decodeWithOpenCv(bytes, path, cv::IMREAD_ANYCOLOR | cv::IMREAD_ANYDEPTH);
    return alpha == Alpha::Kept ? withAlphaOf(decodeWithOpenCv(bytes, path, cv::IMREAD_UNCHANGED), image)
                                : image;
}

SourceFrame readFrame(const Path& path, double maxMegapixels, const ImageChoice& choice, TiffPage page)
{
    // A stack or a file of many layers is not read whole, unless it comes through a pipe.
    std::string bytes = readEnds(path, 4, 0).head;
    std::unique_ptr<std::iostream> stream;
    if (isTiff(bytes) || isExr(bytes))
        stream = std::make_unique<std::fstream>(path.c_str(), std::ios::in | std::ios::binary);
    else if (bytes = readFile(path); isTiff(bytes) || isExr(bytes))
        stream = std::make_unique<std::stringstream>(bytes);
    if (isExr(bytes))
        return {readExrFrame(*stream, path, choice, maxMegapixels)};
    checkNoLayer(choice, path);
    if (isTiff(bytes))
        return readTiffPage(
            *stream, path, page.directory != 0 ? page : listTiffPages(*stream, path, choice.channel).pages[0],
            maxMegapixels);
    checkFrameSize(statedImageSize(bytes), maxMegapixels, path);
    return {chosenPart(decodeImage(bytes, path), choice, path)};
}

Bands readAllBands(const Path& path, double maxMegapixels, TiffPage page)
{
    const std::string head = readEnds(path, 4, 0).head;
    std::fstream stream(path.c_str(), std::ios::in | std::ios::binary);
    if (isExr(head))
        return readExrBands(stream, path, maxMegapixels);
    if (isTiff(head))
        return readTiffBands(stream, path,
                             page.directory != 0 ? page : listTiffPages(stream, path, -1).pages[0],
                             maxMegapixels);
    const std::string bytes = readFile(path);
    checkFrameSize(statedImageSize(bytes), maxMegapixels, path);
    return bandsOfImage(decodeImage(bytes, path, Alpha::Kept));
}

bool hasImageExtension(const Path& path)
{
    return std::set<std::string>{".avif", ".bmp", ".dib", ".exr",  ".hdr", ".jp2", ".jpe",
                                 ".jpeg", ".jpg", ".pam", ".pbm",  ".pfm", ".pgm", ".png",
                                 ".pnm",  ".ppm", ".tif", ".tiff", ".webp"}
               .count(extensionOf(path)) > 0;
}

void checkSameSize(cv::Size first, cv::Size second, const std::string& firstName,
                   const std::string& secondName)
{
    if (first != second)
        throw FileError(secondName,
                        cv::format("it is %dx%d but %s is %dx%d: both frames must have the same size",
                                   second.width, second.height, firstName.c_str(), first.width,
                                   first.height));
}

void unifyFrames(cv::Mat& first, cv::Mat& second, const std::string& firstName, const std::string& secondName)
{
    checkSameSize(first.size(), second.size(), firstName, secondName);
    if (first.type() == second.type())
        return;
    const bool mixedDepths = first.depth() != second.depth(),
               mixedColours = first.channels() != second.channels();
    const int depth = std::max(floatDepthOf(first), floatDepthOf(second));
    for (cv::Mat* frame : {&first, &second})
    {
        // Never in place: in a video, the frame also serves the next pair.
        if (mixedDepths || (frame->depth() != CV_8U && frame->depth() != CV_16U))
        {
            const cv::Mat original = std::exchange(*frame, {});
            original.convertTo(*frame, depth, mixedDepths ? 1 / whiteOf(original) : 1);
        }
        if (mixedColours && frame->channels() > 1)
        {
            const cv::Mat colours = std::exchange(*frame, {});
            // cv::cvtColor takes no doubles.
            if (colours.depth() == CV_64F)
                cv::transform(colours, *frame, cv::Matx13d(0.114, 0.587, 0.299));
            else
                cv::cvtColor(colours, *frame, cv::COLOR_BGR2GRAY);
        }
    }
}

cv::Mat convertedLike(const cv::Mat& model, cv::Mat frame, const std::string& modelName,
                      const std::string& name)
{
    if (frame.channels() < model.channels())
        cv::merge(std::vector(model.channels(), frame), frame);
    const double gain = frame.depth() == model.depth() ? 1 : whiteOf(model);
    cv::Mat unified = model;
    unifyFrames(unified, frame, modelName, name);
    if (frame.type() == model.type() && gain == 1)
        return frame;
    cv::Mat converted;
    frame.convertTo(converted, model.type(), gain);
    return converted;
}

std::pair<cv::Mat, cv::Mat> readFramePair(const Path& first, const Path& second)
{
    cv::Mat a = readFrame(first).pixels, b = readFrame(second).pixels;
    unifyFrames(a, b, first.string(), second.string());
    return {a, b};
}

void checkImageName(const Path& path)
{
    if (!path.has_extension() || !cv::haveImageWriter(extensionOf(path)))
        throw FileError(path, "unknown image format: use an extension such as .png or .jpg");
}

std::string encodeImage(const cv::Mat& image, const Path& path, const std::vector<int>& settings)
{
    checkImageName(path);
    errno = 0;
    std::vector<uchar> bytes;
    try
    {
        if (cv::imencode(extensionOf(path), image, bytes, settings))
            return {bytes.begin(), bytes.end()};
    }
    catch (const cv::Exception&)
    {
        bytes.clear();
    }
    throwIfMemoryRanOut();
    throw FileError(path, "the image cannot be stored in this format: use .png");
}

} // namespace flowfields::io

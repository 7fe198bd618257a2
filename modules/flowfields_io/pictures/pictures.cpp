#include "pictures.hpp"

#include "picture_size.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include <climits>
#include <set>
#include <utility>

namespace tools {
namespace {

/// The JPEG decoder paints the missing part of a truncated file grey and reports success.
bool isTruncatedJpeg(std::string_view bytes)
{
    if (bytes.substr(0, 3) != "\xFF\xD8\xFF")
        return false;
    const auto byte = [&](size_t at) { return static_cast<unsigned char>(bytes[at]); };
    // Skips the segments before the first scan, since a thumbnail among them has its own end marker.
    size_t at = 2;
    while (at + 4 <= bytes.size() && byte(at) == 0xFF && byte(at + 1) != 0xDA)
        at += byte(at + 1) == 0xFF ? 1 : 2 + 256 * byte(at + 2) + byte(at + 3);
    return bytes.find("\xFF\xD9", at) == std::string_view::npos;
}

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

} // namespace

cv::Mat decodePicture(std::string_view bytes, const Path& path, int flags)
{
    if (bytes.empty())
        throw FileError(path, "the file is empty");
    if (bytes.size() > INT_MAX)
        throw FileError(path, "the file is larger than 2 GB");
    if (isTruncatedJpeg(bytes))
        throw FileError(path, "the JPEG file is truncated");
    // libpng would print a line of its own.
    if (bytes.substr(0, 4) == "\x89PNG" && bytes.rfind("IEND") == std::string_view::npos)
        throw FileError(path, "the PNG file is truncated");
    cv::Mat picture;
    try
    {
        picture = cv::imdecode(
            cv::_InputArray(reinterpret_cast<const uchar*>(bytes.data()), static_cast<int>(bytes.size())),
            flags);
    }
    catch (const cv::Exception& error)
    {
        throw FileError(path, "the picture is damaged or too large to decode (" + error.err + ")");
    }
    if (picture.empty())
        throw FileError(path, "not a picture that OpenCV can read, or a truncated one");
    return picture;
}

cv::Mat readFrame(const Path& path, double maxMegapixels, TiffPage page)
{
    std::error_code error;
    if (page.directory == 0 && std::filesystem::is_regular_file(path, error))
        if (const std::vector<TiffPage> pages = listTiffPages(path, false); !pages.empty())
            page = pages[0];
    const std::string bytes =
        page.directory != 0 ? extractTiffPage(path, page, maxMegapixels) : readFile(path);
    checkFrameSize(statedPictureSize(bytes), maxMegapixels, path);
    return decodePicture(bytes, path, cv::IMREAD_ANYCOLOR | cv::IMREAD_ANYDEPTH);
}

bool hasPictureExtension(const Path& path)
{
    return std::set<std::string>{".avif", ".bmp", ".dib", ".exr",  ".hdr", ".jp2", ".jpe",
                                 ".jpeg", ".jpg", ".pam", ".pbm",  ".pfm", ".pgm", ".png",
                                 ".pnm",  ".ppm", ".tif", ".tiff", ".webp"}
               .count(extensionOf(path)) > 0;
}

void unifyFrames(cv::Mat& first, cv::Mat& second, const std::string& firstName, const std::string& secondName)
{
    if (first.size() != second.size())
        throw FileError(secondName,
                        cv::format("it is %dx%d but %s is %dx%d: both frames must have the same size",
                                   second.cols, second.rows, firstName.c_str(), first.cols, first.rows));
    if (first.type() == second.type())
        return;
    const bool mixedDepths = first.depth() != second.depth(),
               mixedColours = first.channels() != second.channels();
    for (cv::Mat* frame : {&first, &second})
    {
        // Never in place: in a video, the frame also serves the next pair.
        if (mixedDepths || (frame->depth() != CV_8U && frame->depth() != CV_16U))
        {
            const cv::Mat original = std::exchange(*frame, {});
            original.convertTo(*frame, CV_32F, mixedDepths ? 1 / whiteOf(original) : 1);
        }
        if (mixedColours && frame->channels() > 1)
            cv::cvtColor(*frame, *frame, cv::COLOR_BGR2GRAY);
    }
}

std::pair<cv::Mat, cv::Mat> readFramePair(const Path& first, const Path& second)
{
    cv::Mat a = readFrame(first), b = readFrame(second);
    unifyFrames(a, b, first.string(), second.string());
    return {a, b};
}

void checkPictureName(const Path& path)
{
    if (!path.has_extension() || !cv::haveImageWriter(extensionOf(path)))
        throw FileError(path, "unknown picture format: use an extension such as .png or .jpg");
}

std::string encodePicture(const cv::Mat& picture, const Path& path, const std::vector<int>& settings)
{
    checkPictureName(path);
    std::vector<uchar> bytes;
    try
    {
        if (cv::imencode(extensionOf(path), picture, bytes, settings))
            return {bytes.begin(), bytes.end()};
    }
    catch (const cv::Exception& error)
    {
        throw FileError(path, "the picture cannot be stored in this format (" + error.err + "): use .png");
    }
    throw FileError(path, "the picture cannot be stored in this format: use .png");
}

} // namespace tools

#include "flow_formats.hpp"

#include "flowfields_io/frames/pictures.hpp"

#include <opencv2/imgcodecs.hpp>

#include <cstring>
#include <limits>

namespace tools {
namespace {

constexpr float kUnknown = std::numeric_limits<float>::quiet_NaN();
constexpr std::string_view kFloMagic = "PIEH";
constexpr size_t kFloHeaderSize = 12;
/// In a .flo file, larger values mean unknown.
constexpr float kFloLimit = 1e9f;
constexpr float kKittiSteps = 64.f, kKittiZero = 32768.f;

/// Both formats' headers are checked before anything is allocated.
void checkClaimedSize(int64_t width, int64_t height, int64_t mostPixels, const Path& path)
{
    if (width < 1 || height < 1 || width > mostPixels / height)
        throw FileError(path, "its header claims " + std::to_string(width) + "x" + std::to_string(height) +
                                  " pixels, which the file cannot hold: it is truncated or damaged");
}

int64_t bigEndianAt(std::string_view bytes, size_t at)
{
    int64_t value = 0;
    for (const unsigned char byte : bytes.substr(at, 4))
        value = value * 256 + byte;
    return value;
}

} // namespace

std::string encodeFlo(const cv::Mat2f& flow)
{
    const int32_t size[] = {flow.cols, flow.rows};
    std::string bytes(kFloMagic);
    bytes.append(reinterpret_cast<const char*>(size), sizeof size);
    for (int y = 0; y < flow.rows; ++y)
        bytes.append(flow.ptr<char>(y), flow.cols * sizeof(cv::Vec2f));
    return bytes;
}

cv::Mat2f decodeFlo(std::string_view bytes, const Path& path)
{
    if (bytes.size() < kFloHeaderSize || bytes.substr(0, kFloMagic.size()) != kFloMagic)
        throw FileError(path, "not a .flo file: it does not start with PIEH and a size");
    int32_t size[2];
    std::memcpy(size, &bytes[kFloMagic.size()], sizeof size);
    const size_t payload = bytes.size() - kFloHeaderSize;
    checkClaimedSize(size[0], size[1], static_cast<int64_t>(payload / sizeof(cv::Vec2f)), path);
    cv::Mat2f flow(size[1], size[0]);
    if (payload != flow.total() * sizeof(cv::Vec2f))
        throw FileError(
            path, cv::format("it is longer than the %dx%d pixels that its header claims", size[0], size[1]));
    std::memcpy(flow.data, &bytes[kFloHeaderSize], payload);
    for (cv::Vec2f& value : flow)
        if (!(std::abs(value[0]) < kFloLimit && std::abs(value[1]) < kFloLimit))
            value = {kUnknown, kUnknown};
    return flow;
}

std::string encodeKittiPng(const cv::Mat2f& flow, const Path& path)
{
    cv::Mat3w packed(flow.size());
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
        {
            const cv::Vec2f& value = flow(y, x);
            const double u = std::round(value[0] * kKittiSteps) + kKittiZero;
            const double v = std::round(value[1] * kKittiSteps) + kKittiZero;
            if (std::isnan(u) || std::isnan(v))
                packed(y, x) = {0, 0, 0};
            else if (std::min(u, v) < 0 || std::max(u, v) > 65535)
                throw FileError(
                    path, cv::format("the flow at x=%d, y=%d is (%.1f, %.1f) but a KITTI PNG holds -512 "
                                     "to 511.98 px: write a .flo file instead",
                                     x, y, value[0], value[1]));
            else
                packed(y, x) = {1, static_cast<ushort>(v), static_cast<ushort>(u)};
        }
    return encodePicture(packed, path);
}

cv::Mat2f decodeKittiPng(std::string_view bytes, const Path& path)
{
    constexpr size_t kWidthAt = 16, kHeightAt = 20;
    if (bytes.size() < kHeightAt + 4 || bytes.substr(0, 4) != "\x89PNG")
        throw FileError(path, "not a PNG file");
    // Deflate packs at most 1032 bytes into one, and a pixel has at least one bit.
    checkClaimedSize(bigEndianAt(bytes, kWidthAt), bigEndianAt(bytes, kHeightAt),
                     static_cast<int64_t>(bytes.size()) * 1032 * 8, path);
    const cv::Mat picture = decodePicture(bytes, path, cv::IMREAD_UNCHANGED);
    if (picture.type() != CV_16UC3)
        throw FileError(path, "not a KITTI flow: it is " + cv::typeToString(picture.type()) +
                                  " but must have three channels of 16 bits");
    cv::Mat2f flow(picture.size());
    std::transform(picture.begin<cv::Vec3w>(), picture.end<cv::Vec3w>(), flow.begin(),
                   [](const cv::Vec3f& p) {
                       return p[0] > 0 ? cv::Vec2f(p[2] - kKittiZero, p[1] - kKittiZero) / kKittiSteps
                                       : cv::Vec2f::all(kUnknown);
                   });
    return flow;
}

std::string encodeMatches(const std::vector<cv::Point2f>& from, const std::vector<cv::Point2f>& to)
{
    std::string text;
    for (size_t i = 0; i < from.size(); ++i)
        text += cv::format("%.9g %.9g %.9g %.9g\n", from[i].x, from[i].y, to[i].x, to[i].y);
    return text;
}

std::string encodeFlow(const cv::Mat2f& flow, const Path& path)
{
    return extensionOf(path) == ".png" ? encodeKittiPng(flow, path) : encodeFlo(flow);
}

cv::Mat2f readFlow(const Path& path)
{
    return (extensionOf(path) == ".png" ? decodeKittiPng : decodeFlo)(readFile(path), path);
}

} // namespace tools

#include "flow_formats.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"

#include <opencv2/imgcodecs.hpp>

#include <cstring>
#include <limits>
#include <sstream>

namespace flowfields::io {
namespace {

constexpr float kUnknown = std::numeric_limits<float>::quiet_NaN();
constexpr std::string_view kFloMagic = "PIEH";
constexpr size_t kFloHeaderSize = 12;
/// In a .flo file, larger values mean unknown.
constexpr float kFloLimit = 1e9f;
constexpr float kKittiSteps = 64.f, kKittiZero = 32768.f;

/// A header is checked before anything is allocated.
void checkClaimedSize(int64_t width, int64_t height, int64_t mostPixels, const Path& path)
{
    if (width < 1 || height < 1 || width > mostPixels / height)
        throw FileError(path, "its header claims " + std::to_string(width) + "x" + std::to_string(height) +
                                  " pixels, which the file cannot hold: it is truncated or damaged");
}

constexpr std::string_view kNpyMagic = "\x93NUMPY";

struct NpyHeader
{
    size_t length = 0;
    int64_t height = 0, width = 0;
    int depth = -1;
    bool isFortran = false, isBigEndian = false;
};

/// Its depth is -1 unless the file holds H x W x 2 floats.
NpyHeader npyHeaderOf(std::string_view bytes)
{
    const size_t sizeLength = numberAt(bytes, kNpyMagic.size(), 1, ByteOrder::Little) == 1 ? 2 : 4,
                 start = kNpyMagic.size() + 2 + sizeLength;
    NpyHeader header;
    header.length = start + numberAt(bytes, start - sizeLength, sizeLength, ByteOrder::Little);
    if (!startsWith(bytes, kNpyMagic) || header.length > bytes.size())
        return header;
    std::string text(bytes.substr(start, header.length - start));
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    const auto valueOf = [&](const std::string& key) {
        return text.substr(
            std::min(std::min(text.find("'" + key + "':"), text.size()) + key.size() + 3, text.size()));
    };
    std::istringstream shape(valueOf("shape"));
    std::string rest;
    char mark = 0;
    shape >> mark >> header.height >> mark >> header.width >> rest;
    std::string type = valueOf("descr").substr(0, 5);
    if ((header.isBigEndian = startsWith(type, "'>")))
        type[1] = '<';
    header.isFortran = startsWith(valueOf("fortran_order"), "True");
    if (startsWith(rest, ",2)") && std::min(header.height, header.width) > 0 &&
        std::max(header.height, header.width) < (1 << 28))
        header.depth = type == "'<f4'" ? CV_32F : type == "'<f8'" ? CV_64F : type == "'<f2'" ? CV_16F : -1;
    return header;
}

/// The matrix is continuous.
void swapByteOrder(const cv::Mat& values)
{
    for (uchar* value = values.data; value < values.dataend; value += values.elemSize1())
        std::reverse(value, value + values.elemSize1());
}

void appendRows(const cv::Mat2f& flow, std::string& bytes)
{
    bytes.reserve(bytes.size() + flow.total() * sizeof(cv::Vec2f));
    for (int y = 0; y < flow.rows; ++y)
        bytes.append(flow.ptr<char>(y), flow.cols * sizeof(cv::Vec2f));
}

} // namespace

std::string floHeader(cv::Size size)
{
    const int32_t sides[] = {size.width, size.height};
    return std::string(kFloMagic).append(reinterpret_cast<const char*>(sides), sizeof sides);
}

std::string encodeFlo(const cv::Mat2f& flow)
{
    std::string bytes = floHeader(flow.size());
    appendRows(flow, bytes);
    return bytes;
}

cv::Mat2f decodeFlo(std::string_view bytes, const Path& path)
{
    const bool isBigEndian = startsWith(bytes, "HEIP");
    if (bytes.size() < kFloHeaderSize || !(isBigEndian || startsWith(bytes, kFloMagic)))
        throw FileError(path, "not a .flo file: it does not start with PIEH and a size");
    int32_t size[2];
    std::memcpy(size, &bytes[kFloMagic.size()], sizeof size);
    if (isBigEndian)
        swapByteOrder(cv::Mat1i(1, 2, size));
    const size_t payload = bytes.size() - kFloHeaderSize;
    checkClaimedSize(size[0], size[1], static_cast<int64_t>(payload / sizeof(cv::Vec2f)), path);
    cv::Mat2f flow(size[1], size[0]);
    if (payload != flow.total() * sizeof(cv::Vec2f))
        throw FileError(
            path, cv::format("it is longer than the %dx%d pixels that its header claims", size[0], size[1]));
    std::memcpy(flow.data, &bytes[kFloHeaderSize], payload);
    if (isBigEndian)
        swapByteOrder(flow);
    std::replace_if(
        flow[0], flow[0] + flow.total(),
        [](const cv::Vec2f& value) {
            return !(std::abs(value[0]) < kFloLimit && std::abs(value[1]) < kFloLimit);
        },
        cv::Vec2f::all(kUnknown));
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
    return encodeImage(packed, path);
}

cv::Mat2f decodeKittiPng(std::string_view bytes, const Path& path)
{
    const cv::Size2l size = statedImageSize(bytes);
    if (bytes.size() < 24 || !startsWith(bytes, "\x89PNG"))
        throw FileError(path, "not a PNG file");
    // Deflate packs at most 1032 bytes into one, and a pixel has at least one bit.
    checkClaimedSize(size.width, size.height, static_cast<int64_t>(bytes.size()) * 1032 * 8, path);
    const cv::Mat image = decodeImage(bytes, path, Alpha::Kept);
    if (image.type() != CV_16UC3)
        throw FileError(path, "not a KITTI flow: it is " + cv::typeToString(image.type()) +
                                  " but must have three channels of 16 bits");
    cv::Mat2f flow(image.size());
    std::transform(image.begin<cv::Vec3w>(), image.end<cv::Vec3w>(), flow.begin(), [](const cv::Vec3f& p) {
        return p[0] > 0 ? cv::Vec2f(p[2] - kKittiZero, p[1] - kKittiZero) / kKittiSteps
                        : cv::Vec2f::all(kUnknown);
    });
    return flow;
}

std::string npyHeader(cv::Size size)
{
    constexpr size_t kHeaderSize = 128;
    std::string bytes = std::string(kNpyMagic) + std::string("\1\0", 2);
    bytes += bytesOfNumber(kHeaderSize - bytes.size() - 2, 2, ByteOrder::Little);
    bytes += cv::format("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, 2), }", size.height,
                        size.width);
    bytes.resize(kHeaderSize - 1, ' ');
    return bytes + '\n';
}

std::string encodeNpy(const cv::Mat2f& flow)
{
    std::string bytes = npyHeader(flow.size());
    appendRows(flow, bytes);
    return bytes;
}

cv::Mat2f decodeNpy(std::string_view bytes, const Path& path)
{
    const NpyHeader header = npyHeaderOf(bytes);
    if (header.depth < 0)
        throw FileError(path, "not a .npy file of height x width x 2 floats");
    if (statedFlowLength(bytes) != bytes.size())
        throw FileError(path,
                        "its length is not that of the array in its header: it is truncated or damaged");
    const int height = static_cast<int>(header.height), width = static_cast<int>(header.width);
    cv::Mat stored = header.isFortran ? cv::Mat(2 * width, height, header.depth)
                                      : cv::Mat(height, 2 * width, header.depth);
    std::memcpy(stored.data, &bytes[header.length], bytes.size() - header.length);
    if (header.isBigEndian)
        swapByteOrder(stored);
    stored.convertTo(stored, CV_32F);
    if (!header.isFortran)
        return stored.reshape(2);
    cv::Mat2f flow;
    cv::merge(std::vector<cv::Mat>{stored.rowRange(0, width).t(), stored.rowRange(width, 2 * width).t()},
              flow);
    return flow;
}

uint64_t statedFlowLength(std::string_view head)
{
    if (startsWith(head, kFloMagic))
        return kFloHeaderSize + sizeof(cv::Vec2f) * numberAt(head, 4, 4, ByteOrder::Little) *
                                    numberAt(head, 8, 4, ByteOrder::Little);
    const NpyHeader header = npyHeaderOf(head);
    return header.depth < 0 ? 0
                            : header.length + 2 * CV_ELEM_SIZE(header.depth) * header.height * header.width;
}

std::string encodeMatches(const std::vector<cv::Point2f>& from, const std::vector<cv::Point2f>& to)
{
    std::string text;
    for (size_t i = 0; i < from.size(); ++i)
        text += cv::format("%.9g %.9g %.9g %.9g\n", from[i].x, from[i].y, to[i].x, to[i].y);
    return text;
}

} // namespace flowfields::io

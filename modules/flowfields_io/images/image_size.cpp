#include "image_size.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <fstream>

namespace flowfields::io {
namespace {

using namespace std::string_view_literals;

int64_t bigAt(std::string_view bytes, size_t at, size_t length)
{
    return static_cast<int64_t>(numberAt(bytes, at, length, ByteOrder::Big));
}

int64_t littleAt(std::string_view bytes, size_t at, size_t length)
{
    return static_cast<int64_t>(numberAt(bytes, at, length, ByteOrder::Little));
}

int64_t signedLittleAt(std::string_view bytes, size_t at)
{
    return static_cast<int32_t>(littleAt(bytes, at, 4));
}

/// Where the first segment lies whose marker `isWanted` takes, or the end. It walks as libjpeg does, which
/// passes over stray bytes between the segments.
template <typename IsWanted>
size_t findJpegSegment(std::string_view bytes, const IsWanted& isWanted)
{
    size_t at = 2;
    while ((at = bytes.find('\xFF', at)) < bytes.size() - 1)
    {
        const int64_t marker = bigAt(bytes, at + 1, 1);
        if (isWanted(marker))
            return at;
        const bool hasNoLength = marker <= 1 || marker == 0xFF || (marker >= 0xD0 && marker <= 0xD9);
        at += hasNoLength ? 1 : 2 + bigAt(bytes, at + 2, 2);
    }
    return bytes.size();
}

cv::Size2l jpegSize(std::string_view bytes)
{
    // The markers 0xC0 to 0xCF start a frame, except for three that hold tables.
    const size_t at = findJpegSegment(bytes, [](int64_t marker) {
        return marker >> 4 == 0xC && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
    });
    return {bigAt(bytes, at + 7, 2), bigAt(bytes, at + 5, 2)};
}

cv::Size2l webpSize(std::string_view bytes)
{
    constexpr int64_t kSideBits = 14, kSideMask = (1 << kSideBits) - 1;
    const int64_t kind = bigAt(bytes, 15, 1), packed = littleAt(bytes, 21, 4);
    if (kind == 'X')
        return {littleAt(bytes, 24, 3) + 1, littleAt(bytes, 27, 3) + 1};
    if (kind == 'L')
        return {(packed & kSideMask) + 1, (packed >> kSideBits & kSideMask) + 1};
    return {littleAt(bytes, 26, 2) & kSideMask, littleAt(bytes, 28, 2) & kSideMask};
}

/// The first two numbers of a header's text, outside its comments.
cv::Size2l firstTwoNumbers(std::string_view text)
{
    std::vector<int64_t> numbers;
    for (size_t at = 0; numbers.size() < 2 && (at = text.find_first_of("#0123456789", at)) < text.size();)
        if (text[at] == '#')
            at = text.find_first_of("\r\n", at);
        else
        {
            const size_t end = text.find_first_not_of("0123456789", at);
            numbers.push_back(std::strtoll(std::string(text.substr(at, end - at)).c_str(), nullptr, 10));
            at = end;
        }
    return numbers.size() == 2 ? cv::Size2l(numbers[0], numbers[1]) : cv::Size2l();
}

} // namespace

cv::Size2l statedImageSize(std::string_view bytes)
{
    const auto after = [&](std::string_view mark) {
        return std::min(bytes.find(mark), bytes.size()) + mark.size();
    };
    if (startsWith(bytes, "\x89PNG"))
        return {bigAt(bytes, 16, 4), bigAt(bytes, 20, 4)};
    if (startsWith(bytes, "\xFF\xD8\xFF"))
        return jpegSize(bytes);
    if (startsWith(bytes, "BM"))
        return littleAt(bytes, 14, 4) == 12
                   ? cv::Size2l(littleAt(bytes, 18, 2), littleAt(bytes, 20, 2))
                   : cv::Size2l(signedLittleAt(bytes, 18), std::abs(signedLittleAt(bytes, 22)));
    if (startsWith(bytes, "RIFF") && bytes.find("WEBPVP8") == 8)
        return webpSize(bytes);
    if (startsWith(bytes, "\xFF\x4F\xFF\x51") || startsWith(bytes, "\0\0\0\x0CjP  "sv))
    {
        const size_t at = after("\xFF\x4F\xFF\x51");
        return {bigAt(bytes, at + 4, 4) - bigAt(bytes, at + 12, 4),
                bigAt(bytes, at + 8, 4) - bigAt(bytes, at + 16, 4)};
    }
    if (startsWith(bytes, "\x59\xA6\x6A\x95"))
        return {bigAt(bytes, 4, 4), bigAt(bytes, 8, 4)};
    if (startsWith(bytes, "GIF8"))
        return {littleAt(bytes, 6, 2), littleAt(bytes, 8, 2)};
    if (startsWith(bytes, "#?"))
    {
        const cv::Size2l turned = firstTwoNumbers(bytes.substr(std::min(after("\n-Y"), bytes.size())));
        return {turned.height, turned.width};
    }
    if (startsWith(bytes, "P7"))
    {
        const auto numberAfter = [&](std::string_view key) {
            return firstTwoNumbers(bytes.substr(std::min(after(key), bytes.size()))).width;
        };
        return {numberAfter("\nWIDTH"), numberAfter("\nHEIGHT")};
    }
    if (bytes.size() > 2 && bytes[0] == 'P' && "123456Ff"sv.find(bytes[1]) != std::string_view::npos)
        return firstTwoNumbers(bytes.substr(2));
    return {};
}

bool isAnimatedPng(const Path& path)
{
    std::ifstream file(path.c_str(), std::ios::binary);
    std::string head(12, '\0');
    if (!file.read(head.data(), 8) || !startsWith(head, "\x89PNG"))
        return false;
    // A chunk is its length, its name, its data and a checksum.
    while (file.read(head.data(), 12) && head.compare(4, 4, "IDAT") != 0)
    {
        if (head.compare(4, 4, "acTL") == 0)
            return bigAt(head, 8, 4) > 1;
        file.seekg(bigAt(head, 0, 4), std::ios::cur);
    }
    return false;
}

void checkFrameSize(cv::Size2l size, double maxMegapixels, const Path& path)
{
    const double megapixels = 1e-6 * static_cast<double>(size.width) * static_cast<double>(size.height);
    if (megapixels > maxMegapixels * (1 + 1e-7))
        throw FileError(
            path,
            cv::format("it is %lldx%lld (%.1f megapixels) but the limit is %g megapixels: scale the frames "
                       "down, or raise the parameter maxMegapixels",
                       static_cast<long long>(size.width), static_cast<long long>(size.height), megapixels,
                       maxMegapixels));
}

} // namespace flowfields::io

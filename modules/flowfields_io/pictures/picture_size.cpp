#include "picture_size.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <sstream>

namespace tools {
namespace {

using namespace std::string_view_literals;

/// Text headers end well before this many bytes.
constexpr size_t kLongestHeader = 1 << 16;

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

cv::Size2l jpegSize(std::string_view bytes)
{
    for (size_t at = 2; bigAt(bytes, at, 1) == 0xFF;)
    {
        const int64_t marker = bigAt(bytes, at + 1, 1);
        // The markers 0xC0 to 0xCF start a frame, except for three that hold tables.
        if (marker >> 4 == 0xC && marker != 0xC4 && marker != 0xC8 && marker != 0xCC)
            return {bigAt(bytes, at + 7, 2), bigAt(bytes, at + 5, 2)};
        at += marker == 0xFF ? 1 : 2 + bigAt(bytes, at + 2, 2);
    }
    return {};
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
cv::Size2l firstTwoNumbers(std::string_view header)
{
    std::istringstream text{std::string(header)};
    std::vector<int64_t> numbers;
    for (std::string word; numbers.size() < 2 && text >> word;)
        if (word[0] == '#')
            std::getline(text, word);
        else if (std::isdigit(static_cast<unsigned char>(word[0])))
            numbers.push_back(std::strtoll(word.c_str(), nullptr, 10));
    return numbers.size() == 2 ? cv::Size2l(numbers[0], numbers[1]) : cv::Size2l();
}

} // namespace

cv::Size2l statedPictureSize(std::string_view bytes)
{
    const std::string_view header = bytes.substr(0, kLongestHeader);
    const auto after = [&](std::string_view mark) {
        return std::min(header.find(mark), header.size()) + mark.size();
    };
    if (startsWith(bytes, "\x89PNG"))
        return {bigAt(bytes, 16, 4), bigAt(bytes, 20, 4)};
    if (startsWith(bytes, "\xFF\xD8\xFF"))
        return jpegSize(bytes);
    if (startsWith(bytes, "BM"))
        return littleAt(bytes, 14, 4) == 12
                   ? cv::Size2l(littleAt(bytes, 18, 2), littleAt(bytes, 20, 2))
                   : cv::Size2l(signedLittleAt(bytes, 18), std::abs(signedLittleAt(bytes, 22)));
    if (startsWith(bytes, "RIFF") && header.find("WEBPVP8") == 8)
        return webpSize(bytes);
    if (const size_t at = after("\xFF\x4F\xFF\x51"); at == 4 || startsWith(bytes, "\0\0\0\x0CjP  "sv))
        return {bigAt(header, at + 4, 4) - bigAt(header, at + 12, 4),
                bigAt(header, at + 8, 4) - bigAt(header, at + 16, 4)};
    if (const size_t at = after("dataWindow\0box2i\0"sv) + 4; startsWith(bytes, "v/1\x01"))
        return {signedLittleAt(header, at + 8) - signedLittleAt(header, at) + 1,
                signedLittleAt(header, at + 12) - signedLittleAt(header, at + 4) + 1};
    if (const size_t at = after("\n-Y"); startsWith(bytes, "#?") && at < header.size())
    {
        const cv::Size2l turned = firstTwoNumbers(header.substr(at));
        return {turned.height, turned.width};
    }
    if (header.size() > 2 && header[0] == 'P' && "1234567Ff"sv.find(header[1]) != std::string_view::npos)
        return firstTwoNumbers(header.substr(2));
    return {};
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

} // namespace tools

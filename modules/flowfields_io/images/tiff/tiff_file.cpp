#include "tiff_file.hpp"

#include <algorithm>
#include <cerrno>
#include <limits>
#include <sstream>

namespace flowfields::io {
namespace {

enum MapTag : uint32_t
{
    kPixelScaleTag = 33550,
    kTiePointsTag = 33922,
    kTransformationTag = 34264,
    kKeysTag = 34735,
    kKeyNumbersTag = 34736,
    kKeyTextsTag = 34737,
    kNoDataTag = 42113
};

std::iostream& streamOf(thandle_t stream)
{
    return *static_cast<std::iostream*>(stream);
}

tmsize_t readStream(thandle_t stream, void* data, tmsize_t count)
{
    return streamOf(stream).read(static_cast<char*>(data), count).gcount();
}

tmsize_t writeStream(thandle_t handle, void* data, tmsize_t count)
{
    std::iostream& stream = streamOf(handle);
    const bool isWritten = static_cast<bool>(stream.write(static_cast<char*>(data), count));
    stream.seekg(stream.tellp());
    return isWritten ? count : 0;
}

toff_t seekStream(thandle_t handle, toff_t offset, int from)
{
    std::iostream& stream = streamOf(handle);
    stream.clear();
    stream.seekg(static_cast<std::streamoff>(offset), from == SEEK_SET   ? std::ios::beg
                                                      : from == SEEK_CUR ? std::ios::cur
                                                                         : std::ios::end);
    return static_cast<std::streamoff>(stream.tellg());
}

/// libtiff steps past the end to write there, which a stream in memory does not allow.
toff_t seekToWrite(thandle_t handle, toff_t offset, int from)
{
    std::iostream& stream = streamOf(handle);
    stream.clear();
    if (const auto length = static_cast<toff_t>(stream.seekp(0, std::ios::end).tellp());
        from == SEEK_SET && offset > length)
        stream << std::string(offset - length, '\0');
    const toff_t at = seekStream(handle, offset, from);
    stream.seekp(static_cast<std::streamoff>(at));
    return at;
}

toff_t lengthOfStream(thandle_t stream)
{
    const toff_t at = seekStream(stream, 0, SEEK_CUR), length = seekStream(stream, 0, SEEK_END);
    seekStream(stream, at, SEEK_SET);
    return length;
}

TIFF* openSilently(std::iostream& stream, const char* mode)
{
    const auto seek = mode[0] == 'w' ? seekToWrite : seekStream;
    const auto leaveOpen = [](thandle_t) { return 0; };
#if TIFFLIB_VERSION >= 20221213
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    const auto ignore = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), ignore, nullptr);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), ignore, nullptr);
    return TIFFClientOpenExt("", mode, &stream, readStream, writeStream, seek, leaveOpen, lengthOfStream,
                             nullptr, nullptr, options.get());
#else
    TIFFSetErrorHandler(nullptr);
    TIFFSetWarningHandler(nullptr);
    return TIFFClientOpen("", mode, &stream, readStream, writeStream, seek, leaveOpen, lengthOfStream,
                          nullptr, nullptr);
#endif
}

/// Reads a tag whose type libtiff may or may not know. An unknown tag comes with a count of its values. But
/// OpenCV may load GDAL, which registers these tags with libtiff, and they then come in the form that GDAL
/// chose.
template <typename Values>
void setList(TIFF* handle, uint32_t tag, TIFFDataType type, const Values& values)
{
    if (values.empty())
        return;
    static char name[] = "GeoTIFF";
    const TIFFFieldInfo info{tag,          TIFF_VARIABLE, TIFF_VARIABLE,      type,
                             FIELD_CUSTOM, true,          type != TIFF_ASCII, name};
    if (!TIFFFindField(handle, tag, TIFF_ANY))
        TIFFMergeFieldInfo(handle, &info, 1);
    if (TIFFFieldPassCount(TIFFFindField(handle, tag, TIFF_ANY)))
        TIFFSetField(handle, tag, static_cast<int>(values.size()) + (type == TIFF_ASCII), values.data());
    else
        TIFFSetField(handle, tag, values.data());
}

} // namespace

TiffFile::TiffFile(std::iostream& stream_, Path path_, const char* mode)
    : path(std::move(path_)), stream(stream_)
{
    errno = 0;
    seekStream(&stream, 0, SEEK_SET);
    fileLength = lengthOfStream(&stream);
    if (!(handle = openSilently(stream, mode)))
        failAsDamaged();
}

void TiffFile::goTo(uint64_t directory) const
{
    if (!TIFFSetSubDirectory(handle, directory))
        failAsDamaged();
}

template <typename Value>
std::vector<Value> TiffFile::list(uint32_t tag, TIFFDataType type) const
{
    const TIFFField* field = TIFFFindField(handle, tag, TIFF_ANY);
    if (!field || TIFFFieldDataType(field) != type)
        return {};
    Value* values = nullptr;
    uint32_t count = 0;
    uint16_t shortCount = 0;
    if (!TIFFFieldPassCount(field))
    {
        if (type == TIFF_ASCII && TIFFGetField(handle, tag, &values) && values)
            count = static_cast<uint32_t>(std::char_traits<char>::length(reinterpret_cast<char*>(values)));
    }
    else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2)
        TIFFGetField(handle, tag, &count, &values);
    else
        TIFFGetField(handle, tag, &shortCount, &values);
    return values ? std::vector<Value>(values, values + count + shortCount) : std::vector<Value>();
}

std::string TiffFile::text(uint32_t tag) const
{
    const std::vector<char> letters = list<char>(tag, TIFF_ASCII);
    return {letters.begin(), std::find(letters.begin(), letters.end(), '\0')};
}

Georeference TiffFile::georeference() const
{
    return {list<double>(kPixelScaleTag, TIFF_DOUBLE),     list<double>(kTiePointsTag, TIFF_DOUBLE),
            list<double>(kTransformationTag, TIFF_DOUBLE), list<double>(kKeyNumbersTag, TIFF_DOUBLE),
            list<uint16_t>(kKeysTag, TIFF_SHORT),          text(kKeyTextsTag)};
}

void TiffFile::setGeoreference(const Georeference& georeference) const
{
    setList(handle, kPixelScaleTag, TIFF_DOUBLE, georeference.pixelScale);
    setList(handle, kTiePointsTag, TIFF_DOUBLE, georeference.tiePoints);
    setList(handle, kTransformationTag, TIFF_DOUBLE, georeference.transformation);
    setList(handle, kKeysTag, TIFF_SHORT, georeference.keys);
    setList(handle, kKeyNumbersTag, TIFF_DOUBLE, georeference.keyNumbers);
    setList(handle, kKeyTextsTag, TIFF_ASCII, georeference.keyTexts);
}

std::optional<double> TiffFile::noData() const
{
    std::istringstream digits(text(kNoDataTag));
    digits.imbue(std::locale::classic());
    if (const std::string& word = digits.str(); word.find("inf") != std::string::npos)
        return word[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    if (const std::string& word = digits.str(); word.find_first_of("nN") != std::string::npos)
        return number<uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_IEEEFP ? std::optional<double>(NAN)
                                                                             : std::nullopt;
    double value = 0;
    // The largest double is often written rounded up, which fails to parse but gives that double.
    return digits >> value || value != 0 ? std::optional(value) : std::nullopt;
}

void TiffFile::setNoData(double value) const
{
    std::ostringstream digits;
    digits.imbue(std::locale::classic());
    digits.precision(std::numeric_limits<double>::max_digits10);
    digits << value;
    setList(handle, kNoDataTag, TIFF_ASCII, digits.str());
}

uint64_t TiffFile::storedSize() const
{
    uint64_t size = 0;
    for (uint32_t strip = 0; strip < TIFFNumberOfStrips(handle); ++strip)
        size += TIFFGetStrileByteCount(handle, strip);
    return size;
}

std::string TiffFile::bytesAt(uint64_t at, uint64_t count) const
{
    if (at > fileLength || count > fileLength - at)
        failAsDamaged();
    std::string bytes(count, '\0');
    seekStream(&stream, at, SEEK_SET);
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(count)))
        failAsDamaged();
    return bytes;
}

} // namespace flowfields::io

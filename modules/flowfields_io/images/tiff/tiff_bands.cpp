#include "tiff_bands.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <cstring>

namespace flowfields::io {
namespace {

template <typename Value>
double valueAt(const uchar* row, size_t index, int)
{
    Value value;
    std::memcpy(&value, row + index * sizeof value, sizeof value);
    return static_cast<double>(value);
}

/// libtiff gives samples of whole bytes in the machine's order, and others packed from the highest bit on.
double bitsAt(const uchar* row, size_t index, int bits)
{
    const uint16_t probe = 1;
    if (const size_t bytes = bits / 8; bits % 8 == 0 && *reinterpret_cast<const uchar*>(&probe) == 1)
        return static_cast<double>(numberAt({reinterpret_cast<const char*>(row) + index * bytes, bytes}, 0,
                                            bytes, ByteOrder::Little));
    uint64_t value = 0;
    for (size_t bit = index * bits; bit < (index + 1) * bits; ++bit)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return static_cast<double>(value);
}

double signedBitsAt(const uchar* row, size_t index, int bits)
{
    const double value = bitsAt(row, index, bits), range = std::ldexp(1, bits);
    return value < range / 2 ? value : value - range;
}

/// Floats of 16 bits have 10 for the fraction, and those of 24 have 16.
double shortFloatAt(const uchar* row, size_t index, int bits)
{
    const auto stored = static_cast<int>(bitsAt(row, index, bits));
    const int fractionBits = bits == 16 ? 10 : 16, highest = (1 << (bits - 1 - fractionBits)) - 1;
    const int fraction = stored & ((1 << fractionBits) - 1), exponent = stored >> fractionBits & highest;
    const double length = exponent < highest ? std::ldexp(fraction + (exponent > 0 ? 1 << fractionBits : 0),
                                                          std::max(exponent, 1) - highest / 2 - fractionBits)
                          : fraction == 0    ? HUGE_VAL
                                             : NAN;
    return stored >> (bits - 1) ? -length : length;
}

template <typename Part>
double magnitudeAt(const uchar* row, size_t index, int bits)
{
    const double real = valueAt<Part>(row, 2 * index, bits),
                 imaginary = valueAt<Part>(row, 2 * index + 1, bits);
    return std::sqrt(real * real + imaginary * imaginary);
}

struct SampleType
{
    /// 0 bits stand for any number up to 32.
    int format, bits;
    double (*at)(const uchar* row, size_t index, int bits);
    int depth;
};

/// A page has the first of these types that fits it.
constexpr SampleType kSampleTypes[] = {{SAMPLEFORMAT_UINT, 8, valueAt<uint8_t>, CV_8U},
                                       {SAMPLEFORMAT_UINT, 16, valueAt<uint16_t>, CV_16U},
                                       {SAMPLEFORMAT_UINT, 32, valueAt<uint32_t>, CV_64F},
                                       {SAMPLEFORMAT_UINT, 64, valueAt<uint64_t>, CV_64F},
                                       {SAMPLEFORMAT_UINT, 0, bitsAt, CV_64F},
                                       {SAMPLEFORMAT_INT, 8, valueAt<int8_t>, CV_16S},
                                       {SAMPLEFORMAT_INT, 16, valueAt<int16_t>, CV_16S},
                                       {SAMPLEFORMAT_INT, 32, valueAt<int32_t>, CV_64F},
                                       {SAMPLEFORMAT_INT, 64, valueAt<int64_t>, CV_64F},
                                       {SAMPLEFORMAT_INT, 0, signedBitsAt, CV_64F},
                                       {SAMPLEFORMAT_IEEEFP, 16, shortFloatAt, CV_32F},
                                       {SAMPLEFORMAT_IEEEFP, 24, shortFloatAt, CV_32F},
                                       {SAMPLEFORMAT_IEEEFP, 32, valueAt<float>, CV_32F},
                                       {SAMPLEFORMAT_IEEEFP, 64, valueAt<double>, CV_64F},
                                       {SAMPLEFORMAT_COMPLEXINT, 32, magnitudeAt<int16_t>, CV_32F},
                                       {SAMPLEFORMAT_COMPLEXINT, 64, magnitudeAt<int32_t>, CV_64F},
                                       {SAMPLEFORMAT_COMPLEXIEEEFP, 64, magnitudeAt<float>, CV_32F},
                                       {SAMPLEFORMAT_COMPLEXIEEEFP, 128, magnitudeAt<double>, CV_64F}};

SampleType sampleTypeOf(const TiffFile& file)
{
    const int bits = file.number<uint16_t>(TIFFTAG_BITSPERSAMPLE),
              stated = file.number<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
              format = stated == SAMPLEFORMAT_VOID ? SAMPLEFORMAT_UINT : stated;
    for (const SampleType& type : kSampleTypes)
        if (type.format == format && (type.bits == bits || (type.bits == 0 && bits > 0 && bits <= 32)))
            return {format, bits, type.at,
                    format == SAMPLEFORMAT_UINT && bits <= 16 ? (bits <= 8 ? CV_8U : CV_16U) : type.depth};
    throw FileError(
        file.path,
        cv::format(
            "its samples of %d bits are of a kind that cannot be read: save it with whole numbers or floats",
            bits));
}

/// A strip counts as a tile that is as wide as the page.
class TileReader
{
public:
    TileReader(const TiffFile& file_, uint64_t repeat, cv::Size pageSize, double maxMegapixels)
        : file(file_), handle(file.get()), isTiled(TIFFIsTiled(handle)),
          shift(repeat > 0 ? repeat * file.storedSize() : 0)
    {
        // As much as eight bands of doubles take at the limit.
        constexpr double kMostBytesPerPixel = 64, kAlwaysAllowed = 1 << 24;
        const uint64_t bytes = isTiled ? TIFFTileSize64(handle) : TIFFStripSize64(handle);
        rowBytes = isTiled ? TIFFTileRowSize64(handle) : TIFFScanlineSize64(handle);
        const uint64_t width = isTiled ? file.number<uint32_t>(TIFFTAG_TILEWIDTH) : pageSize.width;
        if (bytes == 0 || rowBytes == 0 || bytes < rowBytes || width > INT_MAX / 2)
            file.failAsDamaged();
        if (static_cast<double>(bytes) > std::max(kMostBytesPerPixel * 1e6 * maxMegapixels, kAlwaysAllowed))
            throw FileError(file.path, "its strips or tiles are past the limit: save it with smaller ones, "
                                       "or raise the parameter maxMegapixels");
        size = {static_cast<int>(width),
                static_cast<int>(std::min<uint64_t>(bytes / rowBytes, pageSize.height))};
        capacity = static_cast<tmsize_t>(bytes);
        // The buffer is not cleared, so the part that a damaged file never fills takes no memory.
        buffer.reset(new uchar[bytes]); // NOLINT(modernize-make-unique)
    }

    /// Returns whether the file has the tile, which `row` then gives.
    bool read(cv::Rect tile, int plane) const
    {
        const uint32_t number = isTiled
                                    ? TIFFComputeTile(handle, tile.x, tile.y, 0, static_cast<uint16_t>(plane))
                                    : TIFFComputeStrip(handle, tile.y, static_cast<uint16_t>(plane));
        int failed = 0;
        const uint64_t stored = TIFFGetStrileByteCountWithErr(handle, number, &failed),
                       at = TIFFGetStrileOffset(handle, number);
        if (stored == 0 && at == 0 && !failed)
            return false;
        const auto wanted = static_cast<tmsize_t>(rowBytes * tile.height);
        if (shift > 0)
        {
            std::string bytes = file.bytesAt(at + shift, stored);
            failed = !TIFFReadFromUserBuffer(handle, number, bytes.data(), static_cast<tmsize_t>(stored),
                                             buffer.get(), wanted);
        }
        else
            failed = (isTiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(handle, number, buffer.get(),
                                                                            capacity) < wanted;
        if (failed)
            file.failAsDamaged();
        return true;
    }

    const uchar* row(int y) const { return &buffer[y * rowBytes]; }

    cv::Size size;
    uint64_t rowBytes;

private:
    const TiffFile& file;
    TIFF* handle;
    const bool isTiled;
    const uint64_t shift;
    tmsize_t capacity;
    std::unique_ptr<uchar[]> buffer;
};

} // namespace

std::vector<cv::Mat> readBands(const TiffFile& file, const TiffPage& page, const std::vector<int>& bands,
                               double fill, double maxMegapixels)
{
    const cv::Size size(static_cast<int>(file.number<uint32_t>(TIFFTAG_IMAGEWIDTH)),
                        static_cast<int>(file.number<uint32_t>(TIFFTAG_IMAGELENGTH)));
    const SampleType type = sampleTypeOf(file);
    const TileReader tiles(file, page.repeat, size, maxMegapixels);
    const bool hasPlanes = file.number<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    const size_t step = hasPlanes ? 1 : file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    if (tiles.rowBytes * 8 < tiles.size.width * step * type.bits)
        throw FileError(file.path, "its colours are subsampled in a way that cannot be read: save it as RGB");
    std::vector<cv::Mat> planes(bands.size());
    for (cv::Mat& plane : planes)
        plane.create(size, type.depth);
    for (int top = 0; top < size.height; top += tiles.size.height)
        for (int left = 0; left < size.width; left += tiles.size.width)
        {
            const cv::Rect tile = cv::Rect({left, top}, tiles.size) & cv::Rect({}, size);
            cv::Mat1d values(1, tile.width, fill);
            bool isStored = false;
            for (size_t i = 0; i < bands.size(); ++i)
            {
                if (i == 0 || hasPlanes)
                    isStored = tiles.read(tile, hasPlanes ? bands[i] : 0);
                for (int y = 0; y < tile.height; ++y)
                {
                    double* out = values[0];
                    for (int x = 0; x < tile.width; ++x)
                        out[x] = isStored
                                     ? type.at(tiles.row(y), x * step + (hasPlanes ? 0 : bands[i]), type.bits)
                                     : fill;
                    values.convertTo(planes[i](tile).row(y), type.depth);
                }
            }
        }
    return planes;
}

} // namespace flowfields::io

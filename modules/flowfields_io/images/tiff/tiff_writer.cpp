#include "tiff_writer.hpp"

#include <cstring>
#include <limits>
#include <utility>

namespace flowfields::io {
namespace {

/// A classic TIFF ends at 4 GB, and compression may enlarge noise a little.
bool needsBigTiff(int times, const std::vector<Bands>& pages)
{
    double bytes = 0;
    for (const Bands& page : pages)
        for (const Band& band : page.bands)
            bytes += 1000 + static_cast<double>(band.values.total()) * band.format.bits / 8;
    return bytes * times > 3.9e9;
}

template <typename Value>
void storeRow(const cv::Mat1d& row, uchar* out, size_t stride)
{
    using Limits = std::numeric_limits<Value>;
    for (int x = 0; x < row.cols; ++x, out += stride)
    {
        const double exact = row(x);
        const Value value = !Limits::is_integer ? static_cast<Value>(exact)
                            : exact >= static_cast<double>(Limits::max())
                                ? Limits::max()
                                : static_cast<Value>(std::round(std::fmax(exact, Limits::lowest())));
        std::memcpy(out, &value, sizeof value);
    }
}

void storeHalfFloats(const cv::Mat1d& row, uchar* out, size_t stride)
{
    cv::Mat halves;
    row.convertTo(halves, CV_16F);
    for (int x = 0; x < row.cols; ++x, out += stride)
        std::memcpy(out, halves.ptr(0, x), halves.elemSize());
}

auto storerOf(SampleFormat format)
{
    // By kind, and by 8, 16, 32 and 64 bits.
    void (*const storers[3][4])(const cv::Mat1d&, uchar*, size_t) = {
        {storeRow<uint8_t>, storeRow<uint16_t>, storeRow<uint32_t>, storeRow<uint64_t>},
        {storeRow<int8_t>, storeRow<int16_t>, storeRow<int32_t>, storeRow<int64_t>},
        {storeHalfFloats, storeHalfFloats, storeRow<float>, storeRow<double>}};
    return storers[format.kind][std::ilogb(format.bits / 8)];
}

/// A page has one format for all its bands.
SampleFormat commonFormatOf(const Bands& page)
{
    const SampleFormat first = page.bands[0].format;
    const bool isCommon = std::all_of(page.bands.begin(), page.bands.end(),
                                      [&](const Band& band) { return band.format == first; });
    const bool hasWholeNumbers = std::any_of(page.bands.begin(), page.bands.end(), [](const Band& band) {
        return band.format.kind != SampleFormat::Float;
    });
    return isCommon ? first : SampleFormat{SampleFormat::Float, hasWholeNumbers ? 64 : 32};
}

} // namespace

TiffWriter::TiffWriter(std::iostream& stream, const Path& path, int times, const std::vector<Bands>& example)
    : file(stream, path, needsBigTiff(times, example) ? "w8" : "w")
{
    const int channels = static_cast<int>(example.size());
    const Bands& page = example[0];
    if (channels > 1 || (times > 1 && page.bands.size() == 1) ||
        (!page.calibration.lines.empty() && page.bands.size() == (page.isColour ? 3 : 1)))
        description =
            cv::format("ImageJ=1.11a\nimages=%d\nchannels=%d\nframes=%d\nhyperstack=true\nmode=grayscale\n",
                       channels * times, channels, times);
    description += page.calibration.lines;
}

void TiffWriter::addPage(const Bands& page)
{
    TIFF* handle = file.get();
    const cv::Size size = page.bands[0].values.size();
    const SampleFormat format = commonFormatOf(page);
    const int samples = static_cast<int>(page.bands.size());
    const int formats[] = {SAMPLEFORMAT_UINT, SAMPLEFORMAT_INT, SAMPLEFORMAT_IEEEFP};
    // The pages are always compressed. ImageJ assumes that uncompressed pages follow each other without a
    // gap, but libtiff puts tags between them.
    for (const auto& [tag, value] :
         {std::pair(TIFFTAG_IMAGEWIDTH, size.width),
          {TIFFTAG_IMAGELENGTH, size.height},
          {TIFFTAG_SAMPLESPERPIXEL, samples},
          {TIFFTAG_BITSPERSAMPLE, format.bits},
          {TIFFTAG_SAMPLEFORMAT, formats[format.kind]},
          {TIFFTAG_PHOTOMETRIC,
           page.meaning.value_or(page.isColour ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK)},
          {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
          {TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE},
          {TIFFTAG_ZIPQUALITY, 1},
          {TIFFTAG_ROWSPERSTRIP, 64}})
        TIFFSetField(handle, tag, value);
    std::vector<uint16_t> extras = page.extraSamples;
    extras.resize(samples - (page.isColour                           ? 3
                             : page.meaning == PHOTOMETRIC_SEPARATED ? 4
                                                                     : 1),
                  EXTRASAMPLE_UNSPECIFIED);
    if (!extras.empty())
        TIFFSetField(handle, TIFFTAG_EXTRASAMPLES, static_cast<int>(extras.size()), extras.data());
    if (!description.empty())
        TIFFSetField(handle, TIFFTAG_IMAGEDESCRIPTION, std::exchange(description, {}).c_str());
    if (const uint16_t* table = page.colourTable.data(); !page.colourTable.empty())
        TIFFSetField(handle, TIFFTAG_COLORMAP, table, table + page.colourTable.size() / 3,
                     table + page.colourTable.size() / 3 * 2);
    if (const Calibration& scale = page.calibration; scale.resolution[0] > 0 && scale.resolution[1] > 0)
    {
        TIFFSetField(handle, TIFFTAG_XRESOLUTION, scale.resolution[0]);
        TIFFSetField(handle, TIFFTAG_YRESOLUTION, scale.resolution[1]);
        TIFFSetField(handle, TIFFTAG_RESOLUTIONUNIT, scale.unit);
    }
    file.setGeoreference(page.georeference);
    if (page.noData)
        file.setNoData(*page.noData);

    const size_t bytes = format.bits / 8, stride = samples * bytes;
    std::vector<uchar> stored(size.width * stride);
    cv::Mat1d row;
    bool isWritten = true;
    for (int y = 0; y < size.height && isWritten; ++y)
    {
        for (int i = 0; i < samples; ++i)
        {
            page.bands[i].values.row(y).convertTo(row, CV_64F);
            storerOf(format)(row, &stored[i * bytes], stride);
        }
        isWritten = TIFFWriteScanline(handle, stored.data(), y, 0) >= 0;
    }
    if (!isWritten || !TIFFWriteDirectory(handle))
        failToWrite(file.path);
    if (!page.valid.empty())
        addMask(page.valid);
}

void TiffWriter::addMask(const cv::Mat1b& valid)
{
    for (const auto& [tag, value] : {std::pair(TIFFTAG_SUBFILETYPE, FILETYPE_MASK),
                                     {TIFFTAG_IMAGEWIDTH, valid.cols},
                                     {TIFFTAG_IMAGELENGTH, valid.rows},
                                     {TIFFTAG_BITSPERSAMPLE, 1},
                                     {TIFFTAG_SAMPLESPERPIXEL, 1},
                                     {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                                     {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MASK},
                                     {TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE},
                                     {TIFFTAG_ROWSPERSTRIP, 64}})
        TIFFSetField(file.get(), tag, value);
    bool isWritten = true;
    for (int y = 0; y < valid.rows && isWritten; ++y)
    {
        std::vector<uchar> bits(cv::divUp(valid.cols, 8));
        for (int x = 0; x < valid.cols; ++x)
            bits[x / 8] |= valid(y, x) ? 0x80 >> x % 8 : 0;
        isWritten = TIFFWriteScanline(file.get(), bits.data(), y, 0) >= 0;
    }
    if (!isWritten || !TIFFWriteDirectory(file.get()))
        failToWrite(file.path);
}

} // namespace flowfields::io

#include "tiff_frame.hpp"

#include "flowfields_io/images/image_choice.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "tiff_bands.hpp"

#include <opencv2/imgproc.hpp>

#include <fstream>
#include <numeric>

namespace flowfields::io {
namespace {

/// Asks the codecs that can for plain values, and returns what the bands then mean.
int prepareColours(const TiffFile& file)
{
    const int compression = file.number<uint16_t>(TIFFTAG_COMPRESSION),
              meaning = file.number<uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    if (!TIFFIsCODECConfigured(static_cast<uint16_t>(compression)))
        throw FileError(
            file.path,
            cv::format(
                "this build's libtiff cannot unpack its compression, number %d: save it with Deflate or LZW",
                compression));
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        TIFFSetField(file.get(), TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    if (compression != COMPRESSION_JPEG || meaning != PHOTOMETRIC_YCBCR ||
        file.number<uint16_t>(TIFFTAG_PLANARCONFIG) != PLANARCONFIG_CONTIG)
        return meaning;
    TIFFSetField(file.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    return PHOTOMETRIC_RGB;
}

/// The bands that make the frame, in the order of the file.
std::vector<int> bandsToRead(const TiffFile& file, int meaning, int chosen)
{
    const int samples = file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    checkChannel(chosen, samples, file.path);
    if (chosen >= 0)
        return {chosen};
    if (meaning == PHOTOMETRIC_SEPARATED && samples >= 4)
        return {0, 1, 2, 3};
    uint16_t extras = 0, *kinds = nullptr;
    TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    const auto bands = samples - std::count_if(kinds, kinds + extras,
                                               [](int kind) { return kind != EXTRASAMPLE_UNSPECIFIED; });
    if (meaning != PHOTOMETRIC_RGB && bands > 4)
        throw FileError(file.path, cv::format("it has %d bands: choose one with --channel, from 0 to %d",
                                              samples, samples - 1));
    return bands < 3 || meaning == PHOTOMETRIC_PALETTE ? std::vector{0} : std::vector{0, 1, 2};
}

/// Of YCbCr and Lab, which libtiff converts to 8 bits. Empty if it cannot.
cv::Mat convertedByLibtiff(const TiffFile& file, cv::Size size)
{
    char reason[1024];
    if (!TIFFRGBAImageOK(file.get(), reason))
        return {};
    cv::Mat1i packed(size);
    if (!TIFFReadRGBAImageOriented(file.get(), size.width, size.height, packed.ptr<uint32_t>(),
                                   file.number<uint16_t>(TIFFTAG_ORIENTATION), 1))
        file.failAsDamaged();
    cv::Mat3b colours(size);
    std::transform(packed.begin(), packed.end(), colours.begin(),
                   [](int p) { return cv::Vec3b(cv::Vec3i(p >> 16 & 0xFF, p >> 8 & 0xFF, p & 0xFF)); });
    return colours;
}

cv::Mat throughPalette(const TiffFile& file, const cv::Mat& indices, int bits)
{
    uint16_t *red = nullptr, *green = nullptr, *blue = nullptr;
    if (bits > 8 || indices.depth() != CV_8U ||
        !TIFFGetField(file.get(), TIFFTAG_COLORMAP, &red, &green, &blue))
        return indices;
    cv::Mat3w deep(1, 256, cv::Vec3w());
    for (int i = 0; i < 1 << bits; ++i)
        deep(i) = {blue[i], green[i], red[i]};
    cv::Mat table, colours;
    // Some writers store values of 8 bits.
    deep.convertTo(table, CV_8U, cv::norm(deep, cv::NORM_INF) > 255 ? 1. / 257 : 1);
    cv::cvtColor(indices, colours, cv::COLOR_GRAY2BGR);
    cv::LUT(colours, table, colours);
    return colours;
}

cv::Mat coloursOf(const TiffFile& file, std::vector<cv::Mat> bands, int meaning)
{
    const int bits = file.number<uint16_t>(TIFFTAG_BITSPERSAMPLE);
    if (meaning == PHOTOMETRIC_PALETTE)
        return throughPalette(file, bands[0], bits);
    const double white = bands[0].depth() <= CV_16U ? std::ldexp(1, bits) - 1 : 1;
    const bool isInverted = meaning == PHOTOMETRIC_MINISWHITE || bands.size() == 4;
    const double gain = bits < 8 && bands[0].depth() == CV_8U ? 255 / white : 1;
    for (cv::Mat& band : bands)
        band.convertTo(band, -1, isInverted ? -gain : gain, isInverted ? gain * white : 0);
    // Cyan, magenta and yellow under black.
    for (size_t i = 0; i < 3 && bands.size() == 4; ++i)
        cv::multiply(bands[i], bands[3], bands[i], 1 / (gain * white));
    cv::Mat image;
    cv::merge(bands.size() == 1 ? bands : std::vector{bands[2], bands[1], bands[0]}, image);
    if (meaning == PHOTOMETRIC_LOGLUV && image.type() == CV_32FC3)
    {
        cv::merge(bands, image);
        cv::cvtColor(image, image, cv::COLOR_XYZ2BGR);
    }
    return image;
}

/// What a page's tags say, or else those of the first page.
struct PageTags
{
    cv::Size size;
    Georeference georeference;
    std::optional<double> noData;
};

/// Leaves the file at the page.
PageTags goToPage(const TiffFile& file, const TiffPage& page, double maxMegapixels)
{
    PageTags tags;
    for (const uint64_t directory : {page.mapDirectory, page.directory})
        if (directory != 0)
        {
            file.goTo(directory);
            tags.georeference = file.georeference().isEmpty() ? tags.georeference : file.georeference();
            tags.noData = file.noData() ? file.noData() : tags.noData;
        }
    const cv::Size2l size(file.number<uint32_t>(TIFFTAG_IMAGEWIDTH),
                          file.number<uint32_t>(TIFFTAG_IMAGELENGTH));
    checkFrameSize(size, maxMegapixels, file.path);
    if (size.empty())
        file.failAsDamaged();
    tags.size = size;
    return tags;
}

/// GDAL's mask of a page, from the same file or from the one beside it. It is empty if there is none.
cv::Mat1b maskOf(std::iostream& stream, const Path& path, const TiffPage& page, cv::Size size,
                 double maxMegapixels)
{
    const Path beside = path.string() + ".msk";
    std::fstream other(beside.c_str(), std::ios::in | std::ios::binary);
    if (page.maskDirectory == 0 && !other)
        return {};
    const TiffFile file(page.maskDirectory != 0 ? stream : other, page.maskDirectory != 0 ? path : beside,
                        page.maskDirectory != 0 ? "rhc" : "rc");
    if (goToPage(file, {page.maskDirectory}, maxMegapixels).size != size)
        throw FileError(file.path, "its mask has another size than its image");
    return cv::Mat(readBands(file, {}, {0}, 0, maxMegapixels)[0] != 0);
}

/// Of a map, GDAL takes alpha as a mask too.
cv::Mat1b whereTransparent(const TiffFile& file, const TiffPage& page, double maxMegapixels)
{
    uint16_t extras = 0, *kinds = nullptr;
    TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    if (extras == 0 || kinds[extras - 1] == EXTRASAMPLE_UNSPECIFIED)
        return {};
    return cv::Mat(readBands(file, page, {file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL) - 1}, 0,
                             maxMegapixels)[0] == 0);
}

/// Keeps the table with the values that index it. One that only rises or only falls shows counts in a colour,
/// and any other names classes.
void takeColourTable(const TiffFile& file, Bands& page)
{
    uint16_t* colours[3] = {};
    const int bits = file.number<uint16_t>(TIFFTAG_BITSPERSAMPLE);
    if (bits > 16 || !TIFFGetField(file.get(), TIFFTAG_COLORMAP, &colours[0], &colours[1], &colours[2]))
        return page.meaning.reset();
    bool isRamp = true;
    for (const uint16_t* colour : colours)
    {
        const uint16_t* end = colour + (1 << bits);
        isRamp &= std::is_sorted(colour, end) || std::is_sorted(colour, end, std::greater<>());
        page.colourTable.insert(page.colourTable.end(), colour, end);
        page.colourTable.insert(page.colourTable.end(), (1 << page.bands[0].format.bits) - (1 << bits), 0);
    }

    page.bands[0].isLabel = !isRamp;
}

/// The page's own, or the next wider one that fills whole bytes. A complex value is read as its magnitude.
SampleFormat sampleFormatOf(const TiffFile& file, const cv::Mat& values)
{
    const int format = file.number<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    if (format > SAMPLEFORMAT_VOID)
        return {SampleFormat::Float, 8 * static_cast<int>(values.elemSize())};
    int bits = 8;
    while (bits < file.number<uint16_t>(TIFFTAG_BITSPERSAMPLE))
        bits *= 2;
    return {format == SAMPLEFORMAT_IEEEFP ? SampleFormat::Float
            : format == SAMPLEFORMAT_INT  ? SampleFormat::Signed
                                          : SampleFormat::Unsigned,
            bits};
}

} // namespace

Bands readTiffBands(std::iostream& stream, const Path& path, TiffPage page, double maxMegapixels)
{
    page.band = -1;
    const TiffFile file(stream, path);
    const PageTags tags = goToPage(file, page, maxMegapixels);
    const int meaning = prepareColours(file), samples = file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    const int bits = file.number<uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const bool isPlain = meaning == PHOTOMETRIC_MINISBLACK || meaning == PHOTOMETRIC_RGB,
               keepsMeaning = meaning == PHOTOMETRIC_PALETTE ||
                              (bits % 8 == 0 && (meaning == PHOTOMETRIC_MINISWHITE ||
                                                 (meaning == PHOTOMETRIC_SEPARATED && samples >= 4)));
    if (!isPlain && !keepsMeaning)
    {
        Bands colours = bandsOfImage(readTiffPage(stream, path, page, maxMegapixels).pixels);
        colours.georeference = tags.georeference;
        return colours;
    }
    uint16_t extras = 0, *kinds = nullptr;
    TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    Bands all{{},
              meaning == PHOTOMETRIC_RGB && samples >= 3,
              {kinds, kinds + extras},
              tags.noData,
              tags.georeference};
    std::vector<int> numbers(samples);
    std::iota(numbers.begin(), numbers.end(), 0);
    for (const cv::Mat& values : readBands(file, page, numbers, tags.noData.value_or(0), maxMegapixels))
        all.bands.push_back(
            {upright(values, file.number<uint16_t>(TIFFTAG_ORIENTATION)), sampleFormatOf(file, values)});

    if (keepsMeaning)
        all.meaning = meaning;
    if (meaning == PHOTOMETRIC_PALETTE)
        takeColourTable(file, all);
    const int orientation = file.number<uint16_t>(TIFFTAG_ORIENTATION);
    if (const cv::Mat1b valid = maskOf(stream, path, page, tags.size, maxMegapixels); !valid.empty())
        all.valid = upright(valid, orientation);
    return all;
}

SourceFrame readTiffPage(std::iostream& stream, const Path& path, const TiffPage& page, double maxMegapixels)
{
    const TiffFile file(stream, path);
    const auto [size, georeference, noData] = goToPage(file, page, maxMegapixels);
    SourceFrame frame{{}, georeference};
    const int meaning = prepareColours(file);
    if (meaning == PHOTOMETRIC_YCBCR || meaning == PHOTOMETRIC_CIELAB)
        frame.pixels = chosenPart(convertedByLibtiff(file, size), {page.band}, path);
    cv::Mat1b missing;
    if (frame.pixels.empty())
    {
        const std::vector<cv::Mat> bands =
            readBands(file, page, bandsToRead(file, meaning, page.band), noData.value_or(0), maxMegapixels);
        missing = noData ? pixelsWithout(bands, *noData) : cv::Mat1b();
        frame.pixels =
            coloursOf(file, bands,
                      page.band < 0 || meaning == PHOTOMETRIC_MINISWHITE ? meaning : PHOTOMETRIC_MINISBLACK);
    }
    const int orientation = file.number<uint16_t>(TIFFTAG_ORIENTATION);
    const cv::Mat1b transparent =
                        georeference.isEmpty() ? cv::Mat1b() : whereTransparent(file, page, maxMegapixels),
                    valid = maskOf(stream, path, page, size, maxMegapixels);
    for (const cv::Mat1b& mask : {missing, transparent, valid.empty() ? valid : cv::Mat1b(~valid)})
        if (!mask.empty())
        {
            frame.pixels.convertTo(frame.pixels, floatDepthOf(frame.pixels));
            frame.pixels.setTo(cv::Scalar::all(NAN), mask);
        }
    frame.pixels = upright(frame.pixels, orientation);
    return frame;
}

} // namespace flowfields::io

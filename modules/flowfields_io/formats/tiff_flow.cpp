#include "tiff_flow.hpp"

#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/images/tiff/tiff_bands.hpp"

#include <cfloat>
#include <fstream>
#include <sstream>

namespace flowfields::io {
namespace {

bool holdsFlow(const TiffFile& file)
{
    return file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL) == 2 &&
           file.number<uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_IEEEFP;
}

} // namespace

std::string encodeTiffFlow(const cv::Mat2f& flow, const Georeference& georeference, const Path& path)
{
    // A classic TIFF ends at 4 GB.
    constexpr size_t kMostClassicPixels = 500'000'000;
    std::stringstream stream;
    const TiffFile file(stream, path, flow.total() > kMostClassicPixels ? "w8" : "w");
    TIFF* handle = file.get();
    const uint16_t secondBand = EXTRASAMPLE_UNSPECIFIED;
    for (const auto& [tag, value] : {std::pair(TIFFTAG_IMAGEWIDTH, flow.cols),
                                     {TIFFTAG_IMAGELENGTH, flow.rows},
                                     {TIFFTAG_SAMPLESPERPIXEL, 2},
                                     {TIFFTAG_BITSPERSAMPLE, 32},
                                     {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP},
                                     {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                                     {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                                     {TIFFTAG_ROWSPERSTRIP, 16}})
        TIFFSetField(handle, tag, value);
    TIFFSetField(handle, TIFFTAG_EXTRASAMPLES, 1, &secondBand);
    file.setGeoreference(georeference);
    // With the tags before the rows, a file that is cut short always lacks some of its rows.
    bool isWritten = TIFFCheckpointDirectory(handle);
    for (int y = 0; y < flow.rows; ++y)
        isWritten &= TIFFWriteScanline(handle, flow.row(y).clone().data, y, 0) >= 0;
    if (!isWritten || !TIFFWriteDirectory(handle))
        failToWrite(path);
    return stream.str();
}

cv::Mat2f decodeTiffFlow(std::string_view bytes, const Path& path)
{
    std::stringstream stream{std::string(bytes)};
    const TiffFile file(stream, path, "rc");
    if (!holdsFlow(file))
        throw FileError(path, "not a TIFF flow: it must have two bands of floats");
    checkFrameSize({file.number<uint32_t>(TIFFTAG_IMAGEWIDTH), file.number<uint32_t>(TIFFTAG_IMAGELENGTH)},
                   kMostMegapixels, path);
    cv::Mat flow;
    cv::merge(readBands(file, {}, {0, 1}, NAN, kMostMegapixels), flow);
    flow.convertTo(flow, CV_32F);
    if (const std::optional<double> noData = file.noData())
        flow.reshape(1).setTo(NAN, flow.reshape(1) ==
                                       static_cast<float>(std::clamp<double>(*noData, -FLT_MAX, FLT_MAX)));
    return flow;
}

bool isOtherThanTiffFlow(const Path& path)
{
    try
    {
        std::fstream stream(path.c_str(), std::ios::in | std::ios::binary);
        const TiffFile file(stream, path, "rc");
        return !holdsFlow(file) || !TIFFLastDirectory(file.get());
    }
    catch (const FileError&)
    {
        // A flow begins with its tags, so one that has lost them has no values either.
        constexpr uint64_t kLongestTags = 1024;
        return readEnds(path, 0, 0).size > kLongestTags;
    }
}

bool isWholeTiffFlow(const Path& path)
{
    try
    {
        std::fstream stream(path.c_str(), std::ios::in | std::ios::binary);
        const TiffFile file(stream, path, "rc");
        const uint32_t last = TIFFNumberOfStrips(file.get()) - 1;
        // libtiff shortens a strip that reaches beyond the end of the file, which would hide the cut. So the
        // expected size comes from the number of rows.
        const uint64_t rows =
            file.number<uint32_t>(TIFFTAG_IMAGELENGTH) - last * file.number<uint32_t>(TIFFTAG_ROWSPERSTRIP);
        return holdsFlow(file) &&
               TIFFGetStrileOffset(file.get(), last) + rows * TIFFScanlineSize64(file.get()) == file.length();
    }
    catch (const FileError&)
    {
        return false;
    }
}

} // namespace flowfields::io

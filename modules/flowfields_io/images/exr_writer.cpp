#include "exr_writer.hpp"

#include "exr_headers.hpp"

#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfStdIO.h>

namespace flowfields::io {
namespace {

/// Without channels, and without what describes how the earlier pixels were stored.
Imf::Header headerLike(Imf::Header header, cv::Size size, Imf::Compression compression)
{
    const Imath::V2i corner = header.displayWindow().min;
    header.dataWindow() =
        header.displayWindow() = {corner, corner + Imath::V2i(size.width - 1, size.height - 1)};
    header.channels() = {};
    header.compression() = compression;
    header.lineOrder() = Imf::INCREASING_Y;
    for (const char* name : {"tiles", "chunkCount", "preview", "dwaCompressionLevel"})
        header.erase(name);
    header.setType(Imf::SCANLINEIMAGE);
    return header;
}

cv::Mat storedValuesOf(const Band& band, Imf::PixelType type)
{
    cv::Mat values;
    if (type != Imf::UINT)
    {
        band.values.convertTo(values, type == Imf::HALF ? CV_16F : CV_32F);
        return values;
    }
    // OpenCV's whole numbers of 32 bits have a sign.
    values = band.values.clone();
    cv::subtract(values, 0x1p32, values, values >= 0x1p31);
    values.convertTo(values, CV_32S);
    return values;
}

} // namespace

std::string encodeExr(const Bands& image)
{
    const cv::Size size = image.bands.at(0).values.size();
    std::vector<Imf::Header> headers =
        image.exrHeaders ? image.exrHeaders->parts : std::vector<Imf::Header>(1);
    // ZIP would take several times as long as a flow does, and save little of its floats.
    for (Imf::Header& header : headers)
        header = headerLike(header, size, image.exrHeaders ? Imf::ZIP_COMPRESSION : Imf::RLE_COMPRESSION);
    std::vector<Imf::FrameBuffer> slices(headers.size());
    std::vector<cv::Mat> stored;
    for (const Band& band : image.bands)
    {
        const Imf::PixelType type = band.format.kind != SampleFormat::Float ? Imf::UINT
                                    : band.format.bits == 16                ? Imf::HALF
                                                                            : Imf::FLOAT;
        const cv::Mat& values = stored.emplace_back(storedValuesOf(band, type));
        headers[band.part].channels().insert(band.name, Imf::Channel(type));
        slices[band.part].insert(band.name,
                                 Imf::Slice::Make(type, values.data, headers[band.part].dataWindow(),
                                                  values.elemSize(), values.step));
    }
    Imf::StdOSStream stream;
    try
    {
        // OpenEXR completes the file when this object is destroyed.
        Imf::MultiPartOutputFile file(stream, headers.data(), static_cast<int>(headers.size()), false, 0);
        for (int part = 0; part < file.parts(); ++part)
        {
            Imf::OutputPart output(file, part);
            output.setFrameBuffer(slices[part]);
            output.writePixels(size.height);
        }
    }
    catch (const Iex::BaseExc&)
    {
        throwIfMemoryRanOut();
        throw;
    }
    return stream.str();
}

std::string encodeExrFlow(const cv::Mat2f& flow)
{
    const SampleFormat floats{SampleFormat::Float, 32};
    cv::Mat parts[2];
    cv::split(flow, parts);
    return encodeExr(
        {{{parts[0], floats, "R"}, {parts[1], floats, "G"}, {cv::Mat1f(flow.size(), 0.f), floats, "B"}}});
}

} // namespace flowfields::io

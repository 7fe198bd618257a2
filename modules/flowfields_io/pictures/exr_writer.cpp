#include "exr_writer.hpp"

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>

namespace tools {

std::string encodeExr(const std::vector<Band>& bands)
{
    const cv::Size size = bands.at(0).values.size();
    Imf::Header header(size.width, size.height);
    Imf::FrameBuffer slices;
    std::vector<cv::Mat> stored;
    for (const Band& band : bands)
    {
        const Imf::PixelType type = band.values.depth() == CV_32S ? Imf::UINT
                                    : band.format.bits == 16      ? Imf::HALF
                                                                  : Imf::FLOAT;
        cv::Mat& values = stored.emplace_back(band.values);
        if (type == Imf::HALF)
            band.values.convertTo(values, CV_16F);
        header.channels().insert(band.name, Imf::Channel(type));
        slices.insert(band.name, Imf::Slice::Make(type, values.data, header.dataWindow(), values.elemSize(),
                                                  values.step));
    }
    Imf::StdOSStream stream;
    {
        // OpenEXR completes the file when this object is destroyed.
        Imf::OutputFile file(stream, header, 0);
        file.setFrameBuffer(slices);
        file.writePixels(size.height);
    }
    return stream.str();
}

std::string encodeExrFlow(const cv::Mat2f& flow)
{
    const SampleFormat floats{SampleFormat::Float, 32};
    cv::Mat parts[2];
    cv::split(flow, parts);
    return encodeExr(
        {{parts[0], floats, "R"}, {parts[1], floats, "G"}, {cv::Mat1f(flow.size(), 0.f), floats, "B"}});
}

} // namespace tools

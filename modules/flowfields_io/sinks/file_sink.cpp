#include "file_sink.hpp"

#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/formats/st_map.hpp"
#include "flowfields_io/images/exr_writer.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/images/tiff/tiff_writer.hpp"
#include "flowfields_io/views/flow_view.hpp"

#include <algorithm>
#include <sstream>

namespace flowfields::io {
namespace {

/// An aligned frame's format follows its source's, so any of the three counts.
bool hasAlignedFrame(const Path& folder, const std::string& name)
{
    try
    {
        // A page's tags come after its pixels.
        return isWholeFile(folder / Path(name + ".png")) || isWholeFile(folder / Path(name + ".exr")) ||
               !listTiffPages(folder / Path(name + ".tif")).pages.empty();
    }
    catch (const FileError&)
    {
        return false;
    }
}

/// A file that keeps all of the frame: EXR for an EXR, TIFF for a TIFF or for floats, and else PNG.
Contents encodeAlignedFrame(const WholeFrame& frame, const Path& folder, const Source& source, int number)
{
    const auto pathWith = [&](const char* extension) {
        return folder / Path(source.nameOf(number) + extension);
    };
    const Band& first = frame[0].bands[0];
    if (!first.name.empty())
        return {{pathWith(".exr"), encodeExr(frame[0])}};
    if (first.format.kind == SampleFormat::Unsigned &&
        (source.isVideo() || !isTiff(readEnds(source.fileOf(number), 4, 0).head)))
        return {{pathWith(".png"), encodeImage(imageOfBands(frame[0]), pathWith(".png"))}};
    std::stringstream stream;
    TiffWriter writer(stream, pathWith(".tif"), 1, frame);
    for (const Bands& page : frame)
        writer.addPage(page);
    return {{pathWith(".tif"), stream.str()}};
}

} // namespace

bool FileSink::lacks(const std::string& name) const
{
    return options.isOfTwoImages || !hasWholeFile(options, content, name);
}

Contents FileSink::encoded(const Result& result, const cv::Mat& flow, const cv::Mat& confidence) const
{
    const Path path = options.fileOf(content, result.name);
    if (flow.empty())
        return {};
    if (options.format == "stmap" && extensionOf(path) == ".exr")
        return {{path, encodeStMap(flow, options.followsReference() ? confidence : cv::Mat())}};
    return encodeFlow(flow, path, extensionOf(path) == ".jpg" ? options.bound : 0, result.georeference);
}

Contents FileSink::filesOf(const Result& result) const
{
    const Path path = options.fileOf(content, result.name);
    const cv::Mat& confidence =
        content == Content::Confidence ? result.confidence : result.backwardConfidence;
    if (content == Content::Flow)
        return encoded(result, result.flow, result.confidence);
    if (content == Content::Backward)
        return encoded(result, result.backward, result.backwardConfidence);
    if ((content == Content::Confidence || content == Content::BackwardConfidence) && !confidence.empty())
        return {{path, encodeImage(confidenceImage(confidence), path)}};
    if (content == Content::Aligned && !result.aligned.empty())
        return encodeAlignedFrame(result.aligned, options.folders.at(content), source, result.number);
    if (content == Content::Matches && result.matches)
        return {{path, encodeMatches(result.matches->first, result.matches->second)}};
    if (content == Content::View && !result.flow.empty())
        return {{path, encodeImage(colourFlow(result.flow, typicalLongestFlow(result.flow)), path)}};
    return {};
}

bool hasWholeFile(const RunOptions& options, Content content, const std::string& name)
{
    if (content == Content::Aligned)
        return hasAlignedFrame(options.folders.at(content), name);
    const std::vector<Path> files = filesOfFlow(options.fileOf(content, name));
    return std::all_of(files.begin(), files.end(), isWholeFile);
}

cv::Mat2f storedFlow(const RunOptions& options, const std::string& name)
{
    const cv::Mat2f values = readFlow(options.fileOf(Content::Flow, name), options.bound);
    return options.format == "stmap" ? flowOfStMap(values) : values;
}

} // namespace flowfields::io

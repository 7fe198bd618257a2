#include "flow_files.hpp"

#include "flow_formats.hpp"
#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/files/usage_error.hpp"
#include "flowfields_io/images/exr.hpp"
#include "flowfields_io/images/exr_writer.hpp"
#include "flowfields_io/images/images.hpp"
#include "tiff_flow.hpp"

#include <opencv2/imgcodecs.hpp>

namespace flowfields::io {
namespace {

std::string formatExtensionOf(const Path& path)
{
    return extensionOf(path) == ".tiff" ? ".tif" : extensionOf(path);
}

/// Flow beyond the bound is clipped, and unknown flow becomes none.
Contents encodeJpegPair(const cv::Mat2f& flow, const Path& path, double bound)
{
    Contents contents;
    for (const Path& file : filesOfFlow(path))
    {
        cv::Mat part;
        cv::extractChannel(flow, part, static_cast<int>(contents.size()));
        cv::patchNaNs(part, 0);
        cv::Mat(cv::min(cv::max(part, -bound), bound)).convertTo(part, CV_8U, 127.5 / bound, 127.5);
        contents.emplace_back(file, encodeImage(part, file));
    }
    return contents;
}

cv::Mat2f readJpegPair(const Path& path, double bound)
{
    const std::vector<Path> files = filesOfFlow(path);
    std::vector<cv::Mat> parts(2);
    for (int i = 0; i < 2; ++i)
    {
        cv::extractChannel(decodeImage(readFile(files[i]), files[i]), parts[i], 0);
        parts[i].convertTo(parts[i], CV_32F, bound / 127.5, -bound);
    }
    unifyFrames(parts[0], parts[1], files[0].string(), files[1].string());
    cv::Mat2f flow;
    cv::merge(parts, flow);
    return flow;
}

/// The header ends with a table of the places of the blocks of rows. Each block starts with its row and its
/// length.
bool isWholeExr(const Path& path)
{
    constexpr size_t kLongestTable = 1 << 16;
    const FileEnds ends = readEnds(path, kLongestTable, 0);
    const auto number = [&](uint64_t at, size_t length) {
        return numberAt(ends.head, at, length, ByteOrder::Little);
    };
    // An attribute is a name, a type, a length and a value.
    size_t at = 8;
    while (number(at, 1) != 0)
    {
        for (int text = 0; text < 2; ++text)
            at = std::min(ends.head.find('\0', at), ends.head.size()) + 1;
        at += 4 + number(at, 4);
    }
    const uint64_t firstBlock = number(at + 1, 8), lastBlock = number(firstBlock - 8, 8);
    if (!startsWith(ends.head, "v/1\x01") || lastBlock == 0 || lastBlock >= ends.size)
        return false;
    const std::string block = readEnds(path, 0, ends.size - lastBlock).tail;
    return 8 + numberAt(block, 4, 4, ByteOrder::Little) == block.size();
}

} // namespace

std::vector<std::string> flowFormats()
{
    return {"flo", "png", "npy", "exr", "tif", "jpg"};
}

void checkFlowName(const Path& path, double bound)
{
    const std::string extension = formatExtensionOf(path);
    const std::vector<std::string> known = flowFormats();
    if (extension.empty() || std::find(known.begin(), known.end(), extension.substr(1)) == known.end() ||
        (extension == ".jpg" && bound == 0))
        throw UsageError(
            path.string() +
            ": unknown flow format: use .flo, .png (KITTI), .npy, .exr, .tif, or .jpg with a bound");
    if (extension != ".jpg" && bound != 0)
        throw UsageError("a bound is for the format jpg alone: leave it out");
    if (!(bound >= 0 && bound < 1e9))
        throw UsageError(
            cv::format("the bound is %g: use the longest flow to keep, such as 20 pixels", bound));
}

std::vector<Path> filesOfFlow(const Path& path)
{
    if (extensionOf(path) != ".jpg")
        return {path};
    return {path.parent_path() / Path("flow_x_" + path.filename().string()),
            path.parent_path() / Path("flow_y_" + path.filename().string())};
}

Contents encodeFlow(const cv::Mat2f& flow, const Path& path, double bound, const Georeference& georeference)
{
    checkFlowName(path, bound);
    const std::string extension = formatExtensionOf(path);
    if (extension == ".jpg")
        return encodeJpegPair(flow, path, bound);
    if (flow.isContinuous() && (extension == ".flo" || extension == ".npy"))
        return {{path,
                 (extension == ".flo" ? floHeader : npyHeader)(flow.size()),
                 {flow.ptr<char>(), flow.total() * flow.elemSize()}}};
    Contents contents;
    contents.emplace_back(path, extension == ".png"   ? encodeKittiPng(flow, path)
                                : extension == ".exr" ? encodeExrFlow(flow)
                                : extension == ".tif" ? encodeTiffFlow(flow, georeference, path)
                                : extension == ".npy" ? encodeNpy(flow)
                                                      : encodeFlo(flow));
    return contents;
}

void writeFlowToStandardOutput(const cv::Mat2f& flow, const std::string& format)
{
    for (const FileContent& file : encodeFlow(flow, "flow." + format))
    {
        writeToStandardOutput(file.bytes);
        writeToStandardOutput(file.values);
    }
}

cv::Mat2f readFlow(const Path& path, double bound)
{
    checkFlowName(path, bound);
    const std::string extension = extensionOf(path);
    if (extension == ".jpg")
        return readJpegPair(path, bound);
    if (extension == ".exr")
        return decodeExrFlow(readFile(path), path, kMostMegapixels);
    const auto decode = extension == ".png"                 ? decodeKittiPng
                        : formatExtensionOf(path) == ".tif" ? decodeTiffFlow
                        : extension == ".npy"               ? decodeNpy
                                                            : decodeFlo;
    return decode(readFile(path), path);
}

bool isWholeFile(const Path& path)
{
    const std::string extension = extensionOf(path);
    if (extension == ".exr")
        return isWholeExr(path);
    if (extension == ".tif")
        return isWholeTiffFlow(path);
    const FileEnds ends = readEnds(path, 128, 8);
    if (extension == ".png")
        return startsWith(ends.head, "\x89PNG") && ends.tail == "IEND\xAE\x42\x60\x82";
    if (extension == ".jpg")
        return startsWith(ends.head, "\xFF\xD8") && endsWith(ends.tail, "\xFF\xD9");
    return ends.size > 0 && statedFlowLength(ends.head) == ends.size;
}

} // namespace flowfields::io

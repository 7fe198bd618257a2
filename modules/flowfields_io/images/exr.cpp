#include "exr.hpp"

#include "exr_headers.hpp"
#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/files/usage_error.hpp"
#include "image_size.hpp"

#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>

#include <cerrno>
#include <fstream>
#include <map>
#include <sstream>

namespace flowfields::io {
namespace {

class ExrStream : public Imf::IStream
{
public:
    explicit ExrStream(std::istream& stream_) : Imf::IStream(""), stream(stream_) {}

    bool read(char bytes[], int count) override
    {
        if (!stream.read(bytes, count))
            throw Iex::InputExc("the file ends");
        return true;
    }
    uint64_t tellg() override { return stream.tellg(); }
    void seekg(uint64_t at) override
    {
        stream.clear();
        stream.seekg(static_cast<std::streamoff>(at));
    }
    void clear() override { stream.clear(); }

private:
    std::istream& stream;
};

std::string lowered(std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return text;
}

struct ExrLayer
{
    int part = 0;
    std::string name;
    /// The full names of its channels: red, green and blue, then any others, and alpha last.
    std::vector<std::string> channels;
    /// How many of them show the image: 3 or 1. It is 0 if their meaning is unknown.
    int colours = 0;
};

/// 0 to 2 for red, green and blue, 3 for luminance, 4 for the unknown and 5 for alpha.
int rankOf(const std::string& channel)
{
    const std::map<std::string, int> ranks = {{"r", 0},    {"red", 0}, {"g", 1}, {"green", 1}, {"b", 2},
                                              {"blue", 2}, {"y", 3},   {"a", 5}, {"alpha", 5}};
    const auto found = ranks.find(lowered(channel.substr(channel.rfind('.') + 1)));
    return found == ranks.end() ? 4 : found->second;
}

void arrange(ExrLayer& layer)
{
    std::vector<std::string>& names = layer.channels;
    const auto count = [&](int rank) {
        return std::count_if(names.begin(), names.end(),
                             [&](const std::string& name) { return rankOf(name) == rank; });
    };
    // Beside X, a Y is no luminance.
    const bool isVector = std::any_of(names.begin(), names.end(), [](const std::string& name) {
        return lowered(name) == "x" || endsWith(lowered(name), ".x");
    });
    const auto placeOf = [&](const std::string& name) {
        return isVector && rankOf(name) == 3 ? 4 : rankOf(name);
    };
    std::stable_sort(names.begin(), names.end(),
                     [&](const std::string& a, const std::string& b) { return placeOf(a) < placeOf(b); });
    layer.colours = count(0) && count(1) && count(2) ? 3 : placeOf(names[0]) == 3 ? 1 : 0;
}

std::vector<ExrLayer> layersOf(const Imf::MultiPartInputFile& file)
{
    std::vector<ExrLayer> layers;
    for (int part = 0; part < file.parts(); ++part)
    {
        const Imf::Header& header = file.header(part);
        if (header.hasType() && Imf::isDeepData(header.type()))
            continue;
        std::map<std::string, std::vector<std::string>> byPrefix;
        for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel)
            if (const std::string name = channel.name();
                channel.channel().xSampling == 1 && channel.channel().ySampling == 1)
                byPrefix[name.substr(0, name.find('.') == std::string::npos ? 0 : name.rfind('.'))].push_back(
                    name);
        for (const auto& [prefix, channels] : byPrefix)
            arrange(layers.emplace_back(
                ExrLayer{part, prefix.empty() && header.hasName() ? header.name() : prefix, channels}));
    }
    return layers;
}

/// Whether renderers give this name to the finished image.
bool isMain(const ExrLayer& layer)
{
    const std::string name = lowered(layer.name.substr(layer.name.rfind('.') + 1));
    return name.empty() || name == "combined" || name == "beauty" || name == "rgba" || name == "rgb" ||
           name == "main";
}

ExrLayer chosenLayer(const std::vector<ExrLayer>& layers, const std::string& wanted, const Path& path)
{
    if (layers.empty())
        throw FileError(path, "it holds only deep or subsampled data: flatten it first");
    const std::function<bool(const ExrLayer&)> byName[] = {
        [&](const ExrLayer& layer) { return layer.name == wanted; },
        [&](const ExrLayer& layer) { return endsWith(layer.name, "." + wanted); },
        [&](const ExrLayer& layer) { return isMain(layer) && startsWith(layer.name, wanted + "."); }};
    const std::function<bool(const ExrLayer&)> byKind[] = {
        [](const ExrLayer& layer) {
            return layer.colours > 0 && layer.part == 0 && layer.channels[0].find('.') == std::string::npos;
        },
        [](const ExrLayer& layer) { return layer.colours > 0 && isMain(layer); },
        [&](const ExrLayer& layer) { return layer.colours > 0 || layers.size() == 1; }};
    for (const auto& fits : wanted.empty() ? byKind : byName)
        if (std::count_if(layers.begin(), layers.end(), fits) == 1)
            return *std::find_if(layers.begin(), layers.end(), fits);
    std::vector<std::string> names;
    for (const ExrLayer& layer : layers)
        if (!layer.name.empty())
            names.push_back(layer.name);
    const std::string problem =
        wanted.empty() ? "it has no main colours" : "it has no one layer '" + wanted + "'";
    throw FileError(path, problem + (names.empty() ? ": leave out --layer"
                                                   : ": choose with --layer among " + listed(names)));
}

using Window = cv::Rect_<int64_t>;

Window rectangleOf(const Imath::Box2i& box)
{
    return {box.min.x, box.min.y, int64_t(box.max.x) - box.min.x + 1, int64_t(box.max.y) - box.min.y + 1};
}

/// The display window of some channels of a part, as floats. Whole numbers may also be read as CV_32S.
cv::Mat readChannels(Imf::MultiPartInputFile& file, int part, const std::vector<std::string>& names,
                     const Path& path, double maxMegapixels, int depth = CV_32F)
{
    const Imf::Header& header = file.header(part);
    const Window shown = rectangleOf(header.displayWindow()), stored = rectangleOf(header.dataWindow()),
                 both = shown & stored;
    checkFrameSize(shown.size(), maxMegapixels, path);
    // A render may reach beyond the frame, but not by many times.
    checkFrameSize(stored.size(), 4 * maxMegapixels, path);
    const int type = CV_MAKETYPE(depth, static_cast<int>(names.size()));
    if (both.empty())
        return cv::Mat::zeros(cv::Size(shown.size()), type);
    cv::Mat rows(static_cast<int>(both.height), static_cast<int>(stored.width), type);
    const cv::Point corner(static_cast<int>(stored.x), static_cast<int>(both.y));
    Imf::FrameBuffer slices;
    for (size_t i = 0; i < names.size(); ++i)
        slices.insert(names[i],
                      Imf::Slice::Make(depth == CV_32S ? Imf::UINT : Imf::FLOAT,
                                       rows.data + i * rows.elemSize1(), Imath::V2i(corner.x, corner.y),
                                       rows.cols, rows.rows, rows.elemSize(), rows.step));
    Imf::InputPart input(file, part);
    input.setFrameBuffer(slices);
    input.readPixels(corner.y, corner.y + rows.rows - 1);
    cv::Mat image = cv::Mat::zeros(cv::Size(shown.size()), type);
    rows(cv::Rect(both - cv::Point2l(corner))).copyTo(image(cv::Rect(both - shown.tl())));
    return image;
}

/// Renderers also store the numbers of objects as floats, under names such as these.
bool holdsLabels(const ExrLayer& layer, const std::string& channel)
{
    const std::string name = "." + lowered(layer.name + "." + channel) + ".";
    const auto words = {"crypto",    ".id.",        "_id.",           ".indexob.",       ".indexma.",
                        "objectid.", "materialid.", ".object index.", ".material index."};
    return std::any_of(words.begin(), words.end(),
                       [&](const char* word) { return name.find(word) != std::string::npos; });
}

std::vector<Band> bandsOfLayer(Imf::MultiPartInputFile& file, const ExrLayer& layer, const Path& path,
                               double maxMegapixels)
{
    const cv::Mat floats = readChannels(file, layer.part, layer.channels, path, maxMegapixels);
    std::vector<Band> bands;
    for (const std::string& name : layer.channels)
    {
        const Imf::PixelType type = file.header(layer.part).channels()[name].type;
        cv::Mat values;
        if (type == Imf::UINT)
        {
            // OpenCV's whole numbers of 32 bits have a sign.
            readChannels(file, layer.part, {name}, path, maxMegapixels, CV_32S).convertTo(values, CV_64F);
            cv::add(values, 0x1p32, values, values < 0);
        }
        else
            cv::extractChannel(floats, values, static_cast<int>(bands.size()));
        bands.push_back(
            {values,
             {type == Imf::UINT ? SampleFormat::Unsigned : SampleFormat::Float, type == Imf::HALF ? 16 : 32},
             name,
             layer.part,
             type == Imf::UINT || holdsLabels(layer, name)});
    }
    return bands;
}

/// Throws if a part holds what cannot be written again.
std::shared_ptr<ExrHeaders> headersOf(const Imf::MultiPartInputFile& file, const Path& path)
{
    auto headers = std::make_shared<ExrHeaders>();
    for (int part = 0; part < file.parts(); ++part)
    {
        const Imf::Header& header = headers->parts.emplace_back(file.header(part));
        for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel)
            if (const bool isDeep = header.hasType() && Imf::isDeepData(header.type());
                isDeep || channel.channel().xSampling != 1 || channel.channel().ySampling != 1)
                throw FileError(path, cv::format("its channel %s is %s, so it cannot be aligned: save the "
                                                 "frames without it, or as flat RGB",
                                                 channel.name(), isDeep ? "deep" : "subsampled"));
    }
    return headers;
}

/// Calls `read(file)`, and puts OpenEXR's errors into plain words.
template <typename Read>
auto withExrFile(std::istream& stream, const Path& path, const Read& read)
{
    errno = 0;
    try
    {
        ExrStream source(stream);
        Imf::MultiPartInputFile file(source, 0, false);
        return read(file);
    }
    catch (const Iex::BaseExc&)
    {
        throwIfMemoryRanOut();
        throw FileError(
            path, "the EXR file is damaged, or has a compression that is newer than this build's OpenEXR");
    }
}

} // namespace

bool isExr(std::string_view firstBytes)
{
    return startsWith(firstBytes, "v/1\x01");
}

cv::Mat readExrFrame(std::istream& stream, const Path& path, const ImageChoice& choice, double maxMegapixels)
{
    cv::Mat image = withExrFile(stream, path, [&](Imf::MultiPartInputFile& file) {
        const ExrLayer layer = chosenLayer(layersOf(file), choice.layer, path);
        const std::vector<std::string>& all = layer.channels;
        checkChannel(choice.channel, static_cast<int>(all.size()), path);
        const bool isColour =
            choice.channel < 0 &&
            (layer.colours == 3 || (layer.colours == 0 && all.size() >= 3 && rankOf(all[2]) < 5));
        return readChannels(file, layer.part,
                            isColour ? std::vector{all[2], all[1], all[0]}
                                     : std::vector{all[std::max(choice.channel, 0)]},
                            path, maxMegapixels);
    });
    // A highlight overflows half floats at 65504.
    cv::Mat1f values = image.reshape(1);
    float largest = 0;
    for (const float value : values)
        largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    for (float& value : values)
        value = std::isinf(value) ? std::copysign(largest, value) : value;
    return image;
}

Bands readExrBands(std::istream& stream, const Path& path, double maxMegapixels)
{
    return withExrFile(stream, path, [&](Imf::MultiPartInputFile& file) {
        std::vector<ExrLayer> layers = layersOf(file);
        std::stable_partition(layers.begin(), layers.end(),
                              [](const ExrLayer& layer) { return layer.colours == 3 && isMain(layer); });
        Bands read{{}, !layers.empty() && layers[0].colours == 3};
        read.exrHeaders = headersOf(file, path);
        for (const ExrLayer& layer : layers)
            for (Band& band : bandsOfLayer(file, layer, path, maxMegapixels))
                read.bands.push_back(std::move(band));
        return read;
    });
}

double pixelAspectOfExr(const Path& path)
{
    if (!isExr(readEnds(path, 4, 0).head))
        return 1;
    std::ifstream stream(path.c_str(), std::ios::binary);
    return withExrFile(stream, path,
                       [](Imf::MultiPartInputFile& file) { return file.header(0).pixelAspectRatio(); });
}

cv::Mat2f decodeExrFlow(std::string_view bytes, const Path& path, double maxMegapixels)
{
    if (!isExr(bytes))
        throw FileError(path, "not an OpenEXR file");
    std::istringstream stream{std::string(bytes)};
    return withExrFile(stream, path, [&](Imf::MultiPartInputFile& file) {
        if (const Imf::ChannelList& channels = file.header(0).channels();
            !channels.findChannel("R") || !channels.findChannel("G"))
            throw FileError(path, "not an OpenEXR flow: it must have floats in R and G");
        return readChannels(file, 0, {"R", "G"}, path, maxMegapixels);
    });
}

} // namespace flowfields::io

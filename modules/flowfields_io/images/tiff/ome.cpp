#include "ome.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "tiff_file.hpp"
#include "tiff_pages.hpp"

#include <pugixml.hpp>

#include <fstream>
#include <set>
#include <sstream>

namespace flowfields::io {
namespace {

/// The elements of a name among a node's children, in any namespace.
std::vector<pugi::xml_node> childrenOf(pugi::xml_node parent, std::string_view name)
{
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent.children())
        if (const std::string_view own = child.name(); own.substr(own.find(':') + 1) == name)
            found.push_back(child);
    return found;
}

pugi::xml_node childOf(pugi::xml_node parent, std::string_view name)
{
    const std::vector<pugi::xml_node> found = childrenOf(parent, name);
    return found.empty() ? pugi::xml_node() : found[0];
}

int64_t numberOf(pugi::xml_node node, const std::string& name, int64_t fallback)
{
    return std::clamp<int64_t>(node.attribute(name.c_str()).as_llong(fallback), 0, kLargestAxis);
}

/// The files of a stack.
class FileSet
{
public:
    FileSet(const std::vector<pugi::xml_node>& images, std::string ownUuid_, std::string ownName_)
        : ownUuid(std::move(ownUuid_)), ownName(std::move(ownName_))
    {
        for (const pugi::xml_node image : images)
            for (const pugi::xml_node data : childrenOf(childOf(image, "Pixels"), "TiffData"))
                if (const pugi::xml_node file = childOf(data, "UUID"))
                {
                    names.insert(std::string(file.child_value()) + file.attribute("FileName").value());
                    knowsUuid |= !ownUuid.empty() && ownUuid == file.child_value();
                }
    }

    bool isSpread() const { return names.size() > 1; }

    /// If all pages lie in one file, that is this one under any name.
    bool holds(pugi::xml_node data) const
    {
        const pugi::xml_node file = childOf(data, "UUID");
        return !file || (knowsUuid ? ownUuid == file.child_value()
                                   : ownName == file.attribute("FileName").value() ||
                                         (!isSpread() && ownUuid.empty()));
    }

private:
    const std::string ownUuid, ownName;
    std::set<std::string> names;
    bool knowsUuid = false;
};

class PageLister
{
public:
    PageLister(const FileSet& files_, int samples_, StackLayout& layout_)
        : files(files_), samples(samples_), layout(layout_)
    {
    }

    void addImage(pugi::xml_node pixels, int64_t position)
    {
        std::string letters = pixels.attribute("DimensionOrder").as_string("XYZCT");
        if (const std::string known = "XYZCT";
            letters.size() != 5 ||
            !std::is_permutation(letters.begin() + 2, letters.end(), known.begin() + 2))
        {
            layout.objection =
                "its OME description has the DimensionOrder '" + letters + "', which is unknown";
            return;
        }
        letters.erase(0, 2);
        Axes axes;
        for (const char letter : letters)
            axes.push_back(
                {letter == 'C'   ? &PageCoordinates::channel
                 : letter == 'Z' ? &PageCoordinates::plane
                                 : &PageCoordinates::time,
                 std::max<int64_t>(
                     numberOf(pixels, std::string("Size") + letter, 1) / (letter == 'C' ? samples : 1), 1)});
        std::vector<pugi::xml_node> runs = childrenOf(pixels, "TiffData");
        runs.resize(std::max<size_t>(runs.size(), 1));
        for (const pugi::xml_node run : runs)
            if (files.holds(run))
                addRun(run, letters, axes, position);
    }

private:
    void addRun(pugi::xml_node run, const std::string& letters, const Axes& axes, int64_t position)
    {
        int64_t index = 0, planes = 1;
        for (size_t i = 0; i < axes.size(); ++i)
        {
            index =
                std::min(index + planes * numberOf(run, std::string("First") + letters[i], 0), kLargestAxis);
            planes = std::min(planes * axes[i].size, kLargestAxis);
        }
        if (files.isSpread())
        {
            layout.allChannels = axes[letters.find('C')].size;
            layout.allTimes = axes[letters.find('T')].size;
        }
        const int64_t first = numberOf(run, "IFD", nextPage),
                      pages = static_cast<int64_t>(layout.pages.size()),
                      stated = numberOf(run, "PlaneCount",
                                        numberOf(run, "NumPlanes", run.attribute("IFD") ? 1 : 0)),
                      count = stated > 0 ? stated : planes - index;
        if (stated > 0 || !files.isSpread())
            layout.statedPages = std::max(layout.statedPages, first + count);
        // No sound file lists a page twice.
        for (nextPage = first; nextPage < std::min(first + count, pages) && listed++ < 2 * pages; ++nextPage)
            layout.pages[nextPage].emplace(coordinatesAt(index + nextPage - first, axes)).position = position;
    }

    const FileSet& files;
    const int samples;
    StackLayout& layout;
    int64_t nextPage = 0, listed = 0;
};

/// In ImageJ's form, which is what an aligned stack has.
Calibration calibrationOf(pugi::xml_node pixels)
{
    const auto positive = [&](const char* name) {
        std::istringstream digits(pixels.attribute(name).value());
        digits.imbue(std::locale::classic());
        double value = 0;
        return digits >> value && value > 1e-30 && value < 1e30 ? value : 0;
    };
    const auto unitOf = [&](const char* name, const char* fallback) {
        const std::string unit = pixels.attribute(name).as_string(fallback);
        return unit == "\xC2\xB5m" ? "micron" : unit == "\xC2\xB5s" ? "usec" : unit == "s" ? "sec" : unit;
    };
    Calibration calibration;
    if (const double x = positive("PhysicalSizeX"), y = positive("PhysicalSizeY"); x > 0)
    {
        const std::string unit = unitOf("PhysicalSizeXUnit", "micron"),
                          other = unitOf("PhysicalSizeYUnit", "micron");
        calibration = {cv::Vec2d(1 / x, 1 / (y > 0 ? y : x)), RESUNIT_NONE};
        calibration.add("unit", unit);
        if (y > 0 && other != unit)
            calibration.add("yunit", other);
    }
    if (const double interval = positive("TimeIncrement"); interval > 0)
    {
        calibration.add("finterval", interval);
        calibration.add("tunit", unitOf("TimeIncrementUnit", "sec"));
    }
    return calibration;
}

/// The description in a companion file, or in the first page of another TIFF. Empty if it cannot be read.
std::string descriptionIn(const Path& path)
{
    if (std::error_code error; !is_regular_file(path, error))
        return "";
    if (!isTiff(readEnds(path, 4, 0).head))
        return readFile(path);
    std::fstream stream(path.c_str(), std::ios::in | std::ios::binary);
    return TiffFile(stream, path, "rcO").text(TIFFTAG_IMAGEDESCRIPTION);
}

/// The root element. It is null if the text is no XML.
pugi::xml_node parse(const std::string& text, pugi::xml_document& document)
{
    const pugi::xml_parse_result result =
        document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata);
    if (result.status == pugi::status_out_of_memory)
        throw std::bad_alloc();
    return result ? document.document_element() : pugi::xml_node();
}

} // namespace

bool isOme(const std::string& description)
{
    const auto mentions = [&](const char* word) { return description.find(word) != std::string::npos; };
    return mentions("<") && ((mentions("Pixels") && mentions("SizeC")) || mentions("BinaryOnly"));
}

StackLayout layoutOfOme(const StackHeader& header, int pages)
{
    StackLayout layout{std::vector<std::optional<PageCoordinates>>(pages)};
    pugi::xml_document document;
    pugi::xml_node root = parse(header.description.substr(header.description.find('<')), document);
    const std::string uuid = root.attribute("UUID").value(),
                      companion = childOf(root, "BinaryOnly").attribute("MetadataFile").value();
    if (!companion.empty() &&
        !(root = parse(descriptionIn(header.path.parent_path() / Path(companion).filename()), document)))
        layout.objection =
            "its OME description is in " + companion + ", which cannot be read: put that file beside it";
    else if (!root)
        layout.objection = "its OME description is not well-formed XML: save the stack again";

    const std::vector<pugi::xml_node> images = childrenOf(root, "Image");
    const FileSet files(images, uuid, header.path.filename().string());
    PageLister lister(files, header.samples, layout);
    for (size_t position = 0; position < images.size(); ++position)
        if (const pugi::xml_node pixels = childOf(images[position], "Pixels"))
        {
            lister.addImage(pixels, static_cast<int64_t>(position));
            layout.calibration = position == 0 ? calibrationOf(pixels) : layout.calibration;
        }
    const pugi::xml_node folded = root.find_node([](pugi::xml_node node) {
        const std::string_view name = node.name();
        return endsWith(name, "ModuloAlongT") || endsWith(name, "ModuloAlongZ");
    });
    if (folded)
        layout.objection = cv::format(
            "by its %s, its pages also count '%s': save the times of one of those as a stack of their own",
            folded.name(), folded.attribute("Type").value());
    if (layout.objection.empty() && std::none_of(layout.pages.begin(), layout.pages.end(),
                                                 [](const auto& page) { return page.has_value(); }))
        layout.objection =
            "its OME description lists none of its pages: give the file the name that it was saved under";
    // The first page still serves as an image.
    for (int page = 0; page < pages && !layout.objection.empty(); ++page)
        layout.pages[page] = PageCoordinates{page};
    return layout;
}

} // namespace flowfields::io

#include "written_files.hpp"

#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/images/tiff/tiff_pages.hpp"

#include <algorithm>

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

} // namespace

bool hasWholeFile(const SequenceOptions& options, Content content, const std::string& name)
{
    if (content == Content::Aligned)
        return hasAlignedFrame(options.folders.at(content), name);
    const std::vector<Path> files = filesOfFlow(options.fileOf(content, name));
    return std::all_of(files.begin(), files.end(), isWholeFile);
}

bool isMissing(const FrameIndex& source, const SequenceOptions& options, int pair)
{
    return options.writesStandardOutput || options.drawsFlowsAsTheyCome() ||
           !std::all_of(options.folders.begin(), options.folders.end(), [&](const auto& folder) {
               return hasWholeFile(options, folder.first, source.nameOf(pair));
           });
}

} // namespace flowfields::io

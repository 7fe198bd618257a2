#include "output_guard.hpp"

#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_recognition.hpp"
#include "flowfields_io/formats/track_table.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/sinks/flow_video.hpp"

namespace flowfields::io {
namespace {

std::vector<Path> filesOf(const Output& output)
{
    return output.path.empty()           ? std::vector<Path>()
           : output.kind == Output::Flow ? filesOfFlow(output.path)
                                         : std::vector{output.path};
}

[[noreturn]] void refuseToOverwrite(const Path& output, const std::string& victim)
{
    throw FileError(output, "writing it would overwrite " + victim + ": choose another name");
}

void checkSpared(const Path& input, const Path& output)
{
    std::error_code error;
    if (input == "-")
    {
        if (std::filesystem::equivalent("/dev/stdin", output, error))
            refuseToOverwrite(output, "the file behind the standard input");
    }
    else if (!is_directory(input, error))
    {
        if (isSameFile(input, output))
            refuseToOverwrite(output, input.string());
    }
    else if (hasImageExtension(output) && isSameFile(absolute(output).parent_path(), input))
        throw FileError(output, "it would be taken for a frame: write it into another folder");
    // A frame may be a link to a file elsewhere.
    else if (hasImageExtension(output) && exists(output, error))
        for (const auto& entry : std::filesystem::directory_iterator(input, error))
            if (entry.is_symlink(error))
                if (std::filesystem::equivalent(entry.path(), output, error))
                    refuseToOverwrite(output, entry.path().string());
}

void checkKind(const Path& file, Output::Kind kind)
{
    if (kind == Output::Flow && isOtherThanFlow(file, Evidence::Values))
        throw FileError(
            file, "it is not a flow, and writing one would overwrite it: name another output, or remove it");
    if (kind == Output::View && readEnds(file, 0, 0).size > 0 && !isFlowVideo(file))
        throw FileError(file, "it is not a view of flows, and writing one would overwrite it: name another "
                              "output, or remove it");
    if (const FileEnds ends = readEnds(file, TrackTable::kHeader.size(), 0);
        kind == Output::MadeUpTable && ends.size > 0 && ends.head != TrackTable::kHeader)
        throw FileError(
            file, "it is not a table of tracks, and writing one would overwrite it: choose another output "
                  "folder, or move it");
}

} // namespace

void guardOutputs(const std::vector<Path>& inputs, const std::vector<Output>& outputs)
{
    std::vector<Path> taken = inputs;
    for (const Output& output : outputs)
        for (const Path& file : filesOf(output))
        {
            for (const Path& other : taken)
                if (!other.empty())
                    checkSpared(other, file);
            checkKind(file, output.kind);
            taken.push_back(file);
        }
}

std::vector<Output> singleFilesOf(const RunOptions& options, Output::Kind kindOfTable)
{
    std::vector<Output> outputs = {{options.tracks, kindOfTable}, {options.alignedStack}, {options.view}};
    for (const auto& [content, file] : options.files)
        outputs.push_back({file, content <= Content::Backward ? Output::Flow : Output::Named});
    return outputs;
}

void guardRun(std::vector<Path> inputs, const RunOptions& options, Output::Kind kindOfTable)
{
    inputs.insert(inputs.end(), {options.points, options.frames.mask, options.referenceImage});
    guardOutputs(inputs, singleFilesOf(options, kindOfTable));
}

void checkWritable(const std::vector<Output>& outputs)
{
    for (const Output& output : outputs)
        for (const Path& file : filesOf(output))
            PendingFile::removeAbandonedIn(PendingFile(file).temporaryPath().parent_path());
}

} // namespace flowfields::io

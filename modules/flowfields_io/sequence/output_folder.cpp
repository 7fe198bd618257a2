#include "output_folder.hpp"

#include "fingerprint.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/flows/flow_files.hpp"
#include "folder_settings.hpp"
#include "stream_record.hpp"

#include <opencv2/imgproc.hpp>

#include <array>
#include <set>
#include <sstream>

namespace tools {
namespace {

constexpr const char *kParametersFile = "flowfields-parameters.yml", *kSourceFile = "flowfields-source.txt",
                     *kOptionsFile = "flowfields-options.txt";
constexpr const char *kSourceHeader = "flowfields-source 1", *kOptionsHeader = "flowfields-options 1";
constexpr const char* kRemedy = ": choose another folder, or empty this one";

/// A record has a line for each entry, but a name may hold a line break.
std::string inOneLine(std::string name)
{
    std::replace(name.begin(), name.end(), '\n', '/');
    return name;
}

/// The lines of a record after its header.
std::vector<std::string> linesOfRecord(const std::string& text, const char* header, const Path& path)
{
    std::istringstream stream(text);
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream, line);)
        lines.push_back(line);
    if (lines.size() < 2 || lines[0] != header)
        throw FileError(path, std::string("it is damaged, or from a newer release") + kRemedy);
    return {lines.begin() + 1, lines.end()};
}

/// The settings hold only a model's path, under which it may be trained anew.
std::string prefixOf(const Path& model)
{
    return model.empty() ? "" : fingerprint(model);
}

std::string describeSource(const Catalogue& source, const Path& model)
{
    if (source.live)
        return std::string(StreamRecord::kHeader);
    const std::string prefix = prefixOf(model);
    std::string text = std::string(kSourceHeader) + "\n", hash;
    if (!source.isFolder)
        return text + fingerprint(source.source, prefix) + " " +
               (PendingFile::isTemporary(source.source) ? "-"
                                                        : inOneLine(source.source.filename().string())) +
               "\n";
    for (int frame = 0; frame < source.count; ++frame)
    {
        const PictureEntry& picture = source.pictureOf(frame);
        hash = picture.pageNumber > 0 ? hash : fingerprint(picture.file, prefix);
        text += hash + " " + inOneLine(source.nameOf(frame)) + Path(picture.file).extension().string() + "\n";
    }
    return text;
}

/// The options that change what a folder holds. Empty if all have their defaults.
std::string describeOptions(const SequenceOptions& options, Content content)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    if (content != Content::Flow)
        text << "content "
             << std::array{"flow", "backward", "confidence", "aligned",
                           "backward-confidence"}[static_cast<int>(content)]
             << "\n";
    if (!options.referencePicture.empty())
        text << "reference-picture " << hashOf(readFile(options.referencePicture)) << "\n";
    else if (options.followsReference())
        text << "reference " << options.reference << "\n";
    if (options.motion != 0)
        text << "motion " << kMotionNames[options.motion] << "\n";
    if (content == Content::Aligned && resamplingOf(options) != cv::INTER_LINEAR)
        text << "resample " << kResamplingNames[resamplingOf(options)] << "\n";
    if (options.format == "stmap" && (content == Content::Flow || content == Content::Backward))
        text << "format stmap\n";
    if (options.step != 1)
        text << "step " << options.step << "\n";
    if (options.stride != 1)
        text << "stride " << options.stride << "\n";
    if (options.frames.resize != cv::Size())
        text << "resize " << options.frames.resize.width << "x" << options.frames.resize.height << "\n";
    if (!options.frames.mask.empty())
        text << "mask " << hashOf(readFile(options.frames.mask)) << "\n";
    if (options.frames.choice.channel >= 0)
        text << "channel " << options.frames.choice.channel << "\n";
    if (!options.frames.choice.layer.empty())
        text << "layer " << inOneLine(options.frames.choice.layer) << "\n";
    if (options.bound != 0 && (content == Content::Flow || content == Content::Backward))
        text << "bound " << options.bound << "\n";
    return text.str().empty() ? "" : std::string(kOptionsHeader) + "\n" + text.str();
}

void checkOptions(const Path& folder, const std::string& wanted)
{
    const Path record = folder / kOptionsFile;
    const auto summaryOf = [&](const std::string& text) {
        return text.empty() ? "the default options"
                            : "'" + listed(linesOfRecord(text, kOptionsHeader, record)) + "'";
    };
    if (const std::string before = std::filesystem::exists(record) ? readFile(record) : ""; before != wanted)
        throw FileError(folder, "its files were computed with " + summaryOf(before) + ", not " +
                                    summaryOf(wanted) + kRemedy);
}

/// By the name of a flow, the fingerprints of its two frames. A lone file's flows share one entry, named "".
std::map<std::string, std::string> originsOfFlows(const std::string& description,
                                                  const SequenceOptions& options, const Path& path)
{
    constexpr size_t kLength = 16;
    const std::vector<std::string> lines = linesOfRecord(description, kSourceHeader, path);
    if (std::any_of(lines.begin(), lines.end(),
                    [](const std::string& line) { return line.size() <= kLength + 1; }))
        throw FileError(path, std::string("it is damaged") + kRemedy);
    if (lines.size() == 1)
        return {{"", lines[0].substr(0, kLength)}};
    std::map<std::string, std::string> origins;
    for (size_t i = 0; i < lines.size(); ++i)
        if (const size_t other = !options.referencePicture.empty() ? i
                                 : options.followsReference()      ? options.reference
                                                                   : i + options.step;
            other < lines.size())
            origins[lines[i].substr(kLength + 1, lines[i].rfind('.') - kLength - 1)] =
                lines[i].substr(0, kLength) + lines[other].substr(0, kLength);
    return origins;
}

/// Empty unless the file is one that a run writes.
std::string pairNameOf(const Path& file)
{
    const std::string name = file.stem().string(), extension = file.extension().string();
    const std::vector<std::string> formats = flowFormats();
    if (extension.empty() || name[0] == '.' ||
        std::count(formats.begin(), formats.end(), extension.substr(1)) == 0)
        return "";
    const size_t prefix = std::string_view("flow_x_").size();
    const bool isOfJpegPair = name.rfind("flow_x_", 0) == 0 || name.rfind("flow_y_", 0) == 0;
    return extension != ".jpg" ? name : isOfJpegPair ? name.substr(prefix) : "";
}

/// The files of the folder that look like results. Users may keep their own TIFFs there, so one counts only
/// if it is a flow, or if the run writes TIFFs.
std::vector<Path> resultsIn(const Path& folder, const std::string& format)
{
    std::vector<Path> results;
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (!pairNameOf(entry.path()).empty() &&
            (entry.path().extension() != ".tif" || format == "tif" || isWholeFile(entry.path())))
            results.push_back(entry.path());
    return results;
}

/// Throws if a folder without records holds files that could pass for results. Those of a format that the run
/// does not write are taken to be the user's own, except .flo and .png, which always count.
void checkNoStrangers(const std::vector<Path>& results, const Path& folder, const std::string& format)
{
    for (const Path& file : results)
        if (const Path extension = file.extension();
            extension == ".flo" || extension == ".png" || extension == "." + format)
            throw FileError(folder,
                            "it holds " + file.filename().string() + ", whose origin is unknown" + kRemedy);
}

void checkOrigins(const std::vector<Path>& results, const Path& record, const std::string& description,
                  const SequenceOptions& options)
{
    const auto before = originsOfFlows(readFile(record), options, record),
               now = originsOfFlows(description, options, record);
    const auto originIn = [](const std::map<std::string, std::string>& origins, const Path& file) {
        const auto found = origins.find(origins.count("") ? "" : inOneLine(pairNameOf(file)));
        return found == origins.end() ? "" : found->second;
    };
    for (const Path& file : results)
        if (originIn(before, file) != originIn(now, file))
            throw FileError(file, "it was computed from other frames or with another model: remove it, or "
                                  "choose another folder");
}

std::list<StreamRecord> recordsIn(const std::vector<Path>& folders)
{
    std::list<StreamRecord> records;
    for (const Path& folder : folders)
        records.emplace_back(folder / kSourceFile);
    return records;
}

/// An empty text removes the file.
void writeIfChanged(const Path& path, const std::string& text)
{
    if (text.empty())
        std::filesystem::remove(path);
    else if (!std::filesystem::exists(path) || readFile(path) != text)
        writeFile(path, text);
}

/// The first release turned a portrait video the wrong way, and did not mirror. Returns a note.
std::string setAsideWronglyTurned(const std::vector<Path>& flows, const Path& folder)
{
    const Path aside = folder / "wrongly-turned";
    std::filesystem::create_directories(aside);
    for (const Path& flow : flows)
        std::filesystem::rename(flow, aside / flow.filename());
    return folder.string() +
           ": an earlier release turned this video the wrong way, so its flows were moved to " +
           aside.string() + " and are computed again";
}

} // namespace

FolderClaim::FolderClaim(const Catalogue& source, const SequenceOptions& options, const FlowFields& algorithm)
    : singleFiles{options.alignedStack, options.tracks}
{
    for (const auto& [content, folder] : options.folders)
        if (source.isFolder && isSameFile(folder, source.source))
            throw FileError(folder, "it holds the frames: choose another folder for the flows");
    const std::string description = describeSource(source, algorithm.getModel());
    const cv::Ptr<FlowFields> settings = FlowFields::create();
    settings->setParameters(algorithm.getParameters());
    std::vector<Path> wronglyTurned;
    std::set<Path> continued;
    for (const auto& [content, folder] : options.folders)
    {
        locks.emplace_back(folders.emplace_back(folder));
        const std::string format = content == Content::Aligned ? "tif" : options.extension();
        const std::vector<Path> results = resultsIn(folder, format);
        if (!hasRecords(folder))
            checkNoStrangers(results, folder, format);
        if (!hasRecords(folder) && content == Content::Aligned)
            checkNoStrangers(results, folder, "exr");
        if (results.empty() || !hasRecords(folder))
            continue;
        checkOptions(folder, describeOptions(options, content));
        const SettingsComparison comparison = compareSettings(folder / kParametersFile, *settings);
        if (!comparison.difference.empty())
            throw FileError(folder, "its flows were computed with " + comparison.difference + kRemedy);
        if (StreamRecord::isAt(folder / kSourceFile) != (source.live != nullptr))
            throw FileError(
                folder, std::string("its files were computed from ") +
                            (source.live ? "a file" : "a stream that the program flowfields read") + kRemedy);
        if (source.live)
            continued.insert(folder);
        else
            checkOrigins(results, folder / kSourceFile, description, options);
        if (comparison.isOfFirstRelease && source.video.isTurnedOrMirrored)
            wronglyTurned = results;
        else if (comparison.earlier)
            settings->setParameters(*(earlier = comparison.earlier));
    }

    if (!wronglyTurned.empty())
        notes.push_back(setAsideWronglyTurned(wronglyTurned, folders[0]));
    for (const auto& [content, folder] : options.folders)
    {
        if (!earlier || content != Content::Flow)
            writeIfChanged(folder / kParametersFile, parameterText(*settings));
        writeIfChanged(folder / kOptionsFile, describeOptions(options, content));
        if (!continued.count(folder))
            writeIfChanged(folder / kSourceFile, description);
    }
    if (source.live)
        source.live->onArrival = [records = std::make_shared<std::list<StreamRecord>>(recordsIn(folders)),
                                  prefix = prefixOf(algorithm.getModel())](int frame,
                                                                           const std::string& sample) {
            const std::string hash = hashOf(prefix + sample);
            for (StreamRecord& record : *records)
                record.confirm(frame, hash);
        };
    removeUnfinishedFiles();
}

void FolderClaim::removeUnfinishedFiles() const
{
    for (const Path& folder : folders)
        PendingFile::removeAbandonedIn(folder);
    for (const Path& file : singleFiles)
        if (!file.empty())
            PendingFile::removeAbandonedIn(resolved(file).parent_path());
}

SourceAccess earlierAccess(const SequenceOptions& options)
{
    for (const auto& [content, folder] : options.folders)
        if (hasRecords(folder) &&
            !resultsIn(folder, content == Content::Aligned ? "tif" : options.extension()).empty())
            return StreamRecord::isAt(folder / kSourceFile) ? SourceAccess::AsStream : SourceAccess::AsFile;
    return SourceAccess::NotYet;
}

int resamplingOf(const SequenceOptions& options)
{
    const auto folder = options.folders.find(Content::Aligned);
    if (options.resampling || folder == options.folders.end() ||
        !std::filesystem::exists(folder->second / kOptionsFile))
        return options.resampling.value_or(cv::INTER_CUBIC);
    return readFile(folder->second / kOptionsFile).find("\nresample ") == std::string::npos ? cv::INTER_LINEAR
                                                                                            : cv::INTER_CUBIC;
}

bool hasRecords(const Path& folder)
{
    std::error_code error;
    return std::filesystem::exists(folder / kSourceFile, error);
}

} // namespace tools

#include "output_folder.hpp"

#include "flowfields_io/files/fingerprint.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_recognition.hpp"
#include "source_record.hpp"

#include <opencv2/imgproc.hpp>

#include <array>
#include <set>
#include <sstream>

namespace flowfields::io {
namespace {

constexpr const char *kParametersFile = "flowfields-parameters.yml", *kOptionsFile = "flowfields-options.txt";
constexpr const char* kOptionsHeader = "flowfields-options 1";
constexpr const char* kRemedy = ": choose another folder, or empty this one";

/// The record of the parameters ends with this comment.
constexpr std::string_view kVersionLine = "# Written by flowfields " FLOWFIELDS_VERSION "\n";

/// Whether a run has claimed the folder, now or before.
bool hasRecords(const Path& folder)
{
    std::error_code error;
    return std::filesystem::exists(folder / kSourceRecordFile, error);
}

/// The lines of a record of options after its header.
std::vector<std::string> linesOfOptions(const std::string& text, const Path& path)
{
    std::istringstream stream(text);
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream, line);)
        lines.push_back(line);
    if (lines.size() < 2 || lines[0] != kOptionsHeader)
        throw FileError(path, std::string("it is damaged, or from a newer release") + kRemedy);
    return {lines.begin() + 1, lines.end()};
}

/// The options that change what a folder holds. Empty if all have their defaults.
std::string describeOptions(const RunOptions& options, Content content)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    if (content != Content::Flow)
        text << "content "
             << std::array{"flow", "backward", "confidence", "aligned",
                           "backward-confidence"}[static_cast<int>(content)]
             << "\n";
    if (!options.referenceImage.empty())
        text << "reference-picture " << hashOf(readFile(options.referenceImage)) << "\n";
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
        return text.empty() ? "the default options" : "'" + listed(linesOfOptions(text, record)) + "'";
    };
    if (const std::string before = std::filesystem::exists(record) ? readFile(record) : ""; before != wanted)
        throw FileError(folder, "its files were computed with " + summaryOf(before) + ", not " +
                                    summaryOf(wanted) + kRemedy);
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

/// Whether an earlier run has left results in the folder.
bool isBegun(const Path& folder, Content content, const RunOptions& options)
{
    return hasRecords(folder) &&
           !resultsIn(folder, content == Content::Aligned ? "tif" : options.extension()).empty();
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

/// Throws if a file with the name of a record would be replaced in a folder that no run has claimed.
void checkNoStrangeRecord(const Path& file, const std::string& text)
{
    if (std::filesystem::exists(file) && readFile(file) != text)
        throw FileError(file, "the folder's record would overwrite it: rename it, or choose another folder");
}

/// Throws if an image of the user's would be taken for one of the run's flows, or be replaced by it.
void checkAllAreFlows(const std::vector<Path>& results, const std::string& format)
{
    for (const Path& file : results)
        if (file.extension() == "." + format && format != "flo" && isOtherThanFlow(file, Evidence::Header))
            throw FileError(file,
                            "it is not a flow, but it lies among them: move it, or choose another folder");
}

std::vector<std::pair<Path, std::string>> withPairNames(const std::vector<Path>& results)
{
    std::vector<std::pair<Path, std::string>> named;
    named.reserve(results.size());
    for (const Path& file : results)
        named.emplace_back(file, pairNameOf(file));
    return named;
}

/// An empty text removes the file.
void writeIfChanged(const Path& path, const std::string& text)
{
    if (text.empty())
        std::filesystem::remove(path);
    else if (!std::filesystem::exists(path) || readFile(path) != text)
        writeFile(path, text);
}

void continueFolder(const Path& folder, Settings& settings)
{
    if (const std::optional<std::string> difference = settings.continueRecord(folder / kParametersFile))
        throw FileError(folder, "its flows were computed with " + *difference + kRemedy);
}

/// The first release turned a portrait video the wrong way, and did not mirror. Only its records lack this
/// key.
bool wasRotatedWrongly(const Path& folder)
{
    const Parameters recorded = readParameterFile(folder / kParametersFile);
    const FlowFields::Parameter* version = findParameter(recorded, "formatVersion");
    return version && version->number == 1 && !findParameter(recorded, "dropStripes");
}

/// Returns a note.
std::string setAsideWronglyRotated(const std::vector<Path>& flows, const Path& folder)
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

FolderClaim::FolderClaim(Source& source, const RunOptions& options, Settings& settings)
    : singleFiles{options.alignedStack, options.tracks}
{
    if (options.folders.empty())
    {
        removeUnfinishedFiles();
        return;
    }
    for (const auto& [content, folder] : options.folders)
        if (source.kind == Source::Folder && isSameFile(folder, source.path))
            throw FileError(folder, "it holds the frames: choose another folder for the flows");
    const Path model = settings.algorithm().getModel();
    const auto settingsText = [&] { return parameterText(settings.algorithm()).append(kVersionLine); };
    SourceDescription description(source, model);
    std::vector<Path> wronglyRotated;
    std::set<Path> continued;
    for (const auto& [content, folder] : options.folders)
    {
        locks.emplace_back(folders.emplace_back(folder));
        // This ends the leases of a killed run, before its workers can add to what is listed here.
        PendingFile::removeAbandonedIn(folder);
        const std::string format = content == Content::Aligned ? "tif" : options.extension();
        const std::vector<Path> results = resultsIn(folder, format);
        if (!hasRecords(folder))
        {
            checkNoStrangers(results, folder, format);
            if (content == Content::Aligned)
                checkNoStrangers(results, folder, "exr");
            checkNoStrangeRecord(folder / kParametersFile, settingsText());
            checkNoStrangeRecord(folder / kOptionsFile, describeOptions(options, content));
            continue;
        }
        const bool wasStream = hasRecordOfStream(folder);
        if (results.empty())
            continue;
        checkOptions(folder, describeOptions(options, content));
        if (notes.empty() && readFile(folder / kParametersFile).find(kVersionLine) == std::string::npos)
            notes.push_back(folder.string() + ": another version of flowfields began it, so the flows of "
                                              "this run may differ a little from those in it");
        continueFolder(folder, settings);
        if (wasStream != source.isKnownByFrames())
            throw FileError(folder, std::string("its files were computed from ") +
                                        (wasStream ? "a stream" : "a file") + kRemedy);
        if (wasStream)
            continued.insert(folder);
        else
            description.checkOrigins(folder, withPairNames(results), options);
        if (content == Content::Flow || content == Content::Backward)
            checkAllAreFlows(results, format);
        if (source.isRotatedOrMirrored() && wasRotatedWrongly(folder))
            wronglyRotated = results;
    }

    if (!wronglyRotated.empty())
        notes.push_back(setAsideWronglyRotated(wronglyRotated, folders[0]));
    for (const auto& [content, folder] : options.folders)
    {

        // Whether a stream is the same one shows only as its frames arrive.
        if (continued.count(folder))
            continue;
        writeIfChanged(folder / kParametersFile, settingsText());
        writeIfChanged(folder / kOptionsFile, describeOptions(options, content));
        writeIfChanged(folder / kSourceRecordFile, description.text());
    }
    if (source.isKnownByFrames())
    {
        const auto records = std::make_shared<std::list<StreamRecord>>();
        for (const Path& folder : folders)
            records->emplace_back(folder, model);
        source.watchFrames([records](int frame, const FrameDigest& digest) {
            for (StreamRecord& record : *records)
                record.confirm(frame, digest);
        });
    }
    removeUnfinishedFiles();
}

const Leases& FolderClaim::leases()
{
    if (!leasePaths.empty())
        return leasePaths;
    std::vector<Path> places = folders;
    for (const Path& file : singleFiles)
        if (!file.empty())
            places.emplace_back(absolute(file).parent_path());
    // A worker looks for them under the paths that it writes to, which it may resolve otherwise.
    for (const Path& place : places)
        leasePaths.push_back(place / leaseFiles.emplace_back(place / "run.lease").temporaryPath().filename());
    return leasePaths;
}

void FolderClaim::removeUnfinishedFiles() const
{
    for (const Path& folder : folders)
        PendingFile::removeAbandonedIn(folder);
    for (const Path& file : singleFiles)
        if (!file.empty())
            PendingFile::removeAbandonedIn(resolved(file).parent_path());
}

SourceAccess earlierAccess(const RunOptions& options)
{
    for (const auto& [content, folder] : options.folders)
        if (isBegun(folder, content, options))
            return hasRecordOfStream(folder) ? SourceAccess::AsStream : SourceAccess::AsFile;
    return SourceAccess::NotYet;
}

void continueFolders(const RunOptions& options, Settings& settings)
{
    for (const auto& [content, folder] : options.folders)
        if (isBegun(folder, content, options))
            continueFolder(folder, settings);
}

int resamplingOf(const RunOptions& options)
{
    const auto folder = options.folders.find(Content::Aligned);
    if (options.resampling || folder == options.folders.end() ||
        !std::filesystem::exists(folder->second / kOptionsFile))
        return options.resampling.value_or(cv::INTER_CUBIC);
    const std::string record = readFile(folder->second / kOptionsFile);
    for (const int resampling : {cv::INTER_NEAREST, cv::INTER_CUBIC})
        if (record.find("\nresample " + kResamplingNames[resampling]) != std::string::npos)
            return resampling;
    return cv::INTER_LINEAR;
}

} // namespace flowfields::io

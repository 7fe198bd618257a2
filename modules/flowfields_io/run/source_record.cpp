#include "source_record.hpp"

#include "flowfields_io/files/fingerprint.hpp"

#include <algorithm>
#include <map>
#include <sstream>

namespace flowfields::io {
namespace {

enum RecordVersion
{
    kSampledFiles = 1,
    kSampledStream,
    kWholeFiles,
    kWholeStream
};

std::string headerOf(int version)
{
    return "flowfields-source " + std::to_string(version) + "\n";
}

[[noreturn]] void refuseRecord(const Path& path)
{
    throw FileError(path, "it is damaged, or from a newer release: choose another folder, or empty this one");
}

RecordVersion versionOf(const Path& record)
{
    const std::string head = readEnds(record, headerOf(0).size(), 0).head;
    for (const RecordVersion version : {kSampledFiles, kSampledStream, kWholeFiles, kWholeStream})
        if (head == headerOf(version))
            return version;
    refuseRecord(record);
}

std::string describeFiles(const Source& source, const Path& model, RecordVersion version)
{
    const auto fingerprintOf = version == kSampledFiles ? sampledFingerprint : fingerprint;
    const std::string prefix = model.empty() ? "" : fingerprintOf(model, "");
    std::string text = headerOf(version), hash;
    if (source.kind != Source::Folder)
        return text + fingerprintOf(source.path, prefix) + " " +
               (PendingFile::isTemporary(source.path) ? "-" : inOneLine(source.path.filename().string())) +
               "\n";
    for (int frame = 0; frame < source.count(); ++frame)
    {
        const Path file = source.fileOf(frame);
        hash = frame > 0 && file == source.fileOf(frame - 1) ? hash : fingerprintOf(file, prefix);
        text += hash + " " + inOneLine(source.nameOf(frame)) + file.extension().string() + "\n";
    }
    return text;
}

/// By the name of a pair, the fingerprints of its two frames. A lone file's pairs share one entry, named "".
std::map<std::string, std::string> originsOfPairs(const std::string& text, const RunOptions& options,
                                                  const Path& record)
{
    constexpr size_t kLength = 16;
    std::istringstream stream(text.substr(headerOf(0).size()));
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream, line);)
        if (lines.emplace_back(line).size() <= kLength + 1)
            refuseRecord(record);
    if (lines.empty())
        refuseRecord(record);
    if (lines.size() == 1)
        return {{"", lines[0].substr(0, kLength)}};
    std::map<std::string, std::string> origins;
    for (size_t i = 0; i < lines.size(); ++i)
        if (const size_t other = !options.referenceImage.empty() ? i
                                 : options.followsReference()    ? options.reference
                                                                 : i + options.step;
            other < lines.size())
            origins[lines[i].substr(kLength + 1, lines[i].rfind('.') - kLength - 1)] =
                lines[i].substr(0, kLength) + lines[other].substr(0, kLength);
    return origins;
}

} // namespace

std::string inOneLine(std::string name)
{
    std::replace(name.begin(), name.end(), '\n', '/');
    return name;
}

bool hasRecordOfStream(const Path& folder)
{
    const RecordVersion version = versionOf(folder / kSourceRecordFile);
    return version == kSampledStream || version == kWholeStream;
}

SourceDescription::SourceDescription(const Source& source_, Path model_)
    : source(source_), model(std::move(model_)),
      current(source.isKnownByFrames() ? headerOf(kWholeStream) : describeFiles(source, model, kWholeFiles))
{
}

void SourceDescription::checkOrigins(const Path& folder,
                                     const std::vector<std::pair<Path, std::string>>& results,
                                     const RunOptions& options)
{
    const Path record = folder / kSourceRecordFile;
    const bool isSampled = versionOf(record) == kSampledFiles;
    if (isSampled && !sampled)
        sampled = describeFiles(source, model, kSampledFiles);
    const auto before = originsOfPairs(readFile(record), options, record),
               now = originsOfPairs(isSampled ? sampled.value() : current, options, record);
    const auto originIn = [](const std::map<std::string, std::string>& origins, const std::string& pair) {
        const auto found = origins.find(origins.count("") ? "" : inOneLine(pair));
        return found == origins.end() ? "" : found->second;
    };
    for (const auto& [file, pair] : results)
        if (originIn(before, pair) != originIn(now, pair))
            throw FileError(file, "it was computed from other frames or with another model: remove it, or "
                                  "choose another folder");
}

StreamRecord::StreamRecord(const Path& folder, const Path& model)
    : path(folder / kSourceRecordFile), isSampled(versionOf(path) == kSampledStream),
      prefix(model.empty() ? ""
             : isSampled   ? sampledFingerprint(model)
                           : fingerprint(model)),
      file(path.c_str(), std::ios::in | std::ios::out | std::ios::binary)
{
}

void StreamRecord::confirm(int frame, const FrameDigest& digest)
{
    const std::string line =
        (isSampled ? hashOf(prefix + digest.sampledRows) : fingerprintOfBytes(prefix + digest.fingerprint)) +
        "\n";
    const auto length = static_cast<std::streamoff>(line.size()),
               offset = static_cast<std::streamoff>(headerOf(0).size()) + frame * length;
    if (std::string recorded = line; file.seekg(offset).read(recorded.data(), length))
    {
        if (recorded != line)
            throw FileError(path.parent_path(),
                            "its files were computed from other frames or with another model, from frame " +
                                std::to_string(frame) + " on: choose another folder, or empty this one");
        return;
    }
    // A line that a crash has cut short is written anew.
    file.clear();
    if (!file.seekp(offset).write(line.data(), length).flush())
        failToWrite(path);
}

} // namespace flowfields::io

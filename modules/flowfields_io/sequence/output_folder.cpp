#include "output_folder.hpp"

#include "folder_settings.hpp"

#include <fstream>
#include <map>
#include <sstream>

namespace tools {
namespace {

constexpr const char *kParametersFile = "flowfields-parameters.yml", *kSourceFile = "flowfields-source.txt";
constexpr const char* kSourceHeader = "flowfields-source 1";
constexpr const char* kRemedy = ": choose another folder, or empty this one";

/// The 64-bit FNV-1a hash of a file's size and of 16 blocks spread over it. Unlike a date it survives
/// copying, and unlike a full hash it takes no time.
std::string fingerprint(const Path& path, const std::string& prefix = "")
{
    constexpr std::streamoff kBlocks = 16, kBlockSize = 1024;
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    const std::streamoff size = file.tellg();
    std::string sample = prefix + std::to_string(size),
                block(std::clamp<std::streamoff>(size, 0, kBlockSize), '\0');
    const auto length = static_cast<std::streamoff>(block.size());
    for (std::streamoff i = 0;
         i < kBlocks && file.seekg((size - length) * i / (kBlocks - 1)).read(block.data(), length); ++i)
        sample += block;
    uint64_t hash = 0xCBF29CE484222325ULL;
    for (const unsigned char byte : sample)
        hash = (hash ^ byte) * 0x100000001B3ULL;
    return cv::format("%016llx", static_cast<unsigned long long>(hash));
}

std::string describeSource(const FrameSource& source, const Path& model)
{
    // The settings hold only a model's path, under which it may be trained anew.
    const std::string prefix = model.empty() ? "" : fingerprint(model);
    std::string text = std::string(kSourceHeader) + "\n";
    for (const Path& file : source.files())
        text += fingerprint(file, prefix) + " " + file.filename().string() + "\n";
    return text;
}

/// By the name of a flow, the fingerprints of its two frames. A video's flows share one entry, named "".
std::map<std::string, std::string> originsOfFlows(const std::string& description, const Path& path)
{
    constexpr size_t kLength = 16;
    std::istringstream stream(description);
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream, line);)
        lines.push_back(line);
    const auto isShort = [](const std::string& line) { return line.size() <= kLength + 1; };
    if (lines.size() < 2 || lines[0] != kSourceHeader || std::any_of(lines.begin(), lines.end(), isShort))
        throw FileError(path, std::string("it is damaged, or from a newer release") + kRemedy);
    if (lines.size() == 2)
        return {{"", lines[1].substr(0, kLength)}};
    std::map<std::string, std::string> origins;
    for (size_t i = 1; i + 1 < lines.size(); ++i)
        origins[Path(lines[i].substr(kLength + 1)).stem().string()] =
            lines[i].substr(0, kLength) + lines[i + 1].substr(0, kLength);
    return origins;
}

std::vector<Path> flowsIn(const Path& folder)
{
    std::vector<Path> flows;
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (const Path& path = entry.path();
            (path.extension() == ".flo" || path.extension() == ".png") && path.filename().string()[0] != '.')
            flows.push_back(path);
    return flows;
}

void checkOrigins(const std::vector<Path>& flows, const Path& record, const std::string& description)
{
    const auto before = originsOfFlows(readFile(record), record), now = originsOfFlows(description, record);
    const auto originIn = [](const std::map<std::string, std::string>& origins, const Path& flow) {
        const auto found = origins.find(origins.count("") ? "" : flow.stem().string());
        return found == origins.end() ? "" : found->second;
    };
    for (const Path& flow : flows)
        if (originIn(before, flow) != originIn(now, flow))
            throw FileError(flow, "it was computed from other frames or with another model: remove it, or "
                                  "choose another folder");
}

/// Runs that share a folder then only read its records.
void writeIfChanged(const Path& path, const std::string& text)
{
    if (!std::filesystem::exists(path) || readFile(path) != text)
        writeFile(path, text);
}

} // namespace

std::optional<Parameters> claimFolder(const Path& folder, const FrameSource& source,
                                      const FlowFields& algorithm)
{
    if (source.files().size() > 1 && isSameFile(folder, source.fileOf(0).parent_path()))
        throw FileError(folder, "it holds the frames: choose another folder for the flows");
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
        throw FileError(folder, "the folder cannot be created: " + error.message());
    const std::string description = describeSource(source, algorithm.getModel());
    SettingsComparison settings;
    if (const std::vector<Path> flows = flowsIn(folder); !flows.empty())
    {
        if (!std::filesystem::exists(folder / kSourceFile))
            throw FileError(folder, "it holds " + flows[0].filename().string() + ", whose origin is unknown" +
                                        kRemedy);
        settings = compareSettings(folder / kParametersFile, algorithm);
        if (!settings.difference.empty())
            throw FileError(folder, "its flows were computed with " + settings.difference + kRemedy);
        checkOrigins(flows, folder / kSourceFile, description);
    }
    if (!settings.earlier)
        writeIfChanged(folder / kParametersFile, parameterText(algorithm));
    writeIfChanged(folder / kSourceFile, description);
    return settings.earlier;
}

void removeUnfinishedFiles(const Path& folder)
{
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (PendingFile::isTemporary(entry.path()))
            std::filesystem::remove(entry.path());
}

} // namespace tools

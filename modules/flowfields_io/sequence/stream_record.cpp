#include "stream_record.hpp"

namespace tools {

StreamRecord::StreamRecord(Path path_)
    : path(std::move(path_)), file(path.c_str(), std::ios::in | std::ios::out | std::ios::binary)
{
}

void StreamRecord::confirm(int frame, const std::string& fingerprint)
{
    const std::string line = fingerprint + "\n";
    const auto length = static_cast<std::streamoff>(line.size()),
               place = static_cast<std::streamoff>(kHeader.size()) + frame * length;
    if (std::string recorded = line; file.seekg(place).read(recorded.data(), length))
    {
        if (recorded != line)
            throw FileError(path.parent_path(),
                            "its files were computed from other frames or with another model, from frame " +
                                std::to_string(frame) + " on: choose another folder, or empty this one");
        return;
    }
    // A line that a crash has cut short is written anew.
    file.clear();
    if (!file.seekp(place).write(line.data(), length).flush())
        failToWrite(path);
}

} // namespace tools

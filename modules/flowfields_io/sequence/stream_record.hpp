// A stream cannot be known again before it has been read. So its record has a line for each frame, which a
// rerun compares as that frame arrives:
//
//   flowfields-source 2
//   FINGERPRINT
#pragma once

#include "flowfields_io/files/files.hpp"

#include <fstream>

namespace tools {

class StreamRecord
{
public:
    static constexpr std::string_view kHeader = "flowfields-source 2\n";

    /// Whether the file is such a record.
    static bool isAt(const Path& path) { return readEnds(path, kHeader.size(), 0).head == kHeader; }

    explicit StreamRecord(Path path);

    /// Adds a frame's fingerprint. Throws if the record has another. The frames come in their order.
    void confirm(int frame, const std::string& fingerprint);

private:
    const Path path;
    std::fstream file;
};

} // namespace tools

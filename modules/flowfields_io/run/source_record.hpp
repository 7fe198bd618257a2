// flowfields-source.txt, the record of the frames that a folder's files were computed from. Its first line is
// "flowfields-source VERSION".
//   3   "FINGERPRINT NAME" for a lone file, or for each frame of a folder
//   4   "FINGERPRINT" for each frame of a stream, which a rerun compares as that frame arrives
//   1   as 3, and 2 as 4, but their fingerprints cover only a part of the content
// A model is a part of every fingerprint, since the settings hold only its path, under which it may be
// trained anew.
#pragma once

#include "flowfields_io/options/run_options.hpp"
#include "flowfields_io/source/source.hpp"

#include <fstream>
#include <optional>

namespace flowfields::io {

constexpr const char* kSourceRecordFile = "flowfields-source.txt";

/// A record has a line for each entry, but a name may hold a line break.
std::string inOneLine(std::string name);

/// Whether the folder's record is that of a stream. Throws if it is no record.
bool hasRecordOfStream(const Path& folder);

/// A source as a record describes it. The source must outlive it.
class SourceDescription
{
public:
    /// Reads all of a source that is no stream.
    SourceDescription(const Source& source, Path model);

    /// The record's text. That of a stream has only its first line.
    const std::string& text() const { return current; }

    /// Throws if the folder's record says that one of these files, each with the name of its pair, came from
    /// other frames.
    void checkOrigins(const Path& folder, const std::vector<std::pair<Path, std::string>>& results,
                      const RunOptions& options);

private:
    const Source& source;
    const Path model;
    const std::string current;
    /// In version 1, if a folder has needed that.
    std::optional<std::string> sampled;
};

/// The record of a stream, which grows.
class StreamRecord
{
public:
    StreamRecord(const Path& folder, const Path& model);

    /// Adds a frame. Throws if the record has another in its place. The frames come in their order.
    void confirm(int frame, const FrameDigest& digest);

private:
    const Path path;
    const bool isSampled;
    const std::string prefix;
    std::fstream file;
};

} // namespace flowfields::io

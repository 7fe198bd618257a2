#include "findings.hpp"

#include "flowfields_io/sinks/file_sink.hpp"

#include <fstream>

namespace flowfields::io {
namespace {

/// It lies in the first of the folders.
Path noteOf(const RunOptions& options, const std::string& name)
{
    return options.folders.begin()->second / Path("flowfields-note-" + name + ".txt");
}

} // namespace

void writeWithFindings(Contents files, const Report& findings, const RunOptions& options,
                       const std::string& name)
{
    if (files.empty())
        return;
    std::string text = std::string(findings.cuts.empty() ? "" : "cut\n") +
                       (findings.repeats.empty() ? "" : "repeat\n") +
                       (findings.lostFrames.empty() ? "" : "lost\n");
    for (const int frame : findings.damagedFrames)
        text += "damaged " + std::to_string(frame) + "\n";
    if (!text.empty())
        files.insert(files.begin(), {noteOf(options, name), text});
    else if (std::error_code error; exists(noteOf(options, name), error))
    {
        checkLeases(options.leases);
        std::filesystem::remove(noteOf(options, name));
    }
    writeTogether(files, options.leases);
}

void addStoredFindings(const Source& source, const RunOptions& options, const std::vector<int>& pairs,
                       Report& report)
{
    if (options.folders.empty())
        return;
    const auto& [content, folder] = *options.folders.begin();
    for (const int pair : pairs)
    {
        std::ifstream note(noteOf(options, source.nameOf(pair)).c_str());
        if (!note || !hasWholeFile(options, content, source.nameOf(pair)))
            continue;
        Report found;
        for (std::string word; note >> word;)
            if (int frame = 0; word == "damaged" && note >> frame)
                found.damagedFrames.push_back(frame);
            else if (word == "cut" || word == "repeat" || word == "lost")
                (word == "cut"      ? found.cuts
                 : word == "repeat" ? found.repeats
                                    : found.lostFrames)
                    .push_back(pair);
        if (!found.damagedFrames.empty() && !source.options.choice.keepsDamaged)
            found.problems.push_back(folder.string() +
                                     ": it holds what a run with --damaged=keep has computed from "
                                     "damaged frames: give that option again, or remove those files");
        report.append(found);
    }
}

} // namespace flowfields::io

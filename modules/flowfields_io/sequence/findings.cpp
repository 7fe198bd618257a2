#include "findings.hpp"

#include "written_files.hpp"

#include <fstream>

namespace flowfields::io {
namespace {

/// It lies in the first of the folders.
Path noteOf(const SequenceOptions& options, const std::string& name)
{
    return options.folders.begin()->second / Path("flowfields-note-" + name + ".txt");
}

} // namespace

void writeWithFindings(Contents files, const SequenceReport& findings, const SequenceOptions& options,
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

void addStoredFindings(const FrameIndex& source, const SequenceOptions& options,
                       const std::vector<int>& pairs, SequenceReport& report)
{
    if (options.folders.empty())
        return;
    const auto& [content, folder] = *options.folders.begin();
    for (const int pair : pairs)
    {
        std::ifstream note(noteOf(options, source.nameOf(pair)).c_str());
        if (!note || !hasWholeFile(options, content, source.nameOf(pair)))
            continue;
        SequenceReport found;
        for (std::string word; note >> word;)
            if (int frame = 0; word == "damaged" && note >> frame)
                found.damagedFrames.push_back(frame);
            else if (word == "cut" || word == "repeat" || word == "lost")
                (word == "cut"      ? found.cuts
                 : word == "repeat" ? found.repeats
                                    : found.lostFrames)
                    .push_back(pair);
        if (!found.damagedFrames.empty() && !source.choice.keepsDamaged)
            found.problems.push_back(folder.string() +
                                     ": it holds what a run with --damaged=keep has computed from "
                                     "damaged frames: give that option again, or remove those files");
        report.append(found);
    }
}

} // namespace flowfields::io

#include "messages.hpp"

#include "flowfields_io/files/usage_error.hpp"
#include "flowfields_io/formats/flow_files.hpp"

#include <set>
#include <utility>

namespace flowfields::io {
namespace {

constexpr size_t kMostListed = 10;

/// The first few, and how many more there are.
std::string someOf(std::vector<std::string> names)
{
    const size_t count = names.size();
    names.resize(std::min(count, kMostListed));
    return listed(names) + (count > kMostListed ? cv::format(" and %zu more", count - kMostListed) : "");
}

/// Such as "3 to 7, 12". Frames that the pairs pass over do not part a range.
std::string rangesOf(std::vector<int> frames, int stride)
{
    std::sort(frames.begin(), frames.end());
    std::vector<std::string> ranges;
    for (size_t first = 0, last = 0; first < frames.size(); first = ++last)
    {
        while (last + 1 < frames.size() && frames[last + 1] - frames[last] <= stride)
            ++last;
        ranges.push_back(std::to_string(frames[first]) +
                         (frames[last] == frames[first] ? "" : " to " + std::to_string(frames[last])));
    }
    return listed(ranges);
}

} // namespace

std::vector<std::string> problemsOf(const Source& source, const RunOptions& options, Report report)
{
    std::vector<std::string> lines;
    std::set<std::string> seen;
    for (const std::string& problem : report.problems)
        if (seen.insert(problem).second && lines.size() < kMostListed)
            lines.push_back(problem);
    if (seen.size() > kMostListed)
        lines.push_back(cv::format("and %zu more", seen.size() - kMostListed));
    if (!report.damagedFrames.empty() && !source.options.choice.keepsDamaged)
        lines.push_back(source.path.string() +
                        ": the video is damaged, so no flow was written from the frames " +
                        rangesOf(std::move(report.damagedFrames), options.stride) +
                        ". With --damaged=keep, they are used as the decoder gives them");
    for (const Path& file :
         {options.alignedStack, options.tracks, options.drawsFlowsAsTheyCome() ? options.view : Path()})
        if (!file.empty() && !lines.empty())
            lines.push_back(file.string() + ": it was not written, since it would lack frames");
    if (!report.lateProblem.empty())
        lines.push_back(report.lateProblem);
    for (const std::string& shortfall : source.shortfallsBefore(options.lastFrame))
        lines.push_back(shortfall);
    return lines;
}

std::vector<std::string> notesOf(Source& source, const RunOptions& options, Report report)
{
    const auto shortName = [&](int frame) {
        return source.kind == Source::Pair     ? source.labelOf(frame)
               : source.kind == Source::Folder ? source.nameOf(frame)
                                               : "frame " + std::to_string(frame);
    };
    std::vector<std::string> lines = source.notes, starts, gaps, repeats;
    for (int frame = 0; frame < source.count() && source.kind == Source::Folder; ++frame)
        if (frame == 0 || source.seriesAt(frame) != source.seriesAt(frame - 1))
            starts.push_back(shortName(frame));
        else if (source.followsGap(frame) && frame > options.firstFrame && frame <= options.lastFrame)
            gaps.push_back(shortName(frame - 1) + " to " + shortName(frame));
    report.tidy();
    for (const int pair : report.repeats)
        repeats.push_back(shortName(pair + options.step));
    const std::string prefix = source.path.string() + ": ";
    if (starts.size() > 1)
        lines.push_back(prefix + "it holds " + std::to_string(starts.size()) +
                        " series, and no flow leads from one to another. They start at " + someOf(starts));
    if (!gaps.empty() && !options.followsReference())
        lines.push_back(prefix +
                        "there are gaps in the numbering, so the flows across these may span more time than "
                        "the others" +
                        (options.stride > 1
                             ? ", and if an image is lost there, the later pairs start one frame off: "
                             : ": ") +
                        someOf(gaps));
    if (!repeats.empty())
        lines.push_back(prefix + "nothing moves on the way to these frames, which may be repeated ones: " +
                        someOf(repeats));

    for (const Path& file : {options.alignedStack, options.drawsTracks() ? options.view : Path()})
        if (extensionOf(file) == ".avi" && source.isVideo() && source.presentation(0).isHdr())
            lines.push_back(
                file.string() +
                ": AVI cannot say that its colours are HDR, so they will look pale: use .mp4, .mov or .mkv");
    if (!report.damagedFrames.empty() && source.options.choice.keepsDamaged)
        lines.push_back(prefix +
                        "the video is damaged, so the flows from and to these frames may be wrong: " +
                        rangesOf(report.damagedFrames, options.stride));
    if (!report.lostFrames.empty())
        lines.push_back(prefix +
                        "these frames show almost nothing of the reference, so their flow is a guess: " +
                        rangesOf(report.lostFrames, 1));

    for (const int pair : report.cuts)
        lines.push_back(filesOfFlow(options.nameOfFlow(source.nameOf(pair)))[0].string() + ": " +
                        shortName(pair) + " and " + shortName(pair + options.step) +
                        " look unrelated, as at a cut between scenes, so this flow may mean nothing");
    return lines;
}

} // namespace flowfields::io

#include "messages.hpp"

#include "flowfields_io/flows/flow_files.hpp"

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

void noteDamage(const SourceFrame& frame, const FrameIndex& source, int number, SequenceReport& report)
{
    if (frame.pixels.empty() && source.choice.keepsDamaged)
        report.problems.push_back(source.labelOf(number) + ": the video is damaged, and the frame is lost");
    else if (frame.pixels.empty() || frame.isDamaged)
        report.damagedFrames.push_back(number);
}

std::string lackOfPairs(const FrameIndex& source, const SequenceOptions& options)
{
    return source.source.string() +
           cv::format(": its frames are 0 to %d, so no pair with a step of %d starts at frame %d or later",
                      source.countSoFar() - 1, options.step, options.firstFrame);
}

std::vector<std::string> problemsOf(const FrameIndex& source, const SequenceOptions& options,
                                    SequenceReport report)
{
    std::vector<std::string> lines;
    std::set<std::string> seen;
    for (const std::string& problem : report.problems)
        if (seen.insert(problem).second && lines.size() < kMostListed)
            lines.push_back(problem);
    if (seen.size() > kMostListed)
        lines.push_back(cv::format("and %zu more", seen.size() - kMostListed));
    if (!report.damagedFrames.empty() && !source.choice.keepsDamaged)
        lines.push_back(source.source.string() +
                        ": the video is damaged, so no flow was written from the frames " +
                        rangesOf(std::move(report.damagedFrames), options.stride) +
                        ". With --damaged=keep, they are used as the decoder gives them");
    for (const Path& file :
         {options.alignedStack, options.tracks, options.drawsFlowsAsTheyCome() ? options.view : Path()})
        if (!file.empty() && !lines.empty())
            lines.push_back(file.string() + ": it was not written, since it would lack frames");
    if (!report.lateProblem.empty())
        lines.push_back(report.lateProblem);
    if (!source.video.shortfall.empty() && options.lastFrame >= source.count)
        lines.push_back(source.source.string() + ": " + source.video.shortfall);
    for (const auto& [frame, message] : source.shortfalls)
        if (options.lastFrame > frame)
            lines.push_back(message);
    if (source.live && source.live->isCutShort())
        lines.push_back(
            source.source.string() +
            cv::format(": the video ends after %d frames: it is truncated or damaged", source.countSoFar()));
    return lines;
}

std::vector<std::string> notesOf(const FrameIndex& source, const SequenceOptions& options,
                                 SequenceReport report)
{
    const auto shortName = [&](int frame) {
        return source.isFolder ? source.nameOf(frame) : "frame " + std::to_string(frame);
    };
    std::vector<std::string> lines = source.notes, starts, gaps, repeats;
    for (int frame = 0; frame < source.count && source.isFolder; ++frame)
        if (const ImageEntry& image = source.imageOf(frame);
            frame == 0 || image.series != source.imageOf(frame - 1).series)
            starts.push_back(shortName(frame));
        else if (image.followsGap && frame > options.firstFrame && frame <= options.lastFrame)
            gaps.push_back(shortName(frame - 1) + " to " + shortName(frame));
    report.tidy();
    for (const int pair : report.repeats)
        repeats.push_back(shortName(pair + options.step));
    const std::string prefix = source.source.string() + ": ";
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
        if (extensionOf(file) == ".avi" && source.presentation().isHdr())
            lines.push_back(
                file.string() +
                ": AVI cannot say that its colours are HDR, so they will look pale: use .mp4, .mov or .mkv");
    if (!report.damagedFrames.empty() && source.choice.keepsDamaged)
        lines.push_back(prefix +
                        "the video is damaged, so the flows from and to these frames may be wrong: " +
                        rangesOf(report.damagedFrames, options.stride));
    if (!report.lostFrames.empty())
        lines.push_back(prefix +
                        "these frames show almost nothing of the reference, so their flow is a guess: " +
                        rangesOf(report.lostFrames, 1));

    for (const int pair : report.cuts)
        lines.push_back(noteOfCut(filesOfFlow(options.nameOfFlow(source.nameOf(pair)))[0], shortName(pair),
                                  shortName(pair + options.step)));
    return lines;
}

std::string noteOfCut(const Path& flow, const std::string& firstName, const std::string& secondName)
{
    return flow.string() + ": " + firstName + " and " + secondName +
           " look unrelated, as at a cut between scenes, so this flow may mean nothing";
}

} // namespace flowfields::io

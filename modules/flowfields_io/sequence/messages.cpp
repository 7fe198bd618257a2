#include "messages.hpp"

#include "flowfields_io/flows/flow_files.hpp"

#include <set>

namespace tools {
namespace {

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

std::vector<std::string> problemsOf(const Catalogue& source, const SequenceOptions& options,
                                    SequenceReport report)
{
    constexpr size_t kMostListed = 10;
    std::vector<std::string> lines;
    std::set<std::string> seen;
    for (const std::string& problem : report.problems)
        if (seen.insert(problem).second && lines.size() < kMostListed)
            lines.push_back(problem);
    if (seen.size() > kMostListed)
        lines.push_back(cv::format("and %zu more", seen.size() - kMostListed));
    if (!report.damagedFrames.empty())
        lines.push_back(source.source.string() +
                        ": the video is damaged, so no flow was written from the frames " +
                        rangesOf(std::move(report.damagedFrames), options.stride));
    if (!source.video.shortfall.empty() && options.lastFrame >= source.count)
        lines.push_back(source.source.string() + ": " + source.video.shortfall);
    return lines;
}

std::vector<std::string> notesOf(const Catalogue& source, const SequenceOptions& options,
                                 std::vector<int> cuts)
{
    std::sort(cuts.begin(), cuts.end());
    const auto shortName = [&](int frame) {
        return source.isFolder ? source.nameOf(frame) : "frame " + std::to_string(frame);
    };
    std::vector<std::string> lines(cuts.size());
    std::transform(cuts.begin(), cuts.end(), lines.begin(), [&](int pair) {
        return noteOfCut(filesOfFlow(options.fileOf(Content::Flow, source.nameOf(pair)))[0], shortName(pair),
                         shortName(pair + options.step));
    });
    return lines;
}

std::string noteOfCut(const Path& flow, const std::string& firstName, const std::string& secondName)
{
    return flow.string() + ": " + firstName + " and " + secondName +
           " look unrelated, as at a cut between scenes, so this flow may mean nothing";
}

} // namespace tools

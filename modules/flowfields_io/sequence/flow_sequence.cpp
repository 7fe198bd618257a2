#include "flow_sequence.hpp"

#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/flows/warp.hpp"
#include "flowfields_io/frames/frame_reader.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "pair_workers.hpp"
#include "written_files.hpp"

#include <utility>

namespace tools {
namespace {

/// Prepared frames in ascending order. It keeps the last, which is often the next pair's first.
class FrameStream
{
public:
    FrameStream(const Catalogue& source_, const FramePreparer& preparer_, double maxMegapixels)
        : source(source_), preparer(preparer_), reader(source, maxMegapixels)
    {
    }

    /// Empty, and in the report, if it cannot be read.
    Frame frameAt(int number, SequenceReport& report)
    {
        if (std::exchange(lastNumber, number) == number)
            return last;
        last = {};
        try
        {
            if (const Frame frame = reader.read(number); frame.pixels.empty())
                report.damagedFrames.push_back(number);
            else
                last = preparer.prepare(frame, source.labelOf(number));
        }
        catch (const FileError& error)
        {
            report.problems.emplace_back(error.what());
        }
        return last;
    }

private:
    const Catalogue& source;
    const FramePreparer& preparer;
    const FrameReader reader;
    int lastNumber = -1;
    Frame last;
};

/// The files that a pair lacks. Empty, and in the report, if it cannot be computed.
Contents resultsOfPair(const Catalogue& source, const SequenceOptions& options, int pair, Frame own,
                       Frame other, FlowFields& algorithm, const std::function<void()>& handOn,
                       SequenceReport& report)
{
    const std::string name = source.nameOf(pair);
    Contents contents;
    try
    {
        alignOnMap(own, other, source.labelOf(pair), source.labelOf(pair + options.step));
        cv::Mat &first = own.pixels, &second = other.pixels;
        unifyFrames(first, second, source.labelOf(pair), source.labelOf(pair + options.step));
        std::map<Content, cv::Mat> results;
        const auto ifLacking = [&](Content content) {
            return options.folders.count(content) && !hasWholeFile(options, content, name)
                       ? cv::_OutputArray(results[content])
                       : cv::_OutputArray();
        };
        cv::Mat flow;
        algorithm.calcAll(first, second, flow, ifLacking(Content::Backward), ifLacking(Content::Confidence));
        handOn();
        if (!hasWholeFile(options, Content::Flow, name))
            results[Content::Flow] = flow;
        for (const auto& [content, result] : results)
            if (const Path path = options.fileOf(content, name); content == Content::Confidence)
                contents.emplace_back(path, encodePicture(confidencePicture(result), path));
            else
                for (auto& file : encodeFlow(result, path, options.bound, own.place))
                    contents.push_back(std::move(file));
        if (lookUnrelated(first, second, flow))
            report.cuts.push_back(pair);
        else if (looksRepeated(flow))
            report.repeats.push_back(pair);
        return contents;
    }
    catch (const FileError& error)
    {
        report.problems.emplace_back(error.what());
    }
    catch (const cv::Exception& error)
    {
        report.problems.push_back(options.fileOf(Content::Flow, name).string() + ": " + error.err);
    }
    return {};
}

void append(const SequenceReport& part, SequenceReport& whole)
{
    whole.problems.insert(whole.problems.end(), part.problems.begin(), part.problems.end());
    whole.damagedFrames.insert(whole.damagedFrames.end(), part.damagedFrames.begin(),
                               part.damagedFrames.end());
    whole.cuts.insert(whole.cuts.end(), part.cuts.begin(), part.cuts.end());
    whole.repeats.insert(whole.repeats.end(), part.repeats.begin(), part.repeats.end());
}

} // namespace

std::vector<int> pairsOf(const Catalogue& source, const SequenceOptions& options, double maxMegapixels)
{
    const FramePreparer canBeRead(options.frames, maxMegapixels);
    if (!source.isFolder && (source.choice.channel >= 0 || !source.choice.layer.empty()))
        FrameReader(source, maxMegapixels).read(0);
    std::vector<int> pairs;
    for (int64_t pair = 0; pair + options.step <= std::min(options.lastFrame, source.count - 1);
         pair += options.stride)
        if (pair >= options.firstFrame &&
            source.seriesAt(static_cast<int>(pair)) == source.seriesAt(static_cast<int>(pair + options.step)))
            pairs.push_back(static_cast<int>(pair));
    if (pairs.empty())
        throw FileError(
            source.source,
            cv::format("its frames are 0 to %d, so no pair with a step of %d starts at frame %d or later",
                       source.count - 1, options.step, options.firstFrame));
    return pairs;
}

SequenceReport computePairs(const Catalogue& source, const SequenceOptions& options,
                            const std::vector<int>& pairs, const FlowFields& algorithm,
                            const ProgressCallback& progress)
{
    SequenceReport report;
    int done = 0, computed = 0;
    const auto receive = [&](const PairOutcome& outcome) {
        append(outcome.report, report);
        computed += outcome.isComputed;
        if (progress)
            progress(++done, computed);
    };
    try
    {
        const FramePreparer preparer(options.frames, algorithm.getMaxMegapixels());
        FrameStream firsts(source, preparer, algorithm.getMaxMegapixels());
        // Pairs that overlap are read twice, since holding the frames between would take memory without a
        // bound.
        std::optional<FrameStream> seconds;
        if (options.step > options.stride)
            seconds.emplace(source, preparer, algorithm.getMaxMegapixels());
        PairWorkers workers(algorithm, receive);
        for (const int pair : pairs)
        {
            if (!isMissing(source, options, pair))
            {
                receive({});
                continue;
            }
            SequenceReport ofFrames;
            const Frame first = firsts.frameAt(pair, ofFrames),
                        second = (seconds ? *seconds : firsts).frameAt(pair + options.step, ofFrames);
            workers.start(
                first.pixels.size(), [&, pair, first, second, ofFrames](FlowFields& own, const auto& handOn) {
                    PairOutcome outcome{ofFrames};
                    if (first.pixels.empty() || second.pixels.empty())
                        return outcome;
                    const Contents contents =
                        resultsOfPair(source, options, pair, first, second, own, handOn, outcome.report);
                    writeTogether(contents);
                    outcome.isComputed = !contents.empty();
                    return outcome;
                });
        }
        workers.finishAll();
    }
    catch (const FileError& error)
    {
        report.problems.emplace_back(error.what());
    }
    return report;
}

} // namespace tools

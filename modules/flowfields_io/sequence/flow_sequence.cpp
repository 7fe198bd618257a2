#include "flow_sequence.hpp"

#include "findings.hpp"
#include "flow_output.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/flows/warp.hpp"
#include "flowfields_io/frames/frame_reader.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/images/recycler.hpp"
#include "flowfields_io/settings/usage_error.hpp"
#include "flowfields_io/tracking/clip_reader.hpp"
#include "messages.hpp"
#include "pipeline.hpp"
#include "sequence_view.hpp"
#include "written_files.hpp"

#include <utility>

namespace flowfields::io {
namespace {

/// Frames in ascending order. They are prepared, except those on a map, which must first be cut to one place.
/// It keeps the last, which is often the next pair's first.
class FrameStream
{
public:
    FrameStream(const FrameIndex& source_, const FramePreparer& preparer_, double maxMegapixels)
        : source(source_), preparer(preparer_), reader(source, maxMegapixels)
    {
    }

    /// Empty, and in the report, if it cannot be read.
    SourceFrame frameAt(int number, SequenceReport& report)
    {
        if (std::exchange(lastNumber, number) == number)
        {
            if (last.isDamaged)
                noteDamage(last, source, number, report);
            return last;
        }
        last = {};
        try
        {
            const SourceFrame frame = reader.read(number);
            noteDamage(frame, source, number, report);
            if (!frame.pixels.empty())
                last = frame.georeference.isEmpty() ? preparer.prepare(frame, source.labelOf(number)) : frame;
            last.isDamaged = frame.isDamaged;
        }
        catch (const FileError& error)
        {
            report.problems.emplace_back(error.what());
        }
        return last;
    }

private:
    const FrameIndex& source;
    const FramePreparer& preparer;
    const FrameReader reader;
    int lastNumber = -1;
    SourceFrame last;
};

/// What the pairs of one run share.
struct PairRun
{
    const FrameIndex& source;
    const SequenceOptions& options;
    const ProgressCallback& progress;
    /// One for each worker.
    std::vector<cv::Ptr<FlowFields>> algorithms = {};
    std::optional<FramePreparer> preparer = {};
    Recycler flows = {};
    FlowOutput output{options.format};
    std::optional<FlowVideo> view = {};
    SequenceReport report = {};
    int done = 0, computed = 0;
};

class PairTask final : public Task
{
public:
    PairTask(PairRun& run_, int pair_) : run(run_), pair(pair_), name(run.source.nameOf(pair)) {}

    /// `footage` is null unless a view is drawn.
    void read(FrameStream& firsts, FrameStream& seconds, const Presentation* footage)
    {
        time = footage ? footage->timeOf(pair) : 0;
        first = firsts.frameAt(pair, report);
        second = seconds.frameAt(pair + run.options.step, report);
        // With a `pyramidLevel`, a frame counts a quarter.
        pixels = first.pixels.size().area() / (run.algorithms[0]->getPyramidLevel() > 0 ? 4. : 1.);
    }

    void compute(int worker) override
    {
        if (first.pixels.empty() || second.pixels.empty())
            return;
        unlessItFails([&] {
            const std::string ownName = run.source.labelOf(pair),
                              otherName = run.source.labelOf(pair + run.options.step);
            const bool isRaw[] = {!first.georeference.isEmpty(), !second.georeference.isEmpty()};
            alignOnMap(first, second, ownName, otherName);
            first = isRaw[0] ? run.preparer.value().prepare(first, ownName) : first;
            second = isRaw[1] ? run.preparer.value().prepare(second, otherName) : second;
            unifyFrames(first.pixels, second.pixels, ownName, otherName);
            FlowFields& algorithm = *run.algorithms[worker];
            // The values of a reused flow would be taken for a starting flow.
            if (!algorithm.getUseInitialFlow())
                flow = run.flows.take(first.pixels.size(), CV_32FC2);
            const auto ifLacking = [&](Content content, cv::Mat& result) {
                return lacks(content) ? cv::_OutputArray(result) : cv::_OutputArray();
            };
            algorithm.calcAll(first.pixels, second.pixels, flow, ifLacking(Content::Backward, backward),
                              ifLacking(Content::Confidence, confidence));
        });
    }

    void write() override
    {
        Contents contents;
        if (flow.empty() || !unlessItFails([&] { contents = encodedFiles(); }))
            return;
        if (lookUnrelated(first.pixels, second.pixels, flow))
            report.cuts.push_back(pair);
        else if (looksRepeated(flow))
            report.repeats.push_back(pair);
        writeWithFindings(std::move(contents), report, run.options, name);
    }

    void finish() override
    {
        if (run.options.writesStandardOutput)
            run.output.write(flow);
        if (run.view && !flow.empty())
            run.view->add(flow, time);
        run.report.append(report);
        run.computed += !flow.empty();
        if (run.progress)
            run.progress(++run.done, run.computed);
    }

private:
    bool lacks(Content content) const
    {
        return run.options.folders.count(content) && !hasWholeFile(run.options, content, name);
    }

    Contents encodedFiles() const
    {
        Contents contents;
        for (const auto& [content, result] : {std::pair(Content::Flow, flow), {Content::Backward, backward}})
            if (!result.empty() && lacks(content))
                for (auto& file : run.options.encoded(content, name, result, first.georeference))
                    contents.push_back(std::move(file));
        if (!confidence.empty())
        {
            const Path path = run.options.fileOf(Content::Confidence, name);
            contents.emplace_back(path, encodeImage(confidenceImage(confidence), path));
        }
        return contents;
    }

    /// A failure costs only this pair, and goes into the report.
    bool unlessItFails(const std::function<void()>& work)
    {
        try
        {
            work();
            return true;
        }
        catch (const FileError& error)
        {
            report.problems.emplace_back(error.what());
        }
        catch (const cv::Exception& error)
        {
            report.problems.push_back(run.options.nameOfFlow(name).string() + ": " + causeOf(error));
        }
        flow.release();
        return false;
    }

    PairRun& run;
    const int pair;
    const std::string name;
    SourceFrame first, second;
    cv::Mat flow, backward, confidence;
    double time = 0;
    SequenceReport report;
};

/// One call of the learned fit keeps all cores busy, and reuses the last call's second frame. The paper's way
/// is quicker with a pair for each core.
std::vector<cv::Ptr<FlowFields>> algorithmsLike(const FlowFields& settings)
{
    std::vector<cv::Ptr<FlowFields>> algorithms(settings.usesLearnedFit() ? 1
                                                                          : std::max(cv::getNumThreads(), 1));
    for (cv::Ptr<FlowFields>& algorithm : algorithms)
        algorithm = settings.clone();
    return algorithms;
}

/// The next pair of a stream after `last`, once its second frame has come.
std::optional<int> awaitPair(const FrameIndex& source, const SequenceOptions& options, int last)
{
    for (int pair = last + 1; pair <= options.lastFrame - options.step; ++pair)
        if (options.startsPair(pair))
        {
            source.forgetBefore(pair);
            return source.reaches(pair + options.step) ? std::optional(pair) : std::nullopt;
        }
    return {};
}

} // namespace

std::vector<int> pairsOf(const FrameIndex& source, const SequenceOptions& options, double maxMegapixels)
{
    const FramePreparer canBeRead(options.frames, maxMegapixels);
    if (source.live)
        return {};
    if (!source.isFolder && (source.choice.channel >= 0 || !source.choice.layer.empty()))
        FrameReader(source, maxMegapixels).read(0);
    std::vector<int> pairs;
    for (int64_t pair = 0; pair + options.step <= std::min(options.lastFrame, source.count - 1);
         pair += options.stride)
        if (pair >= options.firstFrame &&
            source.seriesAt(static_cast<int>(pair)) == source.seriesAt(static_cast<int>(pair + options.step)))
            pairs.push_back(static_cast<int>(pair));
    if (pairs.empty())
        throw FileError(lackOfPairs(source, options));
    return pairs;
}

SequenceReport computePairs(const FrameIndex& source, const SequenceOptions& options,
                            const std::vector<int>& pairs, const FlowFields& algorithm,
                            const ProgressCallback& progress)
{
    PairRun run{source, options, progress, algorithmsLike(algorithm)};
    try
    {
        const FramePreparer& preparer = run.preparer.emplace(options.frames, algorithm.getMaxMegapixels());
        FrameStream firsts(source, preparer, algorithm.getMaxMegapixels());
        // Pairs that overlap are read twice, since holding the frames between would take more memory.
        std::optional<FrameStream> seconds;
        if (options.step > options.stride)
            seconds.emplace(source, preparer, algorithm.getMaxMegapixels());
        if (source.live)
            source.live->isWanted = [options](int frame) {
                return options.startsPair(frame) || options.startsPair(frame - options.step);
            };
        std::optional<ClipReader> clip;
        const Presentation* footage = options.drawsFlowsAsTheyCome()
                                          ? &clip.emplace(source, algorithm.getMaxMegapixels())
                                                 .presentationAt(pairs.empty() ? 0 : pairs[0])
                                          : nullptr;
        if (footage)
            run.view.emplace(options, *footage);
        auto listed = pairs.begin();
        int last = -1;
        const auto next = [&]() -> std::unique_ptr<Task> {
            const std::optional<int> pair = source.live             ? awaitPair(source, options, last)
                                            : listed == pairs.end() ? std::nullopt
                                                                    : std::optional(*listed++);
            if (!pair)
                return nullptr;
            auto task = std::make_unique<PairTask>(run, last = *pair);
            if (isMissing(source, options, *pair))
                task->read(firsts, seconds ? *seconds : firsts, footage);
            return task;
        };
        runPipeline({next, [&] { source.stop(); }}, static_cast<int>(run.algorithms.size()));
        if (last < 0 && source.live)
            throw FileError(lackOfPairs(source, options));
        if (run.view && run.report.isWhole(source.choice.keepsDamaged))
            run.view->commit();
    }
    catch (const FileError& error)
    {
        run.report.problems.emplace_back(error.what());
    }
    return run.report;
}

} // namespace flowfields::io

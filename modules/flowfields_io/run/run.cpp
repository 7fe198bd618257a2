#include "run.hpp"

#include "findings.hpp"
#include "flowfields_io/sinks/aligned_clip.hpp"
#include "flowfields_io/sinks/file_sink.hpp"
#include "flowfields_io/sinks/flow_stream.hpp"
#include "flowfields_io/sinks/flow_video.hpp"
#include "flowfields_io/sinks/track_sink.hpp"
#include "pair_flows.hpp"
#include "pipeline.hpp"
#include "point_feed.hpp"
#include "tracking.hpp"

namespace flowfields::io {

/// Takes one step through the pipeline and into the sinks.
class Run::SinkTask final : public Task
{
public:
    using Collect = std::function<void(const Step&)>;

    SinkTask(const Run& run_, std::unique_ptr<Step> step_, const Collect& collect_)
        : run(run_), step(std::move(step_)), collect(collect_)
    {
        pixels = step->pixels;
        if (step->wanted.empty())
            return;
        step->name = run.source.nameOf(step->number);
        if (run.presentation && run.source.kind != Source::Stream)
            step->time = run.presentation->timeOf(step->number);
    }

    void compute(int worker) override
    {
        unlessItFails([&] { step->compute(worker); });
    }

    void write() override
    {
        Contents files;
        unlessItFails([&] {
            step->complete();
            for (const std::unique_ptr<Sink>& sink : run.sinks)
                if (step->wants(sink->content) && sink->lacks(step->name))
                    for (FileContent& file : sink->filesOf(*step))
                        files.push_back(std::move(file));
        });
        // A flow that was read from its file keeps its findings.
        if (!hasFailed && step->isComputed && !run.options.folders.empty())
            writeWithFindings(std::move(files), step->findings, run.options, step->name);
        else if (!hasFailed)
            writeTogether(files, run.options.leases);
    }

    void finish() override
    {
        for (const std::unique_ptr<Sink>& sink : run.sinks)
            if (step->wants(sink->content))
                sink->take(*step);
        collect(*step);
    }

private:
    /// A failure costs only this step, and goes into its findings.
    void unlessItFails(const std::function<void()>& work)
    {
        std::string problem;
        try
        {
            return hasFailed ? void() : work();
        }
        catch (const FileError& error)
        {
            problem = error.what();
        }
        catch (const cv::Exception& error)
        {
            // Without two images, or without an image that is the reference, there is nothing to go on with.
            if (run.options.isOfTwoImages || step->number < 0)
                throw;
            problem = run.source.labelOf(step->number) + ": " + causeOf(error);
        }
        hasFailed = true;
        step->findings.problems.push_back(problem);
        step->findings.cuts = step->findings.repeats = step->findings.lostFrames = {};
        step->flow.release();
        step->aligned.clear();
        step->points.clear();
    }

    const Run& run;
    const std::unique_ptr<Step> step;
    const Collect& collect;
    bool hasFailed = false;
};

Run::Run(Source& source_, const RunOptions& options_)
    : source(source_), options(withReferenceOfPoints(options_, source))
{
}

Computation& Run::computation()
{
    if (!opened)
        opened = (options.followsReference() ? tracking : pairFlows)(source, options);
    return *opened;
}

std::vector<int> Run::plan()
{
    // A stream's reference may be long in coming, and its folders should be claimed by then.
    if (source.kind != Source::Stream || !options.followsReference())
        computation();
    if (source.kind == Source::Stream)
        return {};
    const bool choosesPart = options.frames.choice.channel >= 0 || !options.frames.choice.layer.empty();
    if (choosesPart && !options.followsReference() &&
        (source.kind == Source::Video || source.kind == Source::Stack))
        source.read(0);
    return requiredPairs();
}

std::vector<int> Run::requiredPairs() const
{
    if (std::vector<int> pairs = pairsSoFar(); !pairs.empty())
        return pairs;
    throw FileError(
        source.path,
        options.followsReference()
            ? "there is no frame to follow the reference to"
            : cv::format("its frames are 0 to %d, so no pair with a step of %d starts at frame %d or later",
                         source.count() - 1, options.step, options.firstFrame));
}

std::vector<int> Run::pairsSoFar() const
{
    return (options.followsReference() ? framesBesideReference : pairsOf)(source, options);
}

void Run::openSinks(const std::vector<int>& pairs)
{
    for (const auto& [content, path] : options.isOfTwoImages ? options.files : options.folders)
        sinks.push_back(std::make_unique<FileSink>(content, options, source));
    if (options.drawsTracks() || options.drawsFlowsAsTheyCome() || !options.alignedStack.empty())
        presentation =
            &source.presentation(options.reference >= 0 || pairs.empty() ? options.reference : pairs[0]);
    if (!options.alignedStack.empty())
    {
        std::vector<double> times;
        times.reserve(pairs.size() + 1);
        for (const int frame : pairs)
            times.push_back(presentation->timeOf(frame));
        if (!pairs.empty() && options.reference >= 0)
            times.insert(times.begin() + (std::upper_bound(pairs.begin(), pairs.end(), options.reference) -
                                          pairs.begin()),
                         presentation->timeOf(options.reference));
        sinks.push_back(std::make_unique<AlignedClip>(options.alignedStack, source, *presentation, times));
    }
    if (options.drawsFlowsAsTheyCome())
        sinks.push_back(std::make_unique<FlowVideo>(options, *presentation));
    if (!options.points.empty())
        sinks.push_back(std::make_unique<TrackSink>(options, source, presentation));
    else if (options.writesStandardOutput)
        sinks.push_back(std::make_unique<FlowStream>(options.format));
}

std::set<Content> Run::wantedOf(int pair) const
{
    std::set<Content> wanted;
    for (const std::unique_ptr<Sink>& sink : sinks)
        if (sink->lacks(source.nameOf(pair)))
            wanted.insert(sink->content);
    return wanted;
}

Report Run::compute(const FlowFields& algorithm, const std::vector<int>& pairs,
                    const ProgressCallback& progress)
{
    Report report;
    int done = 0, computed = 0;
    const SinkTask::Collect collect = [&](const Step& step) {
        report.append(step.findings);
        done += step.isPair;
        computed +=
            step.isPair && !step.wanted.empty() && step.findings.isWhole(options.frames.choice.keepsDamaged);
        if (progress)
            progress(done, computed);
    };
    try
    {
        Computation& steps = computation();
        openSinks(pairs);
        const int workers = steps.begin(algorithm, pairs, [this](int pair) { return wantedOf(pair); });
        const auto next = [&]() -> std::unique_ptr<Task> {
            std::unique_ptr<Step> step = steps.next();
            return step ? std::make_unique<SinkTask>(*this, std::move(step), collect) : nullptr;
        };
        runPipeline({next, [&] { source.stop(); }}, workers);
        if (source.kind == Source::Stream && done == 0)
            requiredPairs();
        steps.finish(report);
        checkLeases(options.leases);
        for (const std::unique_ptr<Sink>& sink : sinks)
            if (report.isWhole(options.frames.choice.keepsDamaged))
                sink->finish(report);
    }
    catch (const FileError& error)
    {
        report.problems.emplace_back(error.what());
    }
    sinks.clear();
    opened.reset();
    return report;
}

std::unique_ptr<Source> openSource(const Path& path, const RunOptions& options, const FlowFields& algorithm)
{
    return openSource(path, readOptionsOf(options, algorithm), options.step > 1 || options.stride > 1);
}

} // namespace flowfields::io

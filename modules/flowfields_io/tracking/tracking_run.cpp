#include "tracking_run.hpp"

#include "aligned_clip.hpp"
#include "aligned_frames.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/flows/warp.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/sequence/findings.hpp"
#include "flowfields_io/sequence/flow_output.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "flowfields_io/sequence/pipeline.hpp"
#include "flowfields_io/sequence/sequence_view.hpp"
#include "flowfields_io/sequence/written_files.hpp"
#include "flowfields_io/settings/usage_error.hpp"
#include "point_run.hpp"
#include "track_view.hpp"

namespace flowfields::io {
namespace {

/// In a frame that shows less of the reference than this, the flow is little more than a guess.
constexpr double kLeastVisibleShare = 0.05;

/// If only the table depends on the reference, and the user has named none, the points choose it.
SequenceOptions withBestReference(SequenceOptions options, const FrameIndex& source)
{
    if (options.isReferenceOpen && options.folders.empty() && options.alignedStack.empty())
        if (const int frame = source.live ? options.firstFrame : PointRun::commonestFrameOf(options);
            source.reaches(frame) && (!source.live || PointRun::commonestFrameOf(options) > 0))
            options.reference = frame;
    if (options.isReferenceOpen &&
        (options.reference < options.firstFrame || options.reference > options.lastFrame))
        throw UsageError(cv::format("the reference, frame %d, is not among the frames of --frames: widen "
                                    "those, or choose another with --reference",
                                    options.reference));
    return options;
}

std::vector<int> framesBesideReference(const FrameIndex& source, const SequenceOptions& options)
{
    const int series = source.seriesAt(
        options.reference >= 0 ? options.reference : std::min(options.firstFrame, source.count - 1));
    std::vector<int> frames;
    for (int frame = options.firstFrame; frame <= std::min(options.lastFrame, source.count - 1); ++frame)
        if (frame != options.reference && source.seriesAt(frame) == series)
            frames.push_back(frame);
    return frames;
}

class TrackingRun
{
public:
    TrackingRun(const FrameIndex& source_, const SequenceOptions& options_, const FlowFields& settings,
                const std::vector<int>& frames, const ProgressCallback& progress_)
        : source(source_), options(options_), progress(progress_), algorithm(settings.clone()),
          reader(source, settings.getMaxMegapixels(), {options.firstFrame, options.reference + 1},
                 options.outputFolder()),
          reference(reader, source, options, settings.getMaxMegapixels()), resampling(resamplingOf(options))
    {

        if (!options.points.empty())
            points.emplace(source, options, *algorithm, reference.own.pixels.size());
        if (!options.alignedStack.empty())
            clip.emplace(options.alignedStack, source, presentation(frames), timesOf(frames));
        if (options.drawsTracks())
            unlessViewFails([&] { view.emplace(options.view, source, presentation(frames)); });
        if (options.drawsFlowsAsTheyCome())
            flowView.emplace(options, presentation(frames));
    }

    void followClip(const std::vector<int>& frames)
    {
        const auto later = std::upper_bound(frames.begin(), frames.end(), options.reference);
        if (points && points->hasLatePoints() && !source.live)
            followLatePoints(frames);
        if (options.reference >= 0)
            takeReferenceFrame();
        follow({std::make_reverse_iterator(later), frames.rend()});
        if (points)
            points->beginTable();
        if (options.reference >= 0)
            showInView(options.reference, reference.own.pixels, timeOf(options.reference));
        source.live ? followStream() : follow({later, frames.end()});
        if (report.isWhole(source.choice.keepsDamaged))
            commitSingleFiles();
    }

    SequenceReport report;

private:
    /// It has no pixels if its frame is bad, or if nothing of it is missing.
    struct FrameTask final : Task
    {
        FrameTask(TrackingRun& owner_, int number_, bool isTracked_)
            : owner(owner_), number(number_), isTracked(isTracked_)
        {
        }

        void compute(int) override { owner.unlessItFails(*this, &TrackingRun::findFlow); }
        void write() override { owner.writeFiles(*this); }
        void finish() override { owner.collect(*this); }

        TrackingRun& owner;
        const int number;
        /// If not, the flow is read from its file, or is not needed.
        const bool isTracked;
        cv::Mat frame, flow, visibility, backward, backwardConfidence;
        /// When the source shows the frame, if a video or a stack is written, and the frame itself for a
        /// stream's view.
        double time = 0;
        cv::Mat shown;
        std::vector<TrackedPoint> positions;
        /// Empty unless it is to be aligned.
        WholeFrame whole;
        SequenceReport report;
    };

    const Presentation& presentation(const std::vector<int>& frames)
    {
        return reader.presentationAt(options.reference >= 0 || frames.empty() ? options.reference
                                                                              : frames[0]);
    }

    double timeOf(int number)
    {
        return clip || flowView || options.drawsTracks() ? reader.presentationAt(number).timeOf(number) : 0;
    }

    /// With the reference's. A stream has none yet.
    std::vector<double> timesOf(const std::vector<int>& frames)
    {
        std::vector<double> times;
        for (const int frame : source.live ? std::vector<int>() : withReference(frames))
            times.push_back(presentation(frames).timeOf(frame));
        return times;
    }

    std::vector<int> withReference(std::vector<int> frames) const
    {
        if (options.reference >= 0)
            frames.insert(std::upper_bound(frames.begin(), frames.end(), options.reference),
                          options.reference);
        return frames;
    }

    /// A view that fails does not cost the table.
    void unlessViewFails(const std::function<void()>& draw)
    {
        try
        {
            draw();
        }
        catch (const FileError& error)
        {
            report.lateProblem = error.what();
            view.reset();
        }
    }

    /// A stream's frames are drawn as they come.
    void showInView(int number, const cv::Mat& frame, double time)
    {
        if (view && source.live)
            unlessViewFails([&] { view->add(number, frame, time, points.value().tracks); });
    }

    void takeReferenceFrame()
    {
        const int number = options.reference;
        noteDamage(reference.own, source, number, report);
        if (points)
            points->add(number, points->positionsIn(number, reference.prepared.pixels, {}, {}));
        if (clip)
            clip->addEarlier(reader.wholeFrameAt(number), timeOf(number));
        if (lacks(Content::Aligned, number))
            writeTogether(encodeAlignedFrame(reader.wholeFrameAt(number),
                                             options.folders.at(Content::Aligned), source, number),
                          options.leases);
    }

    void followLatePoints(const std::vector<int>& frames)
    {
        points.value().followLatePoints(withReference(frames), [&](int number) {
            FrameTask task(*this, number, /*isTracked_=*/false);
            unlessItFails(task, &TrackingRun::readFrame);
            report.append(task.report);
            if (progress)
                progress(done, computed);
            return task.frame;
        });
    }

    /// The frames lead away from the reference. Those after the last that needs the tracker are not followed.
    void follow(const std::vector<int>& frames)
    {
        const auto lastTracked = std::find_if(frames.rbegin(), frames.rend(), [&](int frame) {
                                     return needsTracker(frame);
                                 }).base();
        auto frame = frames.begin();
        run([&] {
            const bool isTracked = frame < lastTracked;
            return frame == frames.end() ? nullptr : taskOf(*frame++, isTracked);
        });
    }

    void followStream()
    {
        const int start = std::max(options.reference, options.firstFrame - 1);
        const bool isTracked = !points || points->needsTracker() || !options.folders.empty() || clip;
        int frame = start;
        run([&]() -> std::unique_ptr<Task> {
            source.forgetBefore(frame + 1);
            return frame < options.lastFrame && source.reaches(frame + 1) ? taskOf(++frame, isTracked)
                                                                          : nullptr;
        });
        if (frame == start)
            throw FileError(source.source, "there is no frame to follow the reference to");
    }

    void run(const std::function<std::unique_ptr<Task>()>& next)
    {
        tracker.reset();
        runPipeline({next, [&] { source.stop(); }}, 1);
    }

    void commitSingleFiles()
    {
        checkLeases(options.leases);
        if (clip)
            clip->commit();
        if (flowView)
            flowView->commit();
        if (!points)
            return;
        points->commitTable();
        report.lateProblem = points->unreached().value_or(report.lateProblem);
        if (view)
            unlessViewFails([&] { commitView(*view, points->tracks); });
    }

    void commitView(TrackView& drawn, PointTracks& tracks)
    {
        // The tracks of a file are found in both directions, so its frames are read once more.
        for (auto own = drawn.showsEveryFrame() ? tracks.begin() : std::prev(tracks.end());
             own != tracks.end() && !source.live; ++own)
            drawn.add(own->first, reader.frameAt(own->first).pixels, timeOf(own->first), tracks);
        drawn.commit(tracks);
    }

    std::unique_ptr<Task> taskOf(int number, bool isTracked)
    {
        auto task = std::make_unique<FrameTask>(*this, number, isTracked);
        if (isTracked || needsAligning(number) || source.live)
            unlessItFails(*task, &TrackingRun::readFrame);
        if (!task->frame.empty() && needsAligning(number))
            unlessItFails(*task, &TrackingRun::readWholeFrame);
        return task;
    }

    /// A failure costs only this frame, and goes into the report.
    void unlessItFails(FrameTask& task, void (TrackingRun::*step)(FrameTask&))
    {
        try
        {
            return (this->*step)(task);
        }
        catch (const FileError& error)
        {
            task.report.problems.emplace_back(error.what());
        }
        catch (const cv::Exception& error)
        {
            task.report.problems.push_back(source.labelOf(task.number) + ": " + causeOf(error));
        }
        task.frame.release();
    }

    bool lacks(Content content, int frame) const
    {
        return options.folders.count(content) && !hasWholeFile(options, content, source.nameOf(frame));
    }

    bool needsAligning(int frame) const { return clip || lacks(Content::Aligned, frame); }
    bool needsBackward(int frame) const
    {
        return lacks(Content::Backward, frame) || lacks(Content::BackwardConfidence, frame);
    }

    /// A flow that was stored without loss serves for aligning.
    bool needsTracker(int frame) const
    {
        const bool isStored = options.folders.count(Content::Flow) && options.format != "png" &&
                              options.format != "jpg" && options.format != "stmap";
        return (points ? points->needsTracker() : options.takesEveryFlow()) || lacks(Content::Flow, frame) ||
               lacks(Content::Confidence, frame) || needsBackward(frame) ||
               (needsAligning(frame) && !isStored);
    }

    void readFrame(FrameTask& task)
    {
        const SourceFrame frame = reader.frameAt(task.number);
        noteDamage(frame, source, task.number, task.report);
        if (!frame.pixels.empty())
            task.frame = reference.fitted(frame, source.labelOf(task.number));
        task.pixels = task.frame.size().area();
        task.time = timeOf(task.number);
        if (options.drawsTracks() && source.live)
            task.shown = frame.pixels;
    }

    void readWholeFrame(FrameTask& task) { task.whole = reader.wholeFrameAt(task.number); }

    void findFlow(FrameTask& task)
    {
        if (task.frame.empty() && (task.isTracked || source.live))
            return;
        if (task.isTracked)
            track(task);
        else if (!task.whole.empty())
            task.flow = options.storedFlow(source.nameOf(task.number));
        if (points)
            task.positions = points->positionsIn(task.number, task.frame, task.flow, task.visibility);
    }

    void track(FrameTask& task)
    {
        if (!tracker)
            tracker = cv::optflow::FlowTracker::create(algorithm, reference.prepared.pixels, options.motion);
        tracker->track(task.frame, task.flow, task.visibility);
        if (needsBackward(task.number))
            tracker->calcBackward(task.backward, task.backwardConfidence);
    }

    bool hasLostReference(const FrameTask& task) const
    {
        const cv::Scalar shift = cv::mean(task.flow);
        const double overlap = std::max(1 - std::abs(shift[0]) / task.flow.cols, 0.) *
                               std::max(1 - std::abs(shift[1]) / task.flow.rows, 0.);
        // Under heavy noise nothing counts as visible, and a model's flow is right all the same.
        return (cv::mean(task.visibility)[0] < kLeastVisibleShare &&
                (options.motion == 0 || overlap < 4 * kLeastVisibleShare)) ||
               lookUnrelated(reference.prepared.pixels, task.frame, task.flow);
    }

    void writeFiles(FrameTask& task) const
    {
        if (task.flow.empty())
            return;
        if (task.isTracked && hasLostReference(task))
            task.report.lostFrames.push_back(task.number);
        const std::string name = source.nameOf(task.number);
        Contents files;
        const auto add = [&](Contents more) {
            std::move(more.begin(), more.end(), std::back_inserter(files));
        };
        const auto addFlow = [&](Content content, const cv::Mat& flow, Content ofConfidence,
                                 const cv::Mat& confidence) {
            if (!flow.empty() && lacks(content, task.number))
                add(options.encoded(content, name, flow, reference.prepared.georeference, confidence));
            if (confidence.empty() || !lacks(ofConfidence, task.number))
                return;
            const Path path = options.fileOf(ofConfidence, name);
            files.emplace_back(path, encodeImage(confidenceImage(confidence), path));
        };
        addFlow(Content::Flow, task.flow, Content::Confidence, task.visibility);
        addFlow(Content::Backward, task.backward, Content::BackwardConfidence, task.backwardConfidence);
        if (!task.whole.empty())
            task.whole = alignedFrame(task.whole, task.flow, reference.own.pixels.size(),
                                      reference.own.georeference, resampling);
        if (!clip && !task.whole.empty())
            add(encodeAlignedFrame(task.whole, options.folders.at(Content::Aligned), source, task.number));
        // A flow that was read from its file keeps its findings.
        task.isTracked ? writeWithFindings(std::move(files), task.report, options, name)
                       : writeTogether(files, options.leases);
    }

    /// Adds a frame to the results that have an order.
    void collect(const FrameTask& task)
    {
        report.append(task.report);
        if (options.writesStandardOutput && !points)
            output.write(task.flow);
        if (flowView && !task.flow.empty())
            flowView->add(task.flow, task.time);
        if (points && !task.positions.empty())
        {
            points->add(task.number, task.positions);
            showInView(task.number, task.shown, task.time);
        }
        if (!task.flow.empty() && clip)
            task.number < options.reference ? clip->addEarlier(task.whole, task.time)
                                            : clip->addLater(task.whole, task.time);
        computed += !task.flow.empty();
        if (progress)
            progress(++done, computed);
    }

    const FrameIndex& source;
    const SequenceOptions& options;
    const ProgressCallback& progress;
    const cv::Ptr<FlowFields> algorithm;
    cv::Ptr<cv::optflow::FlowTracker> tracker;
    ClipReader reader;
    const Reference reference;
    const int resampling;
    std::optional<PointRun> points;
    std::optional<AlignedClip> clip;
    std::optional<TrackView> view;
    std::optional<FlowVideo> flowView;
    FlowOutput output{options.format};
    int done = 0, computed = 0;
};

} // namespace

std::vector<int> framesToFollow(const FrameIndex& source, const SequenceOptions& given, double maxMegapixels)
{

    const SequenceOptions options = withBestReference(given, source);
    ClipReader reader(source, maxMegapixels);
    const Reference reference(reader, source, options, maxMegapixels);
    if (!options.points.empty())
        PointRun(source, options, *FlowFields::create(), reference.own.pixels.size());
    std::vector<int> frames = framesBesideReference(source, options);
    if (frames.empty())
        throw FileError(source.source, "there is no frame to follow the reference to");
    return frames;
}

SequenceReport followReference(const FrameIndex& source, const SequenceOptions& given,
                               const std::vector<int>& frames, const FlowFields& algorithm,
                               const ProgressCallback& progress)
{
    try
    {
        if (source.live)
            source.live->isWanted = [first = given.firstFrame](int frame) { return frame >= first; };
        const SequenceOptions options = withBestReference(given, source);
        TrackingRun run(source, options, algorithm, frames, progress);
        run.followClip(frames);
        return run.report;
    }
    catch (const FileError& error)
    {
        SequenceReport failure;
        failure.problems = {error.what()};
        return failure;
    }
}

} // namespace flowfields::io

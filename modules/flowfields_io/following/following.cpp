#include "following.hpp"

#include "aligned_clip.hpp"
#include "aligned_frames.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "flowfields_io/sequence/assembly_line.hpp"
#include "flowfields_io/sequence/flow_output.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "flowfields_io/sequence/written_files.hpp"
#include "flowfields_io/settings/usage_error.hpp"
#include "point_run.hpp"
#include "track_view.hpp"

namespace tools {
namespace {

/// In a frame that shows less of the reference than this, the flow is little more than a guess.
constexpr double kLeastVisibleShare = 0.05;

void checkSingleFiles(const Catalogue& source, const SequenceOptions& options)
{
    if (hasVideoExtension(options.alignedStack))
        checkVideoName(options.alignedStack);
    for (const Path& output : {options.alignedStack, options.tracks, options.trackView})
        if (!output.empty())
        {
            checkSpared({source.source, options.points, options.frames.mask, options.referencePicture},
                        output);
            if (source.isFolder && hasPictureExtension(output) &&
                isSameFile(absolute(output).parent_path(), source.source))
                throw FileError(output, "it would be taken for a frame: write it into another folder");
        }
}

/// If only the table depends on the reference, and the user has named none, the points choose it.
SequenceOptions withBestReference(SequenceOptions options, const Catalogue& source)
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

std::vector<int> framesBesideReference(const Catalogue& source, const SequenceOptions& options)
{
    const int series = source.seriesAt(
        options.reference >= 0 ? options.reference : std::min(options.firstFrame, source.count - 1));
    std::vector<int> frames;
    for (int frame = options.firstFrame; frame <= std::min(options.lastFrame, source.count - 1); ++frame)
        if (frame != options.reference && source.seriesAt(frame) == series)
            frames.push_back(frame);
    return frames;
}

class Following
{
public:
    Following(const Catalogue& source_, const SequenceOptions& options_, const FlowFields& settings,
              int frames, const ProgressCallback& progress_)
        : source(source_), options(options_), progress(progress_),
          reader(source, settings.getMaxMegapixels()),
          reference(reader, source, options, settings.getMaxMegapixels()), resampling(resamplingOf(options))
    {
        algorithm->setParameters(settings.getParameters());
        if (!options.points.empty())
            points.emplace(source, options, *algorithm, reference.own.pixels.size());
        if (!options.alignedStack.empty())
            clip.emplace(options.alignedStack, source, frames + (options.reference >= 0));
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
        source.live ? followStream() : follow({later, frames.end()});
        if (report.problems.empty() && (report.damagedFrames.empty() || source.choice.keepsDamaged))
            commitSingleFiles();
    }

    SequenceReport report;

private:
    /// It has no pixels if its frame is bad, or if nothing of it is missing.
    struct FrameTask final : Task
    {
        FrameTask(Following& owner_, int number_, bool isTracked_)
            : owner(owner_), number(number_), isTracked(isTracked_)
        {
        }

        void compute(int) override { owner.unlessItFails(*this, &Following::findFlow); }
        void write() override { owner.writeFiles(*this); }
        void finish() override { owner.collect(*this); }

        Following& owner;
        const int number;
        /// If not, the flow is read from its file, or is not needed.
        const bool isTracked;
        cv::Mat frame, flow, visibility, backward, backwardConfidence;
        std::vector<TrackedPoint> places;
        /// Empty unless it is to be aligned.
        WholeFrame whole;
        SequenceReport report;
    };

    void takeReferenceFrame()
    {
        const int number = options.reference;
        noteDamage(reference.own, source, number, report);
        if (points)
            points->add(number, points->placesIn(number, reference.prepared.pixels, {}, {}));
        if (clip)
            clip->addEarlier(reader.wholeFrameAt(number));
        if (lacks(Content::Aligned, number))
            writeTogether(encodeAlignedFrame(reader.wholeFrameAt(number),
                                             options.folders.at(Content::Aligned), source, number));
    }

    void followLatePoints(std::vector<int> frames)
    {
        if (options.reference >= 0)
            frames.insert(std::upper_bound(frames.begin(), frames.end(), options.reference),
                          options.reference);
        points.value().followLatePoints(frames, [&](int number) {
            FrameTask task(*this, number, false);
            unlessItFails(task, &Following::readFrame);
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
        runAssemblyLine({next, [&] { source.stop(); }}, 1);
    }

    void commitSingleFiles()
    {
        if (clip)
            clip->commit();
        if (!points)
            return;
        points->commitTable();
        report.lateProblem = points->unreached().value_or("");
        try
        {
            if (!options.trackView.empty())
                writeTrackView(options.trackView, source, points->tracks, algorithm->getMaxMegapixels());
        }
        catch (const FileError& error)
        {
            report.lateProblem = error.what();
        }
    }

    std::unique_ptr<Task> taskOf(int number, bool isTracked)
    {
        auto task = std::make_unique<FrameTask>(*this, number, isTracked);
        if (isTracked || needsAligning(number) || source.live)
            unlessItFails(*task, &Following::readFrame);
        if (!task->frame.empty() && needsAligning(number))
            unlessItFails(*task, &Following::readWholeFrame);
        return task;
    }

    /// A failure costs only this frame, and goes into the report.
    void unlessItFails(FrameTask& task, void (Following::*step)(FrameTask&))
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
        return (points ? points->needsTracker() : options.writesStandardOutput) ||
               lacks(Content::Flow, frame) || lacks(Content::Confidence, frame) || needsBackward(frame) ||
               (needsAligning(frame) && !isStored);
    }

    void readFrame(FrameTask& task)
    {
        const Frame frame = reader.frameAt(task.number);
        noteDamage(frame, source, task.number, task.report);
        if (!frame.pixels.empty())
            task.frame = reference.fitted(frame, source.labelOf(task.number));
        task.pixels = task.frame.size().area();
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
            task.places = points->placesIn(task.number, task.frame, task.flow, task.visibility);
    }

    void track(FrameTask& task)
    {
        if (!tracker)
            tracker = cv::optflow::FlowTracker::create(algorithm, reference.prepared.pixels, options.motion);
        tracker->track(task.frame, task.flow, task.visibility);
        if (needsBackward(task.number))
            tracker->calcBackward(task.backward, task.backwardConfidence);
        // A model's flow stands on the frames themselves.
        if (options.motion == 0 && cv::mean(task.visibility)[0] < kLeastVisibleShare)
            task.report.lostFrames.push_back(task.number);
    }

    void writeFiles(FrameTask& task) const
    {
        if (task.flow.empty())
            return;
        const std::string name = source.nameOf(task.number);
        const auto writeFlow = [&](Content content, const cv::Mat& flow, Content ofConfidence,
                                   const cv::Mat& confidence) {
            if (!flow.empty() && lacks(content, task.number))
                writeTogether(options.encoded(content, name, flow, reference.prepared.place, confidence));
            if (confidence.empty() || !lacks(ofConfidence, task.number))
                return;
            const Path path = options.fileOf(ofConfidence, name);
            writeFile(path, encodePicture(confidencePicture(confidence), path));
        };
        writeFlow(Content::Flow, task.flow, Content::Confidence, task.visibility);
        writeFlow(Content::Backward, task.backward, Content::BackwardConfidence, task.backwardConfidence);
        if (!task.whole.empty())
            task.whole = alignedFrame(task.whole, task.flow, reference.own.pixels.size(), reference.own.place,
                                      resampling);
        if (!clip && !task.whole.empty())
            writeTogether(
                encodeAlignedFrame(task.whole, options.folders.at(Content::Aligned), source, task.number));
    }

    /// Adds a frame to the results that have an order.
    void collect(const FrameTask& task)
    {
        report.append(task.report);
        if (options.writesStandardOutput && !points)
            output.write(task.flow);
        if (points && !task.places.empty())
            points->add(task.number, task.places);
        if (!task.flow.empty() && clip)
            task.number < options.reference ? clip->addEarlier(task.whole) : clip->addLater(task.whole);
        computed += !task.flow.empty();
        if (progress)
            progress(++done, computed);
    }

    const Catalogue& source;
    const SequenceOptions& options;
    const ProgressCallback& progress;
    const cv::Ptr<FlowFields> algorithm = FlowFields::create();
    cv::Ptr<cv::optflow::FlowTracker> tracker;
    ClipReader reader;
    const Reference reference;
    const int resampling;
    std::optional<PointRun> points;
    std::optional<AlignedClip> clip;
    FlowOutput output{options.format};
    int done = 0, computed = 0;
};

} // namespace

std::vector<int> framesToFollow(const Catalogue& source, const SequenceOptions& given, double maxMegapixels)
{
    checkSingleFiles(source, given);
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

SequenceReport followReference(const Catalogue& source, const SequenceOptions& given,
                               const std::vector<int>& frames, const FlowFields& algorithm,
                               const ProgressCallback& progress)
{
    try
    {
        if (source.live)
        {
            checkSingleFiles(source, given);
            source.live->isWanted = [first = given.firstFrame](int frame) { return frame >= first; };
        }
        const SequenceOptions options = withBestReference(given, source);
        Following following(source, options, algorithm, static_cast<int>(frames.size()), progress);
        following.followClip(frames);
        return following.report;
    }
    catch (const FileError& error)
    {
        SequenceReport failure;
        failure.problems = {error.what()};
        return failure;
    }
}

} // namespace tools

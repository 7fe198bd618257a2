#include "following.hpp"

#include "aligned_frames.hpp"

#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "flowfields_io/sequence/assembly_line.hpp"
#include "flowfields_io/sequence/flow_output.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/written_files.hpp"
#include "points_file.hpp"
#include "track_view.hpp"

namespace tools {
namespace {

/// In a frame that shows less of the reference than this, the flow is little more than a guess.
constexpr double kLeastVisibleShare = 0.05;

Frame referenceOf(ClipReader& reader, const Catalogue& source, int number)
{
    if (!source.reaches(number))
        throw FileError(source.source,
                        cv::format("its frames are 0 to %d, so frame %d cannot be the reference",
                                   source.countSoFar() - 1, number));
    Frame reference = reader.frameAt(number);
    if (reference.pixels.empty())
        throw FileError(source.labelOf(number), "the reference is damaged: choose another with --reference");
    return reference;
}

std::vector<cv::Point2f> pointsOf(const SequenceOptions& options, cv::Size frameSize)
{
    return options.points.empty() ? std::vector<cv::Point2f>()
                                  : parsePoints(readFile(options.points), options.points, frameSize);
}

void checkSingleFiles(const Catalogue& source, const SequenceOptions& options)
{
    for (const Path& output : {options.alignedStack, options.tracks, options.trackView})
        if (!output.empty())
        {
            checkSpared({source.source, options.points, options.frames.mask}, output);
            if (source.isFolder && hasPictureExtension(output) &&
                isSameFile(absolute(output).parent_path(), source.source))
                throw FileError(output, "it would be taken for a frame: write it into another folder");
        }
}

class Following
{
public:
    Following(const Catalogue& source_, const SequenceOptions& options_, const FlowFields& settings,
              int frames, const ProgressCallback& progress_)
        : source(source_), options(options_), progress(progress_),
          reader(source, settings.getMaxMegapixels()), preparer(options.frames, settings.getMaxMegapixels())
    {
        algorithm->setParameters(settings.getParameters());
        const Frame own = referenceOf(reader, source, options.reference);
        noteDamage(own, source, options.reference, report);
        frameSize = own.pixels.size();
        place = own.place;
        reference = prepared(own, options.reference);
        points = pointsOf(options, frameSize);
        for (const cv::Point2f point : points)
            tracks[options.reference].push_back({point, true});
        if (!options.alignedStack.empty())
            stack = std::make_unique<AlignedStack>(options.alignedStack, frames + 1,
                                                   reader.wholeFrameAt(options.reference));
        if (lacks(Content::Aligned, options.reference))
            writeTogether(encodeAlignedFrame(reader.wholeFrameAt(options.reference),
                                             options.folders.at(Content::Aligned), source,
                                             options.reference));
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
        int frame = options.reference;
        run([&]() -> std::unique_ptr<Task> {
            source.forgetBefore(frame + 1);
            return frame < options.lastFrame && source.reaches(frame + 1) ? taskOf(++frame, true) : nullptr;
        });
        if (frame == options.reference)
            throw FileError(source.source, cv::format("there is no frame to follow frame %d to", frame));
    }

    /// Once the frames before the reference are known, each row can be written as it is found.
    void beginTable()
    {
        if (points.empty())
            return;
        table.emplace(options.tracks);
        for (const auto& [frame, moved] : tracks)
            table->add(frame, moved);
    }

    /// Puts the files of the whole clip in place.
    void finish()
    {
        if (!report.problems.empty() || (!report.damagedFrames.empty() && !source.choice.keepsDamaged))
            return;
        if (stack)
            stack->commit();
        if (table)
            table->commit();
        if (!options.trackView.empty())
            writeTrackView(options.trackView, source, tracks, algorithm->getMaxMegapixels());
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
        /// If not, the flow is read from its file.
        const bool isTracked;
        cv::Mat frame, flow, visibility;
        /// Empty unless it is to be aligned.
        WholeFrame whole;
        SequenceReport report;
    };

    void run(const std::function<std::unique_ptr<Task>()>& next)
    {
        tracker.reset();
        runAssemblyLine({next, [&] { source.stop(); }}, 1);
    }

    std::unique_ptr<Task> taskOf(int number, bool isTracked)
    {
        auto task = std::make_unique<FrameTask>(*this, number, isTracked);
        if (isTracked || needsAligning(number))
            unlessItFails(*task, &Following::readFrames);
        return task;
    }

    /// A failure costs only this frame, and goes into the report.
    void unlessItFails(FrameTask& task, void (Following::*step)(FrameTask&))
    {
        try
        {
            (this->*step)(task);
        }
        catch (const FileError& error)
        {
            task.report.problems.emplace_back(error.what());
        }
        catch (const cv::Exception& error)
        {
            task.report.problems.push_back(source.labelOf(task.number) + ": " + error.err);
        }
    }

    bool lacks(Content content, int frame) const
    {
        return options.folders.count(content) && !hasWholeFile(options, content, source.nameOf(frame));
    }

    bool needsAligning(int frame) const { return stack || lacks(Content::Aligned, frame); }

    /// A flow that was stored without loss serves for aligning.
    bool needsTracker(int frame) const
    {
        return !points.empty() || options.writesStandardOutput || lacks(Content::Flow, frame) ||
               lacks(Content::Confidence, frame) ||
               (needsAligning(frame) && (options.format == "png" || options.format == "jpg"));
    }

    /// Frames on a map become floats, since one that is cut to the reference's place has NaN.
    Frame prepared(const Frame& frame, int number) const
    {
        Frame result = preparer.prepare(frame, source.labelOf(number));
        if (!place.isEmpty())
            result.pixels.convertTo(result.pixels, floatDepthOf(result.pixels));
        return result;
    }

    void readFrames(FrameTask& task)
    {
        const std::string referenceName = source.labelOf(options.reference),
                          name = source.labelOf(task.number);
        Frame frame = reader.frameAt(task.number), model = reference;
        noteDamage(frame, source, task.number, task.report);
        if (frame.pixels.empty())
            return;
        if (place.isEmpty())
            checkSameSize(frameSize, frame.pixels.size(), referenceName, name);
        frame = prepared(frame, task.number);
        alignOnMap(model, frame, referenceName, name);
        task.whole = needsAligning(task.number) ? reader.wholeFrameAt(task.number) : WholeFrame();
        task.frame = convertedLike(reference.pixels, frame.pixels, referenceName, name);
        task.pixels = task.frame.size().area();
    }

    void findFlow(FrameTask& task)
    {
        if (task.frame.empty())
            return;
        if (!task.isTracked)
        {
            task.flow = readFlow(options.fileOf(Content::Flow, source.nameOf(task.number)));
            return;
        }
        if (!tracker)
            tracker = cv::optflow::FlowTracker::create(algorithm, reference.pixels);
        tracker->track(task.frame, task.flow, task.visibility);
        if (cv::mean(task.visibility)[0] < kLeastVisibleShare)
            task.report.lostFrames.push_back(task.number);
    }

    void writeFiles(FrameTask& task) const
    {
        if (task.flow.empty())
            return;
        const auto pathOf = [&](Content content) {
            return options.fileOf(content, source.nameOf(task.number));
        };
        if (!task.whole.empty())
            task.whole = alignedFrame(task.whole, task.flow, frameSize, place);
        if (lacks(Content::Flow, task.number))
            writeTogether(encodeFlow(task.flow, pathOf(Content::Flow), options.bound, reference.place));
        if (lacks(Content::Confidence, task.number))
            writeFile(pathOf(Content::Confidence),
                      encodePicture(confidencePicture(task.visibility), pathOf(Content::Confidence)));
        if (!stack && !task.whole.empty())
            writeTogether(
                encodeAlignedFrame(task.whole, options.folders.at(Content::Aligned), source, task.number));
    }

    /// Adds a frame to the results that have an order.
    void collect(const FrameTask& task)
    {
        report.append(task.report);
        if (options.writesStandardOutput && points.empty())
            output.write(task.flow);
        if (!task.flow.empty() && !points.empty())
        {
            const std::vector<TrackedPoint> moved =
                movedPoints(points, frameSize, task.flow, task.visibility);
            if (table)
                table->add(task.number, moved);
            if (!table || !options.trackView.empty())
                tracks[task.number] = moved;
        }
        if (!task.flow.empty() && stack)
            task.number < options.reference ? stack->addEarlier(task.whole) : stack->addLater(task.whole);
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
    const FramePreparer preparer;
    /// Of the reference before --resize.
    cv::Size frameSize;
    MapPlace place;
    Frame reference;
    std::vector<cv::Point2f> points;
    /// Those that wait for the table, and all that a view will show.
    PointTracks tracks;
    std::optional<TrackTable> table;
    std::unique_ptr<AlignedStack> stack;
    FlowOutput output{options.format};
    int done = 0, computed = 0;
};

} // namespace

std::vector<int> framesToFollow(const Catalogue& source, const SequenceOptions& options, double maxMegapixels)
{
    checkSingleFiles(source, options);
    ClipReader reader(source, maxMegapixels);
    const Frame reference = referenceOf(reader, source, options.reference);
    FramePreparer(options.frames, maxMegapixels).prepare(reference, source.labelOf(options.reference));
    pointsOf(options, reference.pixels.size());
    std::vector<int> frames;
    for (int frame = options.firstFrame; frame <= std::min(options.lastFrame, source.count - 1); ++frame)
        if (frame != options.reference && source.seriesAt(frame) == source.seriesAt(options.reference))
            frames.push_back(frame);
    if (frames.empty())
        throw FileError(source.source,
                        cv::format("there is no frame to follow frame %d to", options.reference));
    return frames;
}

SequenceReport followReference(const Catalogue& source, const SequenceOptions& options,
                               const std::vector<int>& frames, const FlowFields& algorithm,
                               const ProgressCallback& progress)
{

    const auto later = std::upper_bound(frames.begin(), frames.end(), options.reference);
    try
    {
        if (source.live)
            source.live->isWanted = [first = options.reference](int frame) { return frame >= first; };
        Following following(source, options, algorithm, static_cast<int>(frames.size()), progress);
        following.follow({std::make_reverse_iterator(later), frames.rend()});
        following.beginTable();
        source.live ? following.followStream() : following.follow({later, frames.end()});
        following.finish();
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

#include "following.hpp"

#include "aligned_frames.hpp"
#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "flowfields_io/sequence/written_files.hpp"
#include "points_file.hpp"
#include "track_view.hpp"

#include <future>

namespace tools {
namespace {

/// In a frame that shows less of the reference than this, the flow is little more than a guess.
constexpr double kLeastVisibleShare = 0.05;

Frame referenceOf(ClipReader& reader, const Catalogue& source, int number)
{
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
              int frames)
        : source(source_), options(options_), reader(source, settings.getMaxMegapixels()),
          preparer(options.frames, settings.getMaxMegapixels())
    {
        algorithm->setParameters(settings.getParameters());
        const Frame own = referenceOf(reader, source, options.reference);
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

    /// The frames lead away from the reference. `done` is told whether each had to be computed.
    void follow(const std::vector<int>& frames, const std::function<void(bool)>& done)
    {
        const auto lastTracked = std::find_if(frames.rbegin(), frames.rend(), [&](int frame) {
                                     return needsTracker(frame);
                                 }).base();
        const auto tracker = lastTracked == frames.begin()
                                 ? nullptr
                                 : cv::optflow::FlowTracker::create(algorithm, reference.pixels);
        std::future<void> writing;
        for (auto frame = frames.begin(); frame != frames.end(); ++frame)
        {
            const bool isTracked = frame < lastTracked;
            const FollowedFrame followed = isTracked || needsAligning(*frame)
                                               ? followTo(*frame, isTracked ? tracker.get() : nullptr)
                                               : FollowedFrame();
            if (writing.valid())
                writing.get();
            if (!followed.flow.empty())
                writing = std::async(std::launch::async,
                                     [this, followed, number = *frame] { write(number, followed); });
            done(!followed.flow.empty());
        }
        if (writing.valid())
            writing.get();
    }

    /// Puts the files of the whole clip in place.
    void finish()
    {
        if (!report.problems.empty() || !report.damagedFrames.empty())
            return;
        if (!options.trackView.empty())
            writeTrackView(options.trackView, source, tracks, algorithm->getMaxMegapixels());
        if (stack)
            stack->commit();
        if (!options.tracks.empty())
            writeFile(options.tracks, encodeTracks(tracks));
    }

    SequenceReport report;

private:
    struct FollowedFrame
    {
        cv::Mat flow, visibility;
        /// Empty unless it is to be aligned.
        WholeFrame whole;
    };

    bool lacks(Content content, int frame) const
    {
        return options.folders.count(content) && !hasWholeFile(options, content, source.nameOf(frame));
    }

    bool needsAligning(int frame) const { return stack || lacks(Content::Aligned, frame); }

    /// A flow that was stored without loss serves for aligning.
    bool needsTracker(int frame) const
    {
        return !points.empty() || lacks(Content::Flow, frame) || lacks(Content::Confidence, frame) ||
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

    /// Without a tracker, the flow is read from its file. Empty, and in the report, if the frame is bad.
    FollowedFrame followTo(int number, cv::optflow::FlowTracker* tracker)
    {
        const std::string referenceName = source.labelOf(options.reference), name = source.labelOf(number);
        try
        {
            Frame frame = reader.frameAt(number), model = reference;
            if (frame.pixels.empty())
            {
                report.damagedFrames.push_back(number);
                return {};
            }
            if (place.isEmpty())
                checkSameSize(frameSize, frame.pixels.size(), referenceName, name);
            frame = prepared(frame, number);
            alignOnMap(model, frame, referenceName, name);
            FollowedFrame followed{
                {}, {}, needsAligning(number) ? reader.wholeFrameAt(number) : WholeFrame()};
            if (tracker)
                tracker->track(convertedLike(reference.pixels, frame.pixels, referenceName, name),
                               followed.flow, followed.visibility);
            else
                followed.flow = readFlow(options.fileOf(Content::Flow, source.nameOf(number)));
            if (tracker && cv::mean(followed.visibility)[0] < kLeastVisibleShare)
                report.lostFrames.push_back(number);
            return followed;
        }
        catch (const FileError& error)
        {
            report.problems.emplace_back(error.what());
        }
        catch (const cv::Exception& error)
        {
            report.problems.push_back(name + ": " + error.err);
        }
        return {};
    }

    void write(int number, const FollowedFrame& followed)
    {
        const auto pathOf = [&](Content content) { return options.fileOf(content, source.nameOf(number)); };
        const WholeFrame aligned = followed.whole.empty()
                                       ? WholeFrame()
                                       : alignedFrame(followed.whole, followed.flow, frameSize, place);
        if (lacks(Content::Flow, number))
            writeTogether(encodeFlow(followed.flow, pathOf(Content::Flow), options.bound, reference.place));
        if (lacks(Content::Confidence, number))
            writeFile(pathOf(Content::Confidence),
                      encodePicture(confidencePicture(followed.visibility), pathOf(Content::Confidence)));
        if (!points.empty())
            tracks[number] = movedPoints(points, frameSize, followed.flow, followed.visibility);
        if (stack && number < options.reference)
            stack->addEarlier(aligned);
        else if (stack)
            stack->addLater(aligned);
        else if (!aligned.empty())
            writeTogether(encodeAlignedFrame(aligned, options.folders.at(Content::Aligned), source, number));
    }

    const Catalogue& source;
    const SequenceOptions& options;
    const cv::Ptr<FlowFields> algorithm = FlowFields::create();
    ClipReader reader;
    const FramePreparer preparer;
    /// Of the reference before --resize.
    cv::Size frameSize;
    MapPlace place;
    Frame reference;
    std::vector<cv::Point2f> points;
    PointTracks tracks;
    std::unique_ptr<AlignedStack> stack;
};

} // namespace

std::vector<int> framesToFollow(const Catalogue& source, const SequenceOptions& options, double maxMegapixels)
{
    if (options.reference >= source.count)
        throw FileError(source.source,
                        cv::format("its frames are 0 to %d, so frame %d cannot be the reference",
                                   source.count - 1, options.reference));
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
    int done = 0, computed = 0;
    const auto count = [&](bool isComputed) {
        computed += isComputed;
        if (progress)
            progress(++done, computed);
    };
    const auto later = std::upper_bound(frames.begin(), frames.end(), options.reference);
    try
    {
        Following following(source, options, algorithm, static_cast<int>(frames.size()));
        following.follow({std::make_reverse_iterator(later), frames.rend()}, count);
        following.follow({later, frames.end()}, count);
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

#include "tracking.hpp"

#include "flowfields_io/sinks/file_sink.hpp"
#include "flowfields_io/views/aligned_frames.hpp"
#include "flowfields_io/views/warp.hpp"
#include "output_folder.hpp"
#include "point_feed.hpp"
#include "reference.hpp"

#include <deque>

namespace flowfields::io {
namespace {

using cv::optflow::FlowTracker;

class Tracking final : public Computation
{
public:
    Tracking(Source& source_, const RunOptions& options_)
        : source(source_), options(options_), reference(source, options)
    {
        if (!options.points.empty())
            points.emplace(source, options, reference.own.pixels.size(), reference.prepared.pixels.size());
    }

    int begin(const FlowFields& algorithm_, const std::vector<int>& pairs, const Wanted& wanted_) override
    {
        algorithm = algorithm_.clone();
        wanted = wanted_;
        resampling = resamplingOf(options);
        if (options.motion == FlowTracker::MOTION_RIGID)
        {
            const cv::Size2d own = reference.own.pixels.size(), resized = reference.prepared.pixels.size();
            pixelAspect = source.presentation(std::max(options.reference, options.firstFrame)).pixelAspect *
                          own.aspectRatio() / resized.aspectRatio();
        }
        // A reference that the tracker refuses ends the run, where a frame would cost only itself.
        if (needsReference())
            FlowTracker::create(algorithm, reference.prepared.pixels);
        std::vector<int> frames = pairs;
        frames.insert(std::upper_bound(frames.begin(), frames.end(), options.reference), options.reference);
        if (source.kind != Source::Stream)
            planPass({frames.rbegin(), frames.rend()}, true);
        if (!plan.empty())
            source.expectBackwards({options.firstFrame, plan[plan[0].number == options.reference].number + 1},
                                   options.outputFolder());
        planPass(frames, false);
        return 1;
    }

    std::unique_ptr<Step> next() override
    {
        if (plan.empty())
        {
            const int frame = std::max(lastNumber + 1, options.firstFrame);
            if (source.kind != Source::Stream || frame > options.lastFrame || !source.reaches(frame))
                return nullptr;
            plan.push_back({frame, false, false, needsReference()});
        }
        auto step = std::make_unique<FrameStep>(*this, plan.front());
        plan.pop_front();
        lastNumber = step->number;
        try
        {
            read(*step);
        }
        catch (const FileError& error)
        {
            step->findings.problems.emplace_back(error.what());
            step->frame.release();
            step->aligned.clear();
        }
        return step;
    }

    void finish(Report& report) const override
    {
        if (source.kind != Source::Stream)
            return;
        if (const std::optional<int> frame = points ? points->nextFrameFrom(source.count()) : std::nullopt)
            report.lateProblem =
                options.points.string() + cv::format(": the stream ended before frame %d, so the points that "
                                                     "were picked there or later have no rows",
                                                     *frame);
    }

private:
    struct Visit
    {
        int number;
        bool isBackward, startsPass;
        /// Whether the reference is followed to this frame, or from it. If not, the flow is read from its
        /// file, or is not needed.
        bool followsReference;
    };

    struct FrameStep final : Step
    {
        FrameStep(Tracking& owner_, const Visit& visit_) : owner(owner_), visit(visit_)
        {
            number = visit.number;
            isOfBackwardPass = visit.isBackward;
            isPair = visit.isBackward ? number < owner.options.reference : number > owner.options.reference;
        }

        void compute(int) override { owner.follow(*this); }
        void complete() override { owner.examine(*this); }

        Tracking& owner;
        const Visit visit;
        /// As the tracker gets it. It is empty if it is bad, or not needed.
        cv::Mat frame;
    };

    bool needsReference() const
    {
        return !points || options.hasDenseOutputs() || points->hasPointsIn(options.reference);
    }

    /// A flow that was stored without loss serves for aligning.
    bool needsTracker(int frame) const
    {
        std::set<Content> lacking = wanted(frame);
        if (options.folders.count(Content::Flow) && options.format != "png" && options.format != "jpg" &&
            options.format != "stmap")
            lacking.erase(Content::Aligned);
        return !lacking.empty();
    }

    /// The frames, with the reference, are in the order of the pass. It starts at the first that a tracker
    /// starts from.
    void planPass(const std::vector<int>& frames, bool isBackward)
    {
        const auto own = std::find(frames.begin(), frames.end(), options.reference);
        const auto start = !isBackward && (options.drawsTracks() || source.kind == Source::Stream)
                               ? frames.begin()
                               : std::find_if(frames.begin(), frames.end(), [&](int frame) {
                                     return (frame == options.reference && needsReference()) ||
                                            (points && points->hasPointsIn(frame));
                                 });
        // An image that is the reference comes before all frames, so no backward pass leads to it.
        const auto end = frames.end() - (isBackward && options.reference < 0);
        auto followed = end;
        while (source.kind != Source::Stream && followed > own + 1 && !needsTracker(followed[-1]))
            --followed;
        for (auto frame = start; frame < end && (!isBackward || end - start > 1); ++frame)
            plan.push_back(
                {*frame, isBackward, frame == start, needsReference() && frame >= own && frame < followed});
    }

    void read(FrameStep& step)
    {
        const int number = step.number;
        const bool isReference = number == options.reference;
        // A pass gives the dense results of the frames beyond the reference, and the forward one also the
        // reference itself as an aligned frame.
        for (const Content content : number < 0 ? std::set<Content>() : wanted(number))
            if (step.isPair || content == Content::Tracks ||
                (content == Content::Aligned && isReference && !step.isOfBackwardPass))
                step.wanted.insert(content);
        if (!isReference && !step.visit.followsReference && step.wanted.empty())
            return;
        const SourceFrame frame = isReference ? reference.own : source.read(number);
        noteDamage(frame, source, number, step.findings);
        if (frame.pixels.empty())
            return;
        step.frame =
            isReference ? reference.prepared.pixels : reference.fitted(frame, source.labelOf(number));
        step.pixels = step.frame.size().area();
        step.time = frame.time;
        step.shown = options.drawsTracks() ? frame.pixels : cv::Mat();
        step.georeference = reference.prepared.georeference;
        if (step.wants(Content::Aligned))
            step.aligned = source.readWhole(number);
    }

    void follow(FrameStep& step)
    {
        if (step.visit.startsPass)
        {
            ofReference = ofPoints = nullptr;
            if (points)
                points->restart();
        }
        if (step.frame.empty())
            return;
        const auto newTracker = [&] {
            return FlowTracker::create(algorithm, step.frame, options.motion, pixelAspect);
        };
        if (ofPoints && ofPoints != ofReference)
            ofPoints->track(step.frame, cv::noArray());
        if (step.visit.followsReference && !step.isPair)
            ofReference = newTracker();
        else if (step.visit.followsReference && ofReference)
        {
            ofReference->track(step.frame, step.flow, step.confidence);
            step.isComputed = true;
            if (step.wants(Content::Backward) || step.wants(Content::BackwardConfidence))
                ofReference->calcBackward(step.backward, step.backwardConfidence);
        }
        else if (step.visit.followsReference)
            throw FileError(source.labelOf(step.number), "the reference could not be followed to it");
        else if (step.isPair && step.wants(Content::Aligned))
            step.flow = storedFlow(options, step.name);
        if (!points)
            return;
        // Points that come before the reference need a tracker of their own.
        if (!ofPoints && points->hasPointsIn(step.number))
            ofPoints = ofReference ? ofReference : newTracker();
        step.points = points->pointsIn(step.number, ofPoints.get());
    }

    bool hasLostReference(const FrameStep& step) const
    {
        // In a frame that shows less of the reference than this, the flow is little more than a guess.
        constexpr double kLeastVisibleShare = 0.05;
        const cv::Scalar shift = cv::mean(step.flow);
        const double overlap = std::max(1 - std::abs(shift[0]) / step.flow.cols, 0.) *
                               std::max(1 - std::abs(shift[1]) / step.flow.rows, 0.);
        // Under heavy noise nothing counts as visible, and a model's flow is right all the same.
        return (cv::mean(step.confidence)[0] < kLeastVisibleShare &&
                (options.motion == 0 || overlap < 4 * kLeastVisibleShare)) ||
               lookUnrelated(reference.prepared.pixels, step.frame, step.flow);
    }

    void examine(FrameStep& step) const
    {
        if (step.isComputed && hasLostReference(step))
            step.findings.lostFrames.push_back(step.number);
        if (!step.aligned.empty() && step.isPair)
            step.aligned = alignedFrame(step.aligned, step.flow, reference.own.pixels.size(),
                                        reference.own.georeference, resampling);
    }

    Source& source;
    const RunOptions& options;
    const Reference reference;
    std::optional<PointFeed> points;
    cv::Ptr<FlowFields> algorithm;
    Wanted wanted;
    int resampling = 0;
    double pixelAspect = 1;

    /// What is left to read.
    std::deque<Visit> plan;
    int lastNumber = -1;
    /// Those of the pass that is being computed. They may be one.
    cv::Ptr<FlowTracker> ofReference, ofPoints;
};

} // namespace

std::vector<int> framesBesideReference(const Source& source, const RunOptions& options)
{
    const int last = std::min(options.lastFrame, source.count() - 1),
              series = source.seriesAt(std::min(std::max(options.reference, options.firstFrame), last));
    std::vector<int> frames;
    for (int frame = options.firstFrame; frame <= last; ++frame)
        if (frame != options.reference && source.seriesAt(frame) == series)
            frames.push_back(frame);
    return frames;
}

std::unique_ptr<Computation> tracking(Source& source, const RunOptions& options)
{
    return std::make_unique<Tracking>(source, options);
}

} // namespace flowfields::io

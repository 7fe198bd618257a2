// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "../motion/motion_fit.hpp"
#include "../motion/reversal.hpp"
#include "internal.hpp"
#include "outputs.hpp"

namespace cv::flowfields {
namespace {

class FlowTrackerImpl final : public optflow::FlowTracker
{
public:
    FlowTrackerImpl(const FlowFields& algorithm, InputArray reference, int motion)
        : tracker(optionsOf(algorithm), reference)
    {
        if (motion != MOTION_FREE)
            fit.emplace(motion, tracker.frameSize());
    }

    void track(InputArray frame, OutputArray flow, OutputArray visibility) override
    {
        CV_INSTRUMENT_REGION();
        checkOutput(flow, "flow", CV_32FC2, tracker.frameSize());
        checkOutput(visibility, "visibility", CV_32FC1, tracker.frameSize());
        const FramePair pair = tracker.follow(frame);
        hasFollowed = true;
        const Track result = fit ? fitted = fit->fitted(tracker.lastTrack(true), pair)
                                 : tracker.lastTrack(visibility.needed());
        // The fitted track is kept, so the caller gets a copy.
        writeOutput(fit ? result.visibility.clone() : result.visibility, visibility);
        writeOutput(fit ? result.flow.clone() : result.flow, flow);
    }

    void calcBackward(OutputArray flow, OutputArray confidence) override
    {
        CV_INSTRUMENT_REGION();
        if (!hasFollowed)
            CV_Error(Error::StsError, "there is no frame yet to lead back from: call track first");
        checkOutput(flow, "flow", CV_32FC2, tracker.frameSize());
        checkOutput(confidence, "confidence", CV_32FC1, tracker.frameSize());
        const Track result = reversedTrack(fit ? fitted : tracker.lastTrack(true));
        writeOutput(result.visibility, confidence);
        writeOutput(result.flow, flow);
    }

private:
    Tracker tracker;
    bool hasFollowed = false;
    std::optional<MotionFit> fit;
    /// Its result for the last frame.
    Track fitted;
};

} // namespace
} // namespace cv::flowfields

namespace cv::optflow {

FlowTracker::~FlowTracker() = default;

Ptr<FlowTracker> FlowTracker::create(const Ptr<FlowFields>& algorithm, InputArray reference, int motion)
{
    if (!algorithm)
        CV_Error(Error::StsNullPtr, "the algorithm is empty: pass one from FlowFields::create");
    if (motion < MOTION_FREE || motion > MOTION_RIGID)
        CV_Error_(Error::StsOutOfRange, ("the motion is %d: use a FlowTracker::Motion, from 0 to 3", motion));
    return makePtr<flowfields::FlowTrackerImpl>(*algorithm, reference, motion);
}

} // namespace cv::optflow

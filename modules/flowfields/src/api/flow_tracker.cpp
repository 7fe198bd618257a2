// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "../track/tracker.hpp"
#include "internal.hpp"
#include "outputs.hpp"
#include "parameters.hpp"

namespace cv::flowfields {
namespace {

Options optionsOf(const FlowFields& algorithm)
{
    Options options = withParameters({}, algorithm.getParameters());
    options.paper.features.extractor = algorithm.getDescriptorExtractor();
    options.paper.interpolation.interpolator = algorithm.getInterpolator();
    options.edgeMap = algorithm.getEdgeMap();
    options.cascade.network = fitNetworkOf(algorithm);
    return options;
}

class FlowTrackerImpl final : public optflow::FlowTracker
{
public:
    FlowTrackerImpl(const FlowFields& algorithm, InputArray reference)
        : tracker(optionsOf(algorithm), reference)
    {
    }

    void track(InputArray frame, OutputArray flow, OutputArray visibility) override
    {
        CV_INSTRUMENT_REGION();
        checkOutput(flow, "flow", CV_32FC2, tracker.frameSize());
        checkOutput(visibility, "visibility", CV_32FC1, tracker.frameSize());
        const Track result = tracker.follow(frame, visibility.needed());
        writeOutput(result.visibility, visibility);
        writeOutput(result.flow, flow);
    }

private:
    Tracker tracker;
};

} // namespace
} // namespace cv::flowfields

namespace cv::optflow {

FlowTracker::~FlowTracker() = default;

Ptr<FlowTracker> FlowTracker::create(const Ptr<FlowFields>& algorithm, InputArray reference)
{
    if (!algorithm)
        CV_Error(Error::StsNullPtr, "the algorithm is empty: pass one from FlowFields::create");
    return makePtr<flowfields::FlowTrackerImpl>(*algorithm, reference);
}

} // namespace cv::optflow

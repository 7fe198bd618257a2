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

std::vector<Point2f> checkedPoints(InputArray points, Size frameSize)
{
    std::vector<Point2f> positions;
    if (points.empty())
        return positions;
    const Mat values = points.getMat().clone();
    const int count = values.checkVector(2);
    if (count < 0)
        CV_Error_(Error::StsBadArg, ("the points are %dx%d values of %s: pass N points, or N x 2 values",
                                     values.cols, values.rows, typeToString(values.type()).c_str()));
    values.reshape(2, count).convertTo(positions, CV_32F);
    for (const Point2f point : positions)
        if (!(point.x >= -0.5f && point.y >= -0.5f && point.x <= frameSize.width - 0.5 &&
              point.y <= frameSize.height - 0.5))
            CV_Error_(Error::StsOutOfRange,
                      ("the point (%g, %g) lies outside the frame of %dx%d: pass its x and y in pixels",
                       point.x, point.y, frameSize.width, frameSize.height));
    return positions;
}

class FlowTrackerImpl final : public optflow::FlowTracker
{
public:
    FlowTrackerImpl(const FlowFields& algorithm, InputArray reference, int motion, double pixelAspect)
        : tracker(optionsOf(algorithm), reference)
    {
        if (motion != MOTION_FREE)
            fit.emplace(motion, tracker.frameSize(), pixelAspect);
    }

    void track(InputArray frame, OutputArray flow, OutputArray visibility) override
    {
        CV_INSTRUMENT_REGION();
        checkOutput(flow, "flow", CV_32FC2, tracker.frameSize());
        checkOutput(visibility, "visibility", CV_32FC1, tracker.frameSize());
        const FramePair pair = tracker.follow(frame);
        hasFollowed = true;
        if (!fit && !flow.needed() && !visibility.needed())
            return;
        const Track result = fit ? fitted = fit->fitted(tracker.lastTrack(true), pair)
                                 : tracker.lastTrack(visibility.needed());
        // The fitted track is kept, so the caller gets a copy.
        writeOutput(fit ? result.visibility.clone() : result.visibility, visibility);
        writeOutput(fit ? result.flow.clone() : result.flow, flow);
    }

    void addPoints(InputArray points) override
    {
        const std::vector<Point2f> positions = checkedPoints(points, tracker.frameSize());
        if (hasFollowed && fit && !positions.empty())
            CV_Error(Error::StsError, "a model of motion moves only the reference's points: add them before "
                                      "the first call of track, or use MOTION_FREE");
        for (const Point2f position : positions)
            if (fit)
                pointsOfModel.emplace_back(position);
            else
                tracker.addPoint(position);
    }

    void getPoints(OutputArray positions, OutputArray visibility) const override
    {
        std::vector<Point2f> places;
        std::vector<float> shown;
        for (const PointChain& chain : tracker.lastPoints())
        {
            places.emplace_back(chain.position);
            shown.push_back(chain.shown);
        }
        for (const Vec2f& point : pointsOfModel)
        {
            places.emplace_back(hasFollowed ? point + valueAt(fitted.flow, point) : point);
            shown.push_back(hasFollowed ? valueAt(fitted.visibility, point) : 1);
        }
        checkOutput(positions, "positions", CV_32FC2, {});
        checkOutput(visibility, "visibility", CV_32FC1, {});
        writeOutput(columnOf(places), positions);
        writeOutput(columnOf(shown), visibility);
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
    /// With a model, the points move with its flow.
    std::vector<Vec2f> pointsOfModel;
};

} // namespace
} // namespace cv::flowfields

namespace cv::optflow {

FlowTracker::~FlowTracker() = default;

Ptr<FlowTracker> FlowTracker::create(const Ptr<FlowFields>& algorithm, InputArray reference, int motion,
                                     double pixelAspect)
{
    if (!algorithm)
        CV_Error(Error::StsNullPtr, "the algorithm is empty: pass one from FlowFields::create");
    if (motion < MOTION_FREE || motion > MOTION_RIGID)
        CV_Error_(Error::StsOutOfRange, ("the motion is %d: use a FlowTracker::Motion, from 0 to 3", motion));
    if (!(pixelAspect >= 1e-3 && pixelAspect <= 1e3))
        CV_Error_(Error::StsOutOfRange,
                  ("pixelAspect is %g: use a pixel's width over its height, such as 1", pixelAspect));
    return makePtr<flowfields::FlowTrackerImpl>(*algorithm, reference, motion, pixelAspect);
}

} // namespace cv::optflow

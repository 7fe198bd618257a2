#include "following.hpp"

#include "flowfields_io/files/usage_error.hpp"
#include "flowfields_io/views/warp.hpp"

#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

namespace flowfields::io {
namespace {

/// Brings the flow from the first frame, and the visibility if it has one, up to the next frame.
using Follower = std::function<void(const cv::Mat& frame, cv::Mat2f& flow, cv::Mat1f& visibility)>;

Follower lucasKanade(const cv::Mat& first, const std::vector<cv::Point>& corners)
{
    return [corners, last = first, positions = std::vector<cv::Point2f>(corners.begin(), corners.end())](
               const cv::Mat& frame, cv::Mat2f& flow, cv::Mat1f&) mutable {
        std::vector<uchar> isFound;
        cv::calcOpticalFlowPyrLK(last, frame, std::vector(positions), positions, isFound, cv::noArray());
        last = frame;
        flow = cv::Vec2f::all(NAN);
        for (size_t i = 0; i < corners.size(); ++i)
            flow(corners[i]) = positions[i] - cv::Point2f(corners[i]);
    };
}

Follower followerOf(const TrackingMethod& tracking, const cv::Mat& first,
                    const std::vector<cv::Point>& corners)
{
    if (tracking.kind == TrackingMethod::LucasKanade)
        return lucasKanade(first, corners);
    if (tracking.kind == TrackingMethod::Late)
        throw UsageError("late follows points of real clips: name their folder");
    const Method& method = tracking.method;
    const bool isDirect = tracking.kind == TrackingMethod::Direct;
    if (tracking.kind == TrackingMethod::Tracker)
        return [tracker = cv::optflow::FlowTracker::create(method.ours(), first)](
                   const cv::Mat& frame, cv::Mat2f& flow, cv::Mat1f& visibility) {
            tracker->track(frame, flow, visibility);
        };
    return [=, from = method.prepare(first)](const cv::Mat& frame, cv::Mat2f& flow, cv::Mat1f&) mutable {
        const cv::Mat to = method.prepare(frame);
        cv::Mat2f found;
        method.algorithm->calc(from, to, found);
        flow = isDirect ? found : cv::Mat2f(flow + pulledBack(found, flow));
        from = isDirect ? from : to;
    };
}

} // namespace

TrackingMethod trackingMethodNamed(const std::string& name)
{
    if (name == "lucas-kanade")
        return {TrackingMethod::LucasKanade, {name, nullptr, 1}};
    const size_t colon = name.find(':');
    return {static_cast<TrackingMethod::Kind>(
                indexOfName(name.substr(0, colon), {"tracker", "direct", "chained", "late"}, "way")),
            createMethod(name.substr(colon + 1))};
}

TrackingErrors followClip(const TrackingMethod& tracking, const std::vector<ClipFrame>& clip)
{
    cv::Mat grey;
    cv::cvtColor(clip[0].image, grey, cv::COLOR_BGR2GRAY);
    std::vector<cv::Point> corners;
    cv::goodFeaturesToTrack(grey, corners, 300, 0.01, 10);
    const Follower follow = followerOf(tracking, clip[0].image, corners);

    TrackingErrors errors;
    const double share = 1. / static_cast<double>(clip.size() - 1);
    cv::Mat2f flow(grey.size(), cv::Vec2f());
    cv::Mat1f visibility, parts[2], distance;
    for (auto frame = clip.begin() + 1; frame != clip.end(); ++frame)
    {
        errors.seconds += share * secondsOf([&] { follow(frame->image, flow, visibility); });
        cv::split(flow - frame->truth, parts);
        cv::magnitude(parts[0], parts[1], distance);
        errors.visible += share * cv::mean(distance, frame->visible)[0];
        double seen = 0, found = 0;
        for (const cv::Point corner : corners)
        {
            seen += frame->visible(corner) != 0;
            found += frame->visible(corner) != 0 && distance(corner) < 2;
        }
        errors.cornersFound += share * (seen > 0 ? found / seen : 1);
        errors.falselyHidden +=
            visibility.empty() ? NAN : share * cv::mean(visibility < 0.5, frame->visible)[0] / 255;
        errors.falselyVisible +=
            visibility.empty() ? NAN : share * cv::mean(visibility >= 0.5, ~frame->visible)[0] / 255;
    }
    return errors;
}

} // namespace flowfields::io

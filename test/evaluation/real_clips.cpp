#include "real_clips.hpp"

#include "flowfields_io/files/files.hpp"
#include "flowfields_io/images/images.hpp"
#include "methods.hpp"
#include "read_as.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include <set>
#include <sstream>

namespace flowfields::io {
namespace {

using Positions = std::vector<cv::Point3f>;

std::vector<cv::Mat> imagesIn(const Path& folder, int flags)
{
    const std::set<Path> files(std::filesystem::directory_iterator{folder}, {});
    std::vector<cv::Mat> images;
    images.reserve(files.size());
    for (const Path& file : files)
        images.push_back(readAs(file, flags));
    return images;
}

bool isInside(cv::Point2f position, cv::Size size)
{
    return cv::Rect2f({-0.5f, -0.5f}, cv::Size2f(size)).contains(position);
}

template <typename Value>
Value nearestValue(const cv::Mat_<Value>& values, cv::Point2f position)
{
    return values(std::clamp(cvRound(position.y), 0, values.rows - 1),
                  std::clamp(cvRound(position.x), 0, values.cols - 1));
}

/// Interpolated linearly, as the program does for its points.
template <typename Value>
Value linearValue(const cv::Mat_<Value>& values, cv::Point2f position)
{
    const cv::Point2f corner(std::floor(position.x), std::floor(position.y)), share = position - corner;
    const auto along = [&](float dy) {
        return nearestValue(values, corner + cv::Point2f(0, dy)) * (1 - share.x) +
               nearestValue(values, corner + cv::Point2f(1, dy)) * share.x;
    };
    return along(0) * (1 - share.y) + along(1) * share.y;
}

cv::Point2f positionOf(const cv::Point3f& point)
{
    return {point.x, point.y};
}

/// Every `step`-th pixel within a mask.
Positions pixelsOf(const cv::Mat1b& mask, int step)
{
    cv::Mat1b inner;
    cv::erode(mask, inner, cv::Mat());
    Positions pixels;
    for (int y = 0; y < inner.rows; y += step)
        for (int x = 0; x < inner.cols; x += step)
            if (inner(y, x))
                pixels.emplace_back(cv::Point3i(x, y, 1));
    return pixels;
}

/// Adds how many of the places lie on an object, and how many in the frame. An outline is right to two
/// pixels.
void countOnObjects(const Positions& positions, size_t from, const cv::Mat1b& mask, cv::Vec2d& counts)
{
    cv::Mat1b outer;
    cv::dilate(mask, outer, cv::Mat(), {-1, -1}, 2);
    for (size_t i = from; i < positions.size(); ++i)
        if (isInside(positionOf(positions[i]), mask.size()))
            counts += cv::Vec2d(nearestValue(outer, positionOf(positions[i])) != 0, 1);
}

Positions movedBy(const cv::Mat2f& flow, Positions positions)
{
    for (cv::Point3f& point : positions)
    {
        const cv::Point2f end = positionOf(point) + cv::Point2f(nearestValue(flow, positionOf(point)));
        point = {end.x, end.y, isInside(end, flow.size()) ? point.z : 0};
    }
    return positions;
}

/// The places of the first frame's points in each frame, with their visibility. It also counts the objects'
/// pixels that the flows of the pairs keep, if the way has such flows.
std::vector<Positions> followPoints(const TrackingMethod& tracking, const RealClip& clip,
                                    const Positions& starts, cv::Vec2d& kept)
{
    std::vector<Positions> tracks = {starts};
    cv::Ptr<cv::optflow::FlowTracker> tracker;
    if (tracking.kind == TrackingMethod::Tracker || tracking.kind == TrackingMethod::Late)
    {
        tracker = cv::optflow::FlowTracker::create(tracking.method.ours(), clip.frames[0]);
        if (tracking.kind == TrackingMethod::Late)
            tracker->track(clip.frames[0], cv::noArray());
        std::vector<cv::Point2f> picked(starts.size());
        std::transform(starts.begin(), starts.end(), picked.begin(), positionOf);
        tracker->addPoints(picked);
    }
    for (size_t t = 1; t < clip.frames.size(); ++t)
    {
        Positions positions = tracks[tracking.kind == TrackingMethod::Direct || tracker ? 0 : t - 1];
        cv::Mat2f flow;
        if (tracking.kind == TrackingMethod::LucasKanade)
        {
            std::vector<cv::Point2f> from(positions.size()), to;
            std::transform(positions.begin(), positions.end(), from.begin(), positionOf);
            std::vector<uchar> isFound;
            cv::calcOpticalFlowPyrLK(tracking.method.prepare(clip.frames[t - 1]),
                                     tracking.method.prepare(clip.frames[t]), from, to, isFound,
                                     cv::noArray());
            for (size_t i = 0; i < positions.size(); ++i)
                positions[i] = {to[i].x, to[i].y, isFound[i] ? positions[i].z : 0};
        }
        else if (tracker)
        {
            std::vector<cv::Point2f> found;
            std::vector<float> visibility;
            tracker->track(clip.frames[t], cv::noArray());
            tracker->getPoints(found, visibility);
            for (size_t i = 0; i < positions.size(); ++i)
                positions[i] = {found[i].x, found[i].y, visibility[i]};
        }
        else
        {
            tracking.method.algorithm->calc(
                tracking.method.prepare(clip.frames[tracking.kind == TrackingMethod::Direct ? 0 : t - 1]),
                tracking.method.prepare(clip.frames[t]), flow);
            positions = movedBy(flow, positions);
        }
        if (tracking.kind == TrackingMethod::Chained)
            countOnObjects(movedBy(flow, pixelsOf(clip.masks[t - 1], 2)), 0, clip.masks[t], kept);
        tracks.push_back(positions);
    }
    return tracks;
}

/// TAP-Vid's measures, whose distances count on an image of 256 x 256.
void scoreLabelledPoints(const std::vector<Positions>& found, const RealClip& clip, ClipScores& scores)
{
    constexpr int kLimits = 5, kLimitOfFalse = 3;
    const cv::Size2f size = clip.frames[0].size();
    double all = 0, seen = 0, said = 0, agreeing = 0, near[kLimits] = {}, nearAndSaid[kLimits] = {};
    for (size_t t = 1; t < found.size(); ++t)
        for (size_t i = 0; i < clip.tracks[t].size(); ++i, ++all)
        {
            const cv::Point3f &truth = clip.tracks[t][i], &own = found[t][i];
            const bool isSeen = truth.z > 0, isSaid = own.z >= 0.5f;
            const double distance =
                256 * std::hypot((own.x - truth.x) / size.width, (own.y - truth.y) / size.height);
            seen += isSeen;
            said += isSaid;
            agreeing += isSeen == isSaid;
            for (int k = 0; k < kLimits; ++k)
            {
                near[k] += isSeen && distance < 1 << k;
                nearAndSaid[k] += isSeen && isSaid && distance < 1 << k;
            }
            const cv::Vec3d entry(1, own.z, isSeen && distance < 1 << kLimitOfFalse);
            for (int k = 0; k < 3; ++k)
                scores.calibration(std::min(static_cast<int>(5 * own.z), 4), k) += entry[k];
        }
    scores.jaccard = scores.delta = 0;
    for (int k = 0; k < kLimits; ++k)
    {
        scores.jaccard += nearAndSaid[k] / (seen + said - nearAndSaid[k]) / kLimits;
        scores.delta += near[k] / seen / kLimits;
    }
    scores.occlusionAccuracy = agreeing / all;
    scores.falselyFound = (said - nearAndSaid[kLimitOfFalse]) / std::max(said, 1.);
}

} // namespace

RealClip readRealClip(const Path& folder)
{
    const std::vector<cv::Mat> masks = imagesIn(folder / "masks", cv::IMREAD_GRAYSCALE);
    RealClip clip{imagesIn(folder / "frames", cv::IMREAD_COLOR), {masks.begin(), masks.end()}, {}};
    if (clip.frames.size() < 2 || clip.masks.size() != clip.frames.size())
        throw FileError(folder, "a clip needs at least two frames, and a mask for each");
    const Path table = folder / "tracks.csv";
    if (!std::filesystem::exists(table))
        return clip;
    std::string text = readFile(table);
    std::replace(text.begin(), text.end(), ',', ' ');
    std::istringstream rows(text.substr(text.find('\n') + 1));
    clip.tracks.resize(clip.frames.size());
    size_t frame = 0, point = 0;
    for (cv::Point3f position;
         rows >> frame >> point >> position.x >> position.y >> position.z && frame < clip.tracks.size();)
        clip.tracks[frame].push_back(position);
    if (!rows.eof() || std::any_of(clip.tracks.begin(), clip.tracks.end(),
                                   [&](const Positions& row) { return row.size() != clip.tracks[0].size(); }))
        throw FileError(table,
                        "it needs one row of frame, point, x, y and visible for each point in each frame");
    return clip;
}

ClipScores scoreRealClip(const TrackingMethod& tracking, const RealClip& clip)
{
    Positions starts = clip.tracks.empty() ? Positions() : clip.tracks[0];
    const size_t labelled = starts.size();
    const Positions grid = pixelsOf(clip.masks[0], 6);
    starts.insert(starts.end(), grid.begin(), grid.end());
    cv::Vec2d kept, held;
    const std::vector<Positions> found = followPoints(tracking, clip, starts, kept);
    for (size_t t = 1; t < found.size(); ++t)
        countOnObjects(found[t], labelled, clip.masks[t], held);
    ClipScores scores;
    scores.held = held[0] / held[1];
    scores.dropped = kept[1] > 0 ? 1 - kept[0] / kept[1] : NAN;
    if (labelled > 0)
        scoreLabelledPoints(found, clip, scores);
    return scores;
}

} // namespace flowfields::io

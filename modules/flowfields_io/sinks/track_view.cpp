#include "track_view.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/images/images.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

cv::Scalar colourOfPoint(size_t number)
{
    cv::Mat3b colour(1, 1, cv::Vec3b(static_cast<uchar>(number * 67 % 180), 220, 255));
    cv::cvtColor(colour, colour, cv::COLOR_HSV2BGR);
    return colour(0);
}

/// The image is that of the last frame of the tracks.
cv::Mat3b withTracks(const PointTracks& tracks, cv::Mat3b image)
{
    constexpr int kFractionBits = 4;
    const auto fixed = [](const TrackedPoint& point) {
        constexpr float kFar = 1e6;
        return cv::Point(cv::Point2f(std::clamp(point.position.x, -kFar, kFar),
                                     std::clamp(point.position.y, -kFar, kFar)) *
                         (1 << kFractionBits));
    };
    const int thickness = 1 + image.rows / 800;
    const auto now = std::prev(tracks.end());
    for (size_t i = 0; i < now->second.size(); ++i)
    {
        if (!now->second[i].exists())
            continue;
        const cv::Scalar colour = colourOfPoint(i);
        for (auto from = tracks.begin(); from != now; ++from)
            if (const TrackedPoint& start = from->second[i], &end = std::next(from)->second[i];
                start.isVisible && end.isVisible)
                cv::line(image, fixed(start), fixed(end), colour, thickness, cv::LINE_AA, kFractionBits);
        cv::circle(image, fixed(now->second[i]), 3 * thickness << kFractionBits, colour,
                   now->second[i].isVisible ? cv::FILLED : thickness, cv::LINE_AA, kFractionBits);
    }
    return image;
}

} // namespace

TrackView::TrackView(Path path_, const Display& display_, const Presentation& presentation)
    : path(std::move(path_)), video(hasImageExtension(path) ? nullptr : openVideoWriter(path, presentation)),
      display(display_)
{
}

void TrackView::add(int number, const cv::Mat& frame, double time, const std::vector<TrackedPoint>& points)
{
    last = frame;
    tracks[number] = points;
    if (!video)
        return;
    constexpr int kTrailInVideo = 15;
    tracks.erase(tracks.begin(), tracks.lower_bound(number - kTrailInVideo));
    video->add(withTracks(tracks, display(frame)), time);
}

void TrackView::commit()
{
    if (video)
        return video->commit();
    writeFile(path, encodeImage(withTracks(tracks, display(last)), path));
}

} // namespace flowfields::io

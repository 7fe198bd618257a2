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

void drawTracks(const PointTracks& tracks, int frame, cv::Mat3b& image)
{
    constexpr int kFractionBits = 4;
    const auto fixed = [](const TrackedPoint& point) {
        constexpr float kFar = 1e6;
        return cv::Point(cv::Point2f(std::clamp(point.position.x, -kFar, kFar),
                                     std::clamp(point.position.y, -kFar, kFar)) *
                         (1 << kFractionBits));
    };
    const int thickness = 1 + image.rows / 800;
    const auto now = tracks.find(frame);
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
}

} // namespace

TrackView::TrackView(Path path_, const FrameIndex& source, const Presentation& presentation)
    : path(std::move(path_)), video(hasImageExtension(path) ? nullptr : openVideoWriter(path, presentation)),
      display(source.isVideo())
{
}

void TrackView::add(int number, const cv::Mat& frame, double time, PointTracks& tracks)
{
    last = frame;
    lastNumber = number;
    if (!video)
        return;
    constexpr int kTrailInVideo = 15;
    tracks.erase(tracks.begin(), tracks.lower_bound(number - kTrailInVideo));
    cv::Mat3b image = display(frame);
    drawTracks(tracks, number, image);
    video->add(image, time);
}

void TrackView::commit(const PointTracks& tracks)
{
    if (video)
        return video->commit();
    cv::Mat3b image = display(last);
    drawTracks(tracks, lastNumber, image);
    writeFile(path, encodeImage(image, path));
}

} // namespace flowfields::io

#include "track_view.hpp"

#include "display.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/frames/frame_reader.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "flowfields_io/video/video_writer.hpp"

#include <opencv2/imgproc.hpp>

namespace tools {
namespace {

cv::Scalar colourOfPoint(size_t number)
{
    cv::Mat3b colour(1, 1, cv::Vec3b(static_cast<uchar>(number * 67 % 180), 220, 255));
    cv::cvtColor(colour, colour, cv::COLOR_HSV2BGR);
    return colour(0);
}

void drawTracks(const PointTracks& tracks, int frame, int trailLength, cv::Mat3b& picture)
{
    constexpr int kFractionBits = 4;
    const auto fixed = [](const TrackedPoint& point) {
        constexpr float kFar = 1e6;
        return cv::Point(
            cv::Point2f(std::clamp(point.place.x, -kFar, kFar), std::clamp(point.place.y, -kFar, kFar)) *
            (1 << kFractionBits));
    };
    const int thickness = 1 + picture.rows / 800;
    const auto now = tracks.find(frame);
    for (size_t i = 0; i < now->second.size(); ++i)
    {
        if (!now->second[i].exists())
            continue;
        const cv::Scalar colour = colourOfPoint(i);
        for (auto from = tracks.lower_bound(frame - trailLength); from != now; ++from)
            if (const TrackedPoint& start = from->second[i], &end = std::next(from)->second[i];
                start.isVisible && end.isVisible)
                cv::line(picture, fixed(start), fixed(end), colour, thickness, cv::LINE_AA, kFractionBits);
        cv::circle(picture, fixed(now->second[i]), 3 * thickness << kFractionBits, colour,
                   now->second[i].isVisible ? cv::FILLED : thickness, cv::LINE_AA, kFractionBits);
    }
}

} // namespace

void writeTrackView(const Path& path, const Catalogue& source, const PointTracks& tracks,
                    double maxMegapixels)
{
    constexpr int kTrailInVideo = 15;
    const FrameReader reader(source, maxMegapixels);
    const int first = tracks.begin()->first, count = static_cast<int>(tracks.size());
    const auto pictureOf = [&](int i, int trailLength) {
        const cv::Mat frame = reader.read(first + i).pixels;
        cv::Mat3b picture = Display(frame)(frame);
        drawTracks(tracks, first + i, trailLength, picture);
        return picture;
    };
    if (hasPictureExtension(path))
        writeFile(path, encodePicture(pictureOf(count - 1, count), path));
    else
        writeVideo(
            path, count, [&](int i) { return pictureOf(i, kTrailInVideo); }, source.framesPerSecond());
}

} // namespace tools

#include "frame_source.hpp"

#include "mp4.hpp"
#include "pictures.hpp"

#include <opencv2/videoio/registry.hpp>

#include <algorithm>
#include <climits>
#include <fstream>
#include <set>

namespace tools {
namespace {

constexpr const char* kDigits = "0123456789";
constexpr double kUsualFrameRate = 25;

/// The name in lower case, with each number padded to one width.
std::string sortKey(const std::string& name)
{
    constexpr size_t kWidth = 256;
    std::string key;
    for (size_t at = 0; at < name.size();)
        if (const size_t digits = std::min(name.find_first_not_of(kDigits, at), name.size()) - at; digits > 0)
        {
            key.append(kWidth - std::min(digits, kWidth), '0').append(name, at, digits);
            at += digits;
        }
        else
            key += static_cast<char>(std::tolower(static_cast<unsigned char>(name[at++])));
    return key;
}

std::vector<Path> listPictures(const Path& folder)
{
    std::error_code error;
    std::filesystem::directory_iterator entries(folder, error);
    if (error)
        throw FileError(folder, "cannot be read: " + error.message());
    std::vector<Path> all, numbered;
    for (const auto& entry : entries)
        if (const Path& path = entry.path();
            hasPictureExtension(path) && path.filename().string()[0] != '.' && !entry.is_directory(error))
        {
            all.push_back(path);
            if (path.stem().string().find_first_of(kDigits) != std::string::npos)
                numbered.push_back(path);
        }
    // Beside numbered frames, a picture without a number is a cover or a thumbnail.
    std::vector<Path> frames = numbered.size() >= 2 ? numbered : all;
    std::sort(frames.begin(), frames.end(),
              [](const Path& a, const Path& b) { return naturalLess(a.stem().string(), b.stem().string()); });
    return frames;
}

class FolderFrames final : public FrameSource
{
public:
    explicit FolderFrames(const Path& folder) : frames(listPictures(folder))
    {
        if (frames.size() < 2)
            throw FileError(folder,
                            cv::format("it holds %zu pictures: flow needs at least two", frames.size()));
        for (size_t i = 1; i < frames.size(); ++i)
            if (frames[i].stem() == frames[i - 1].stem())
                throw FileError(frames[i], "it has the same name as " + frames[i - 1].filename().string() +
                                               ": keep one file per frame in the folder");
    }

    int expectedFrames() const override { return static_cast<int>(frames.size()); }
    double framesPerSecond() const override { return kUsualFrameRate; }
    std::string nameOf(int index) const override { return frames.at(index).stem().string(); }
    std::vector<Path> files() const override { return frames; }
    Path fileOf(int index) const override { return frames.at(index); }
    bool advance() override { return ++current < expectedFrames(); }
    cv::Mat read() override { return readFrame(frames.at(current)); }

private:
    std::vector<Path> frames;
    int current = -1;
};

class VideoFrames final : public FrameSource
{
public:
    explicit VideoFrames(Path path_) : path(std::move(path_))
    {
        if (!openVideo(path, capture))
            throw FileError(path, "not a video that OpenCV can read, or a damaged one");
        const double count = capture.get(cv::CAP_PROP_FRAME_COUNT), rate = capture.get(cv::CAP_PROP_FPS);
        expected = count > 0 && count < INT_MAX ? cvRound(count) : 0;
        frameRate = rate > 0 && rate < 1e4 ? rate : kUsualFrameRate;
    }

    int expectedFrames() const override { return expected; }
    double framesPerSecond() const override { return frameRate; }
    std::string nameOf(int index) const override { return cv::format("%06d", index); }
    std::vector<Path> files() const override { return {path}; }
    Path fileOf(int) const override { return path; }

    bool advance() override
    {
        if (capture.grab())
        {
            ++grabbed;
            seconds = std::max(seconds, capture.get(cv::CAP_PROP_POS_MSEC) / 1000);
            return true;
        }
        if (endsEarly())
            throw FileError(path,
                            cv::format("the video ends after %d of its %d frames: it is truncated or damaged",
                                       grabbed, expected));
        if (grabbed < 2)
            throw FileError(path, cv::format("the video has %d frames: flow needs at least two", grabbed));
        return false;
    }

    cv::Mat read() override
    {
        cv::Mat frame;
        if (!capture.retrieve(frame) || frame.empty())
            throw FileError(path, cv::format("frame %d cannot be decoded", grabbed - 1));
        return frame;
    }

private:
    bool endsEarly() const
    {
        if (grabbed >= expected || extensionOf(path) == ".avi")
            return grabbed < expected;
        // Most formats give only a duration, from which OpenCV estimates the count. The sound may last a
        // little longer than the picture.
        constexpr double kSlackSeconds = 0.25;
        double stated = expected / frameRate;
        if (std::set<std::string>{".m4v", ".mov", ".mp4"}.count(extensionOf(path)))
        {
            std::ifstream file(path, std::ios::binary);
            stated = statedMp4Seconds(file);
        }
        return std::max(grabbed / frameRate, seconds + 1 / frameRate) + kSlackSeconds < stated;
    }

    Path path;
    cv::VideoCapture capture;
    int expected = 0, grabbed = 0;
    double frameRate = 0, seconds = 0;
};

} // namespace

std::unique_ptr<FrameSource> openFrames(const Path& path)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (error)
        throw FileError(path, "cannot be read: " + error.message());
    if (is_directory(status))
        return std::make_unique<FolderFrames>(path);
    if (!is_regular_file(status))
        throw FileError(path, "it is a device or a pipe: name a video file or a folder of pictures");
    return std::make_unique<VideoFrames>(path);
}

bool openVideo(const Path& path, cv::VideoCapture& capture)
{
    // cv::CAP_ANY would go on to ask cameras for a file that it cannot read. An absolute path is not mistaken
    // for an address or a pipeline.
    for (const auto backend : {cv::CAP_FFMPEG, cv::CAP_MSMF, cv::CAP_AVFOUNDATION, cv::CAP_GSTREAMER})
        if (cv::videoio_registry::hasBackend(backend))
            return capture.open(std::filesystem::absolute(path).string(), backend);
    return capture.open(path.string(), cv::CAP_OPENCV_MJPEG);
}

bool hasPictureExtension(const Path& path)
{
    return std::set<std::string>{".avif", ".bmp", ".dib", ".exr",  ".hdr", ".jp2", ".jpe",
                                 ".jpeg", ".jpg", ".pam", ".pbm",  ".pfm", ".pgm", ".png",
                                 ".pnm",  ".ppm", ".tif", ".tiff", ".webp"}
               .count(extensionOf(path)) > 0;
}

bool naturalLess(const std::string& a, const std::string& b)
{
    return std::pair(sortKey(a), a) < std::pair(sortKey(b), b);
}

} // namespace tools

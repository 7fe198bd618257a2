// What frames a source has: a video, a multi-page TIFF, a folder of images and stacks, or a live stream.
// Each gives its frames in order. All but the stream also have a count, and can be read in any order.
#pragma once

#include "flowfields_io/images/image_choice.hpp"
#include "flowfields_io/images/tiff/tiff_pages.hpp"
#include "flowfields_io/video/video_index.hpp"
#include "live_source.hpp"

namespace flowfields::io {

struct ImageEntry
{
    /// As text, which takes a tenth of a Path's memory.
    std::string file;
    /// Its number in a stack, or -1 if the file holds no other.
    int pageNumber = -1;
    TiffPage page;
    /// No flow leads from one series of a folder to another.
    int series = 0;
    /// Whether the numbers in the names jump just before it.
    bool followsGap = false;
};

struct FrameIndex
{
    Path source;
    bool isFolder = false;
    int count = 0;
    /// From the frame `firstImage` on. Empty for a video.
    std::vector<ImageEntry> images;
    int firstImage = 0;
    VideoIndex video;
    ImageChoice choice;
    /// What the user should know of the stacks.
    std::vector<std::string> notes = {};

    /// For each stack that ends early, its last frame and a message.
    std::vector<std::pair<int, std::string>> shortfalls = {};

    /// Null unless it is a stream. That has no `count` and no `video`.
    std::shared_ptr<LiveSource> live = {};
    /// Of each frame, if the file is a copy of a stream that is recorded as one.
    std::vector<FrameDigest> digests = {};

    bool isVideo() const { return live || video.frames > 0; }
    /// Whether a record knows it frame by frame, and not as a whole.
    bool isKnownByFrames() const { return live || !digests.empty(); }
    /// Of a video. ClipReader has that of images.
    const Presentation& presentation() const { return live ? live->presentation() : video.presentation; }
    /// Whether there is such a frame. A stream waits for it.
    bool reaches(int frame) const { return live ? live->reaches(frame) : frame < count; }
    /// Ends a stream. Any thread may call it.
    void stop() const
    {
        if (live)
            live->stop();
    }
    /// All frames, or those of a stream so far.
    int countSoFar() const { return live ? live->count() : count; }
    /// Tells a stream that these frames are not needed any more.
    void forgetBefore(int frame) const
    {
        if (live)
            live->forgetBefore(frame);
    }
    const ImageEntry& imageOf(int frame) const { return images.at(frame - firstImage); }
    int seriesAt(int frame) const { return isFolder ? imageOf(frame).series : 0; }
    /// The name, without an extension, of the flow that starts at a frame.
    std::string nameOf(int frame) const;
    /// What a message calls a frame.
    std::string labelOf(int frame) const;
    /// Knows only these frames, which keep their numbers.
    FrameIndex slice(cv::Range frames) const;
};

/// Throws unless the source has at least two frames. Where the names of several series alternate, as in
/// 1_left, 1_right, 2_left, each series is listed by itself. With `keepsTurns` they stay in that order, as
/// one series.
FrameIndex frameIndexOf(const Path& source, double maxMegapixels, const ImageChoice& choice = {},
                        bool keepsTurns = false);

/// The stream must outlive the result.
FrameIndex frameIndexOf(InputStream& stream, double maxMegapixels, const ImageChoice& choice);

/// For another process of the same release.
std::string packFrameIndex(const FrameIndex& frameIndex);
FrameIndex unpackFrameIndex(const std::string& packed);

} // namespace flowfields::io

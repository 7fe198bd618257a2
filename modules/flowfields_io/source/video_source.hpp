#pragma once

#include "flowfields_io/video/video_reader.hpp"
#include "packing.hpp"
#include "pixel_store.hpp"
#include "source.hpp"

namespace flowfields::io {

/// What a video file and a stream have in common.
class DecodedSource : public Source
{
public:
    using Source::Source;

    SourceFrame read(int frame) final;
    WholeFrame readWhole(int frame) final;

private:
    /// With all its colours. Asking for the last frame again costs nothing.
    virtual const SourceFrame& decoded(int frame) = 0;
};

class VideoSource final : public DecodedSource
{
public:
    VideoSource(const Path& path_, const ReadOptions& options_, VideoIndex index_)
        : DecodedSource(Video, path_, options_), index(std::move(index_))
    {
    }
    static VideoIndex unpackIndex(Unpacker& values);

    int count() const override { return index.frames; }
    const Presentation& presentation(int) override { return index.presentation; }

    /// A video is decoded forwards from a key frame, so each step back would decode all frames since that
    /// one. Instead it decodes such a group once, and keeps up to 4 GB of it.
    void expectBackwards(cv::Range frames, const Path& folder) override;
    void close() override;

    std::vector<std::string> shortfallsBefore(int frame) const override;
    bool isRotatedOrMirrored() const override { return index.isRotatedOrMirrored; }
    bool isKnownByFrames() const override { return !digests.empty(); }
    void watchFrames(const DigestCallback& callback) override;
    std::string packed(cv::Range frames) const override;

    /// Of each frame, if the file is a copy of a stream that is recorded as one.
    std::vector<FrameDigest> digests;

private:
    const SourceFrame& decoded(int frame) override;
    int firstOfGroup(int frame) const;
    void keepGroupUpTo(int frame);

    const VideoIndex index;
    VideoReader reader;
    int lastNumber = -1;
    SourceFrame last;
    /// The frames that are still to be read backwards, and those of them that wait, with their pixels apart.
    cv::Range backwards;
    std::optional<PixelStore> store;
    std::map<int, std::pair<SourceFrame, PixelStore::Kept>> kept;
};

} // namespace flowfields::io

// Where frames come from. Every source gives them by their numbers, and is fastest in ascending order. All
// but a stream can also jump and go back.
#pragma once

#include "flowfields_io/images/bands.hpp"
#include "flowfields_io/images/image_choice.hpp"
#include "flowfields_io/video/video_stream.hpp"

#include <functional>
#include <memory>

namespace flowfields::io {

struct ReadOptions
{
    ImageChoice choice;
    double maxMegapixels;
};

/// One thread reads from it. Any thread may ask for names, or stop it.
class Source
{
public:
    enum Kind
    {
        Video,
        /// A video that is read once, as it arrives.
        Stream,
        /// A multi-page TIFF.
        Stack,
        Folder,
        /// Two images.
        Pair
    };
    using DigestCallback = std::function<void(int frame, const FrameDigest&)>;

    Source(Kind kind_, Path path_, ReadOptions options_)
        : kind(kind_), path(std::move(path_)), options(std::move(options_))
    {
    }
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    /// All frames, or those of a stream so far.
    virtual int count() const = 0;
    /// Whether there is such a frame. A stream waits for it, and passes over those on the way.
    virtual bool reaches(int frame) { return frame < count(); }
    /// The chosen channel or layer. It has no pixels for a lost frame of a video, or for a damaged one unless
    /// that is kept. An image that cannot be read throws a FileError.
    virtual SourceFrame read(int frame) = 0;
    /// The same frame with all its bands, whatever is chosen.
    virtual WholeFrame readWhole(int frame) = 0;
    /// How a player shows it. That of images is taken from the first frame that is named here.
    virtual const Presentation& presentation(int frame) = 0;

    /// These frames will be read from the last to the first. A video may need a temporary file in the folder
    /// for that.
    virtual void expectBackwards(cv::Range /*frames*/, const Path& /*folder*/) {}
    /// Frees what it holds for reading, until it is read again.
    virtual void close() {}
    /// Ends a stream.
    virtual void stop() const {}

    /// The file that holds a frame.
    virtual Path fileOf(int /*frame*/) const { return path; }
    /// The name, without an extension, of a frame's results.
    virtual std::string nameOf(int frame) const { return cv::format("%06d", frame); }
    /// What a message calls a frame.
    virtual std::string labelOf(int frame) const
    {
        return path.string() + ", frame " + std::to_string(frame);
    }
    /// No flow leads from one series of a folder to another.
    virtual int seriesAt(int /*frame*/) const { return 0; }
    /// Whether the numbers in a folder's names jump just before a frame.
    virtual bool followsGap(int /*frame*/) const { return false; }
    /// Says where it ends early, if that comes before this frame.
    virtual std::vector<std::string> shortfallsBefore(int frame) const = 0;
    virtual bool isRotatedOrMirrored() const { return false; }

    /// Whether a record knows it frame by frame, as it does a stream, and not as a whole.
    virtual bool isKnownByFrames() const { return false; }
    /// Of such a source, the callback is told of every frame in order, before that can be read. It may throw.
    virtual void watchFrames(const DigestCallback& /*callback*/) {}

    /// What `unpackSource` needs to read these frames. A stream has nothing.
    virtual std::string packed(cv::Range /*frames*/) const { return ""; }

    bool isVideo() const { return kind == Video || kind == Stream; }

    const Kind kind;
    const Path path;
    const ReadOptions options;
    /// What the user should know of it.
    std::vector<std::string> notes;
};

/// A video, a stack or a folder. Throws unless it has at least two frames. Where the names of several series
/// alternate, as in 1_left, 1_right, 2_left, each series is listed by itself. With `keepsTurns` they stay in
/// that order, as one series.
std::unique_ptr<Source> openSource(const Path& path, const ReadOptions& options, bool keepsTurns = false);

/// For another process of the same release, which then need not list or index the source again.
std::unique_ptr<Source> unpackSource(const std::string& packed, const Path& path, const ReadOptions& options);

} // namespace flowfields::io

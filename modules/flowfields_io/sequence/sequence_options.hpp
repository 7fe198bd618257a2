#pragma once

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/frames/preparation.hpp"

#include <climits>
#include <map>
#include <optional>

namespace flowfields::io {

/// What a run writes for each pair.
enum class Content
{
    Flow,
    Backward,
    Confidence,
    Aligned,
    /// Only with a reference.
    BackwardConfidence
};

struct SequenceOptions
{
    /// One of flowFormats() or "stmap", and the bound of "jpg".
    std::string format = "flo";
    double bound = 0;
    /// A pair is frame i and frame i + step, for each i that is a multiple of the stride.
    int step = 1, stride = 1;
    /// Both frames of a pair lie from the first to the last, counted from 0.
    int firstFrame = 0, lastFrame = INT_MAX;
    FrameOptions frames;
    /// The folder of each content that is wanted.
    std::map<Content, Path> folders;
    /// Whether the flows, or the tracks, go to the standard output in place of a folder or a file.
    bool writesStandardOutput = false;
    /// Unless it is -1, the flows lead from this frame to all others. A pair is then known by its other
    /// frame.
    int reference = -1;
    /// A reference that is no frame of the source. It counts as coming before the first.
    Path referenceImage;
    /// Whether the user has left the reference to the points.
    bool isReferenceOpen = false;
    /// A FlowTracker::Motion.
    int motion = 0;
    /// OpenCV's flag for the aligned frames, if the user has chosen one.
    std::optional<int> resampling;
    /// The aligned frames as one TIFF or video, in place of a folder.
    Path alignedStack;
    /// The points to follow, and the table of their tracks, which then takes the place of the flows' folder.
    Path points, tracks;
    /// A video of the flows or, with points, a video or an image of the tracks.
    Path view;
    /// What a worker of a batch must find in order to write.
    Leases leases;

    bool followsReference() const { return reference >= 0 || !referenceImage.empty(); }
    bool drawsTracks() const { return !points.empty() && !view.empty(); }
    /// Otherwise their view is drawn from their files.
    bool drawsFlowsAsTheyCome() const
    {
        return points.empty() && !view.empty() && !folders.count(Content::Flow);
    }
    /// Whether an output takes all flows in their order, so that none is left to an earlier run.
    bool takesEveryFlow() const { return points.empty() && (writesStandardOutput || drawsFlowsAsTheyCome()); }

    /// Whether a pair starts at this frame, if the source is long enough.
    bool startsPair(int frame) const
    {
        return frame >= firstFrame && frame % stride == 0 && frame <= lastFrame - step;
    }

    /// Where the main result goes, or else temporary files.
    Path outputFolder() const
    {
        if (writesStandardOutput)
            return std::filesystem::temp_directory_path();
        if (folders.count(Content::Flow))
            return folders.at(Content::Flow);
        for (const Path& file : {tracks, alignedStack, view})
            if (!file.empty())
                return absolute(file).parent_path();
        return folders.begin()->second;
    }

    /// What messages call the flow of a pair.
    Path nameOfFlow(const std::string& name) const
    {
        return folders.count(Content::Flow) ? fileOf(Content::Flow, name) : Path("flow " + name);
    }

    /// The file of a pair, which for "jpg" stands for two.
    Path fileOf(Content content, const std::string& name) const
    {
        const bool isImage = content == Content::Confidence || content == Content::BackwardConfidence;
        return folders.at(content) / Path(name + "." + (isImage ? "png" : extension()));
    }

    std::string extension() const { return format == "stmap" ? "exr" : format; }

    /// The files of a pair's flow or backward flow, which must outlive them. Only an ST map holds the
    /// confidence.
    Contents encoded(Content content, const std::string& name, const cv::Mat2f& flow,
                     const Georeference& georeference, const cv::Mat1f& confidence = {}) const;
    /// The flow that was written for a pair.
    cv::Mat2f storedFlow(const std::string& name) const;
};

/// By the values of FlowTracker::Motion, and of cv::InterpolationFlags.
inline const std::vector<std::string> kMotionNames = {"free", "smooth", "affine", "rigid"},
                                      kResamplingNames = {"nearest", "linear", "cubic"};

/// The options' names and values as on the command line, with OUTDIR or OUT.csv, if there is one, as
/// "output".
using GivenOptions = std::map<std::string, std::string>;

/// Throws a UsageError for a bad value or an impossible combination.
SequenceOptions parseSequenceOptions(const GivenOptions& given);

/// The value of --bound. Throws a UsageError.
double parseBound(const std::string& text);

} // namespace flowfields::io

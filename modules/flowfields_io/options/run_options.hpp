// What a run is asked to do, apart from its source and its algorithm.
#pragma once

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/source/preparation.hpp"

#include <climits>
#include <map>
#include <optional>

namespace flowfields::io {

/// What a run can write of a pair.
enum class Content
{
    Flow,
    Backward,
    Confidence,
    // These three need a reference.
    Aligned,
    BackwardConfidence,
    Tracks,
    // These two are for two images.
    Matches,
    View
};

struct RunOptions
{
    /// One of flowFormats() or "stmap", and the bound of "jpg".
    std::string format = "flo";
    double bound = 0;
    /// A pair is frame i and frame i + step, for each i that is a multiple of the stride.
    int step = 1, stride = 1;
    /// Both frames of a pair lie from the first to the last, counted from 0.
    int firstFrame = 0, lastFrame = INT_MAX;
    FrameOptions frames;
    /// Whether the source is two images. Each content that is wanted then has a file, and otherwise a folder.
    bool isOfTwoImages = false;
    std::map<Content, Path> files, folders;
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
    bool drawsStoredFlows() const { return !view.empty() && folders.count(Content::Flow); }
    bool drawsFlowsAsTheyCome() const { return !view.empty() && !drawsTracks() && !drawsStoredFlows(); }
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
        if (writesStandardOutput || isOfTwoImages)
        {
            std::error_code ignored;
            return std::filesystem::temp_directory_path(ignored);
        }
        if (folders.count(Content::Flow))
            return folders.at(Content::Flow);
        for (const Path& file : {tracks, alignedStack, view})
            if (!file.empty())
                return absolute(file).parent_path();
        return folders.begin()->second;
    }

    /// Whether anything but points needs the flow from the reference.
    bool hasDenseOutputs() const { return points.empty() || !folders.empty() || !alignedStack.empty(); }

    /// What messages call the flow of a pair.
    Path nameOfFlow(const std::string& name) const;
    /// The file of a pair, which for "jpg" stands for two.
    Path fileOf(Content content, const std::string& name) const;
    std::string extension() const { return format == "stmap" ? "exr" : format; }
};

/// By the values of FlowTracker::Motion, and of cv::InterpolationFlags.
inline const std::vector<std::string> kMotionNames = {"free", "smooth", "affine", "rigid"},
                                      kResamplingNames = {"nearest", "linear", "cubic"};

/// The options' names and values as on the command line, with OUT, OUTDIR or OUT.csv, if there is one, as
/// "output".
using GivenOptions = std::map<std::string, std::string>;

/// Both throw a UsageError for a bad value or an impossible combination. They pass over the options that
/// choose the algorithm.
RunOptions parseRunOptions(const GivenOptions& given);
RunOptions parseOptionsOfTwoImages(const GivenOptions& given);

} // namespace flowfields::io

// One flow file per pair of consecutive frames, in constant memory.
#pragma once

#include "flowfields_io/frames/frame_source.hpp"
#include "flowfields_io/settings/settings.hpp"

#include <climits>
#include <functional>

namespace tools {

/// Called after each pair with the pairs dealt with so far, and those among them that had to be computed.
using ProgressCallback = std::function<void(int done, int computed)>;

class FlowSequence
{
public:
    /// Opens the source and claims the folder. `format` is "flo" or "png".
    FlowSequence(const Path& source, Path folder, const std::string& format, FlowFields& algorithm);

    /// 0 if a video does not say.
    int expectedPairs() const { return std::max(frames->expectedFrames() - 1, 0); }
    double framesPerSecond() const { return frames->framesPerSecond(); }
    Path flowFile(int pair) const { return folder / (frames->nameOf(pair) + extension); }

    /// Computes those of the pairs whose file is missing, and returns how many of them the source has. A bad
    /// frame costs only its own pairs: it is reported by an exception at the end. It can be called once.
    int compute(cv::Range pairs = {0, INT_MAX}, const ProgressCallback& progress = {});

private:
    bool isMissing(int pair) const;
    /// Empty if the frame cannot be read.
    cv::Mat readOrReport();
    void writeFlow(int pair, cv::Mat first, cv::Mat second);

    std::string extension;
    std::unique_ptr<FrameSource> frames;
    Path folder;
    /// The caller's, or else `earlier`, which has the settings that an earlier release began the folder with.
    FlowFields* algorithm;
    cv::Ptr<FlowFields> earlier;
    std::vector<std::string> problems;
};

} // namespace tools

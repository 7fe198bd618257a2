// The stages in order: frames -> features -> fields -> survivors -> matches -> flow.
#pragma once

#include "densify/frame_view.hpp"
#include "features/features.hpp"
#include "features/frames.hpp"
#include "resolution.hpp"
#include "search/schedule.hpp"

namespace cv::flowfields {

/// The last call's second frame with its features, which serve again when it is the next call's first. They
/// are valid for the options that they were made with.
struct FeatureCache
{
    Mat frame;
    FrameFeatures features;
};

/// What a search both ways and the outlier filter give.
struct Matching
{
    Field field;
    /// Which samples of the field survive.
    Mat1b valid;
    Matches matches;
};

/// What is wanted beside the forward flow.
enum class Extra
{
    None,
    Confidence,
    Backward,
};

struct DenseFlow
{
    Mat2f forward;
    /// The confidence, the backward flow or nothing.
    Mat extra;
};

/// One pair of frames on its way through the stages. Arguments and results are at the frames' own size.
/// `hints` is empty, or a flow that adds seeds. Each call leaves the second frame in the cache.
class Pipeline
{
public:
    Pipeline(const FramePair& frames, const Options& options, FeatureCache& cache);

    /// The forward field without the backward ones.
    Field field(const Mat2f& hints);
    Matching matching(const Mat2f& hints);
    DenseFlow denseFlow(const Mat2f& hints, Extra extra);

private:
    /// Sets the features of the first frame, and returns those of the second.
    FrameFeatures describeFrames(const std::vector<Scale>& scales);
    /// Searches again, in the second frame as the flow warps it. The last pass uses up the first's features.
    Matches rematch(const Mat2f& flow, bool wasHinted, int pass);

    const Options& options;
    FeatureCache& cache;
    const WorkingResolution resolution;
    FrameView first, second;
    const FrameDescriber describer;
    /// The scales of the last search, and of those before it, which only lead to a warp.
    const std::vector<Scale> schedule, draftSchedule;
    FrameFeatures firstFeatures;
};

} // namespace cv::flowfields

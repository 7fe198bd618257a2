// The stages in order: frames -> features -> fields -> survivors -> matches -> flow.
#pragma once

#include "densify/frame_view.hpp"
#include "features/features.hpp"
#include "features/frames.hpp"
#include "filter/consistency.hpp"
#include "search/schedule.hpp"

namespace cv::flowfields
{

/// The last call's second frame with its features, which serve again when it is the next call's first. They are
/// valid for the options that they were made with.
struct FeatureCache
{
    Mat frame;
    FrameFeatures features;
};

/// One pair of frames on its way through the stages.
class Pipeline
{
public:
    /// Describes the frames, and leaves the second in the cache.
    Pipeline(FramePair frames, const Options& options, FeatureCache& cache);

    /// The forward field alone. `hints` is empty or a flow that adds seeds.
    Field searchForward(const Mat2f& hints) const;

    /// Searches both ways, filters and sparsifies. It sets `field`, `survivors` and `matches`.
    void match(const Mat2f& hints);

    /// After `match`. Where the preset matches again, this replaces `matches`.
    Mat2f forwardFlow();
    /// After `forwardFlow`.
    Mat2f backwardFlow() const;
    Mat1f confidenceOf(const Mat2f& flow) const;

    Field field;
    Survivors survivors;
    Matches matches;

private:
    Matches matchWarped(const Mat2f& flow, int pass) const;

    const Options& options;
    const std::vector<Scale> schedule;
    const FrameDescriber describer;
    FrameFeatures firstFeatures, secondFeatures;
    FrameView first, second;
};

} // namespace cv::flowfields

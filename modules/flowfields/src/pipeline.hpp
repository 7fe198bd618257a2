// The stages in order: frames -> features -> fields -> survivors -> matches -> flow.
#pragma once

#include "densify/frame_view.hpp"
#include "features/features.hpp"
#include "features/frames.hpp"
#include "filter/consistency.hpp"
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

/// One pair of frames on its way through the stages. Arguments and results are at the frames' own size.
class Pipeline
{
public:
    /// Describes the frames, and leaves the second in the cache.
    Pipeline(const FramePair& frames, const Options& options, FeatureCache& cache);

    /// The forward field without the backward ones. `hints` is empty or a flow that adds seeds.
    Field forwardFieldAlone(const Mat2f& hints) const;

    /// Searches both ways, filters and sparsifies. It comes before all that follow.
    void match(const Mat2f& hints);
    Field forwardField() const { return resolution.enlargeField(field); }
    /// Which samples of the forward field survive the outlier filter.
    Mat1b validSamples() const { return survivors.valid; }
    Matches forwardMatches() const { return resolution.enlargeMatches(matches); }

    /// It comes before the two that follow.
    Mat2f forwardFlow();
    Mat2f backwardFlow() const;
    Mat1f confidence() const;

private:
    Matches matchWarped(int pass) const;

    const Options& options;
    const WorkingResolution resolution;
    FrameView first, second;
    const std::vector<Scale> schedule;
    const FrameDescriber describer;
    FrameFeatures firstFeatures, secondFeatures;
    bool wasHinted = false;
    Field field;
    Survivors survivors;
    Matches matches;
    Mat2f flow;
};

} // namespace cv::flowfields

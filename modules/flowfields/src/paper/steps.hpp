// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The stages in order, at one resolution: frames -> features -> fields -> matches -> flow. pipeline.hpp puts
// them together, and the paper's experiments look between them.
#pragma once

#include "../flow/options.hpp"
#include "../frame/frames.hpp"

namespace cv::flowfields {

/// The last call's second frame with its features, which serve again when it is the next call's first. They
/// are valid for the options that they were made with.
struct FeatureCache
{
    Mat frame;
    FrameFeatures features;
};

/// Two frames that are ready for a search.
struct DescribedPair
{
    FrameDescriber describer;
    std::vector<Scale> schedule;
    FrameView first, second;
    FrameFeatures firstFeatures, secondFeatures;
};

/// What a search both ways and the outlier filter give.
struct Matching
{
    Field field;
    /// Which samples of the field survive.
    Mat1b valid;
    Matches matches;
};

/// The scales of the paper's search. The lean one needs none of their features.
std::vector<Scale> scheduleOf(Size frameSize, const Options& options);

/// Takes the first frame's features from the cache if they are there, and leaves the second's in it.
DescribedPair describePair(const FramePair& frames, const Options& options, FeatureCache& cache);

/// The forward field and `backwardFields` backward ones. `hints` is empty, or a flow that adds seeds. A pair
/// that is moved in is freed scale by scale.
std::vector<Field> searchPair(DescribedPair pair, int backwardFields, const Options& options,
                              const Mat2f& hints = {});

/// `fields` is the forward field and then the backward ones.
Matching filterFields(const std::vector<Field>& fields, const Options& options);

/// The matches for which the frames give evidence.
Matches evidentMatches(const Matches& matches, const FramePair& frames, const Options& options);

/// Searches both ways, filters the fields and keeps the evident matches.
Matching matchPair(DescribedPair pair, const Options& options, const Mat2f& hints);

/// Interpolates and refines.
Mat2f flowFromMatches(const FrameView& first, const FrameView& second, const Matches& matches,
                      const Options& options);

} // namespace cv::flowfields

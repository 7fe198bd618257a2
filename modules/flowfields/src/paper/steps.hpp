// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The paper's stages in order, at one resolution: frames -> features -> fields -> matches -> flow.
// paper_flow.hpp puts them together, and the paper's experiments look between them.
#pragma once

#include "paper_options.hpp"

namespace cv::flowfields {

/// Two frames that are ready for a search.
struct DescribedPair
{
    FramePair frames;
    std::vector<Scale> schedule;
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

/// Takes what features the frames have already, and leaves them in those that are used again. All calls with
/// one frame must have the same FeatureOptions.
DescribedPair describePair(const FramePair& pair, const PaperOptions& options);

/// The forward field and `backwardFields` backward ones. A pair that is moved in is freed scale by scale.
std::vector<Field> searchPair(DescribedPair pair, int backwardFields, const PaperOptions& options);

/// The first step of the filter, which `searchPair` includes.
std::vector<Field> medianFiltered(std::vector<Field> fields, const PaperOptions& options);

/// `fields` is the forward field and then the backward ones.
Matching filterFields(const std::vector<Field>& fields, const PaperOptions& options);

/// Searches both ways and filters the fields.
Matching matchPair(DescribedPair pair, const PaperOptions& options);

/// The matches that lie between known pixels, and for whose motion the frames give evidence.
Matches evidentMatches(const Matches& matches, const FramePair& pair, const PaperOptions& options);

/// Interpolates and refines.
FlowPlanes flowFromMatches(const FramePair& pair, const Matches& matches, const PaperOptions& options);

} // namespace cv::flowfields

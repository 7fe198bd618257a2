#pragma once

#include "../options.hpp"
#include "scale_space.hpp"

#include <functional>
#include <map>

namespace cv::flowfields {

/// How two feature maps are compared.
enum class Comparison
{
    /// The Hamming distance between the census transforms of two patches of Lab colours.
    CensusPatch,
    /// The squared L2 distance between two descriptors.
    Descriptor,
};

/// All that the search needs to know of one frame. It depends on that frame alone.
struct FrameFeatures
{
    Mat3w lab;
    /// The features for each patch scale (n* in the paper), at reduced resolution.
    std::map<int, FeatureMap> scales;
    Comparison comparison = Comparison::CensusPatch;
    /// Whether a map is brought to full resolution before it is compared, or interpolated bilinearly on
    /// demand.
    bool lanczos = true;
};

/// Turns 8-bit frames into the features of a data term.
class FrameDescriber
{
public:
    FrameDescriber(FeatureOptions options, const Mat& first, const Mat& second);

    /// `known` is empty, or features of the same frame, which get the scales that they lack.
    FrameFeatures describe(const Mat& frame, std::vector<int> patchScales, FrameFeatures known = {}) const;

private:
    FrameFeatures describeAnew(const Mat& frame, const Mat3w& lab, const std::vector<int>& patchScales) const;
    std::map<int, FeatureMap> describeScales(const Mat& frame, const std::vector<int>& patchScales) const;

    FeatureOptions options;
    /// Gives the descriptors of every `step`-th pixel of every `step`-th row, for the data terms that have a
    /// choice of scale space.
    std::function<Mat(const Mat& frame, int step)> descriptors;
};

} // namespace cv::flowfields

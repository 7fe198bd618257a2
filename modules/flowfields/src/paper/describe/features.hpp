// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../frame/frame_pair.hpp"
#include "network.hpp"
#include "scale_space.hpp"

#include <opencv2/flowfields.hpp>

#include <functional>
#include <map>

namespace cv::flowfields {

struct FeatureOptions
{
    /// A FlowFields::DataTerm other than DATA_DEFAULT. The paper's stages never see DATA_COMPACT.
    int dataTerm = optflow::FlowFields::DATA_CENSUS;
    /// A FlowFields::ScaleSpace: the order in which descriptors are computed and smoothed.
    int scaleSpace = optflow::FlowFields::SCALE_SPACE_F2;
    /// The size of the keypoints that are described, in pixels. SIFT's window is six times as wide.
    float keypointSize = 1.5f;
    /// Describes the pixels instead of the data term, if set.
    Ptr<Feature2D> extractor;
    /// The network of DATA_CNN.
    NetworkModel model;
};

/// How two feature maps are compared.
enum class Comparison
{
    /// The Hamming distance between the census transforms of two patches of Lab colours.
    CensusPatch,
    /// The squared L2 distance between two patches of 15-bit values.
    Patch,
    /// The squared L2 distance between two descriptors.
    Descriptor,
};

/// All that the search needs to know of one frame.
struct FrameFeatures
{
    Mat4w lab;
    /// The features for each patch scale (n* in the paper), at reduced resolution.
    std::map<int, FeatureMap> scales;
    Comparison comparison = Comparison::CensusPatch;
    /// Whether a map is brought to full resolution before it is compared, or interpolated bilinearly on
    /// demand.
    bool lanczos = true;
};

/// Whether a frame's features depend on the other frame too.
enum class Dependence
{
    OwnFrame,
    BothFrames
};

/// All that sets one data term apart from the others.
struct DataTerm
{
    std::function<std::map<int, FeatureMap>(const Frame& frame, const std::vector<int>& patchScales)> maps;
    Comparison comparison;
    bool lanczos;
    Dependence dependence;
};

/// Turns frames into the features of a data term.
class FrameDescriber
{
public:
    FrameDescriber(const FeatureOptions& options, const FramePair& pair);

    /// `known` is empty, or features of the same frame, which get the scales that they lack.
    FrameFeatures describe(const Frame& frame, std::vector<int> patchScales, FrameFeatures known = {}) const;

    /// Whether a frame's features hold for other pairs too.
    bool isReusable() const { return term.dependence == Dependence::OwnFrame; }

private:
    DataTerm term;
};

} // namespace cv::flowfields

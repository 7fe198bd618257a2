// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "features.hpp"

#include "dense_sift.hpp"
#include "extractor.hpp"
#include "network.hpp"
#include "sift_flow.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

using optflow::FlowFields;

namespace {

using Maps = std::map<int, FeatureMap>;
/// Gives the descriptors of every `step`-th pixel of every `step`-th row.
using DenseDescriptors = std::function<Mat(const Mat& frame, int step)>;

Maps downsampledTo(const Mat& full, const std::vector<int>& patchScales)
{
    Maps maps;
    for (const int scale : patchScales)
        maps[scale] = downsample(full, scale);
    return maps;
}

DataTerm inScaleSpace(DenseDescriptors descriptors, int scaleSpace, Comparison comparison,
                      Dependence dependence)
{
    // Patches are always compared at full resolution.
    const bool isFast = scaleSpace == FlowFields::SCALE_SPACE_F2F && comparison == Comparison::Descriptor;
    const auto maps = [=, describe = std::move(descriptors)](const Frame& frame,
                                                             const std::vector<int>& patchScales) {
        if (scaleSpace == FlowFields::SCALE_SPACE_F1)
            return downsampledTo(describe(frame.bytes(), 1), patchScales);
        Maps result;
        for (const int scale : patchScales)
        {
            const int thinning = scale == 1 && isFast ? 2 : 1;
            const FeatureMap small = downsample(frame.bytes(), scale);
            result[scale] = {describe(small.values, thinning), scale * thinning, small.origin};
        }
        return result;
    };
    return {maps, comparison, !isFast, dependence};
}

template <typename Describer>
DenseDescriptors descriptorsOf(Describer describer)
{
    return [owned = std::move(describer)](const Mat& frame, int step) { return owned.describe(frame, step); };
}

DataTerm dataTermOf(const FeatureOptions& options, const Mat& first, const Mat& second)
{
    const float size = options.keypointSize;
    if (options.extractor)
        return inScaleSpace(descriptorsOf(DenseExtractor(options.extractor, size, first, second)),
                            options.scaleSpace, Comparison::Descriptor, Dependence::BothFrames);
    switch (options.dataTerm)
    {
    case FlowFields::DATA_SIFT:
        return inScaleSpace(
            [size](const Mat& frame, int step) { return denseSift(toGrey(frame), size, step); },
            options.scaleSpace, Comparison::Descriptor, Dependence::OwnFrame);
    case FlowFields::DATA_SIFT_FLOW:
        return inScaleSpace(descriptorsOf(SiftFlow(size, first, second)), options.scaleSpace,
                            Comparison::Patch, Dependence::BothFrames);
    case FlowFields::DATA_CNN:
        return inScaleSpace(descriptorsOf(DenseNetwork(options.model)), options.scaleSpace,
                            Comparison::Descriptor, Dependence::OwnFrame);
    default:
        return {[](const Frame& frame, const std::vector<int>& scales) {
                    Mat lab;
                    cvtColor(frame.lab().matrix(), lab, COLOR_BGRA2BGR);
                    return downsampledTo(lab, scales);
                },
                Comparison::CensusPatch, /*lanczos=*/true, Dependence::OwnFrame};
    }
}

} // namespace

FrameDescriber::FrameDescriber(const FeatureOptions& options, const FramePair& pair)
    : term(dataTermOf(options, pair.first.bytes(), pair.second.bytes()))
{
}

FrameFeatures FrameDescriber::describe(const Frame& frame, std::vector<int> patchScales,
                                       FrameFeatures known) const
{
    CV_INSTRUMENT_REGION();
    if (known.lab.empty())
        known = {frame.lab().matrix(), {}, term.comparison, term.lanczos};
    const auto isKnown = [&](int scale) { return known.scales.count(scale) > 0; };
    patchScales.erase(std::remove_if(patchScales.begin(), patchScales.end(), isKnown), patchScales.end());
    if (!patchScales.empty())
        known.scales.merge(term.maps(frame, patchScales));
    return known;
}

} // namespace cv::flowfields

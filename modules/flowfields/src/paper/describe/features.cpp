// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "features.hpp"

#include "../../frame/frames.hpp"
#include "../../frame/lab.hpp"
#include "compact.hpp"
#include "dense_sift.hpp"
#include "extractor.hpp"
#include "network.hpp"
#include "sift_flow.hpp"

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
                      bool usesBothFrames)
{
    // Patches are always compared at full resolution.
    const bool isFast = scaleSpace == FlowFields::SCALE_SPACE_F2F && comparison == Comparison::Descriptor;
    const auto maps = [=, describe = std::move(descriptors)](const Mat& frame, const Mat3w&,
                                                             const std::vector<int>& patchScales) {
        if (scaleSpace == FlowFields::SCALE_SPACE_F1)
            return downsampledTo(describe(frame, 1), patchScales);
        Maps result;
        for (const int scale : patchScales)
        {
            const int thinning = scale == 1 && isFast ? 2 : 1;
            const FeatureMap small = downsample(frame, scale);
            result[scale] = {describe(small.values, thinning), scale * thinning, small.origin};
        }
        return result;
    };
    return {maps, comparison, !isFast, usesBothFrames};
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
                            options.scaleSpace, Comparison::Descriptor, true);
    switch (options.dataTerm)
    {
    case FlowFields::DATA_SIFT:
        return inScaleSpace(
            [size](const Mat& frame, int step) { return denseSift(toGrey(frame), size, step); },
            options.scaleSpace, Comparison::Descriptor, false);
    case FlowFields::DATA_SIFT_FLOW:
        return inScaleSpace(descriptorsOf(SiftFlow(size, first, second)), options.scaleSpace,
                            Comparison::Patch, true);
    case FlowFields::DATA_CNN:
        return inScaleSpace(descriptorsOf(DenseNetwork(options.model)), options.scaleSpace,
                            Comparison::Descriptor, false);
    case FlowFields::DATA_COMPACT:
        return {[size](const Mat&, const Mat3w& lab, const std::vector<int>& scales) {
                    return compactScales(lab, size, scales);
                },
                Comparison::Descriptor, false, false, true};
    default:
        return {[](const Mat&, const Mat3w& lab, const std::vector<int>& scales) {
                    return downsampledTo(lab, scales);
                },
                Comparison::CensusPatch, true, false};
    }
}

} // namespace

FrameDescriber::FrameDescriber(const FeatureOptions& options, const Mat& first, const Mat& second)
    : term(dataTermOf(options, first, second))
{
}

FrameFeatures FrameDescriber::describe(const Mat& frame, std::vector<int> patchScales,
                                       FrameFeatures known) const
{
    CV_INSTRUMENT_REGION();
    if (known.lab.empty())
        known = {toLab(frame), {}, term.comparison, term.lanczos};
    const auto isKnown = [&](int scale) { return known.scales.count(scale) > 0; };
    patchScales.erase(std::remove_if(patchScales.begin(), patchScales.end(), isKnown), patchScales.end());
    if (!patchScales.empty())
        known.scales.merge(term.maps(frame, known.lab, patchScales));
    return known;
}

FrameFeatures FrameDescriber::describeForOneSearch(const Mat& frame, const std::vector<int>& patchScales,
                                                   FrameFeatures known) const
{
    known = describe(frame, term.hasSeparateScales ? std::vector<int>() : patchScales, std::move(known));
    known.describeLate = [maps = term.maps, frame, lab = known.lab](int scale) {
        return maps(frame, lab, {scale});
    };
    return known;
}

} // namespace cv::flowfields

#include "features.hpp"

#include "compact.hpp"
#include "dense_sift.hpp"
#include "extractor.hpp"
#include "frames.hpp"
#include "lab.hpp"

namespace cv::flowfields {

namespace {

std::map<int, FeatureMap> downsampledTo(const Mat& full, const std::vector<int>& patchScales)
{
    std::map<int, FeatureMap> maps;
    for (const int scale : patchScales)
        maps[scale] = downsample(full, scale);
    return maps;
}

} // namespace

FrameDescriber::FrameDescriber(FeatureOptions options_, const Mat& first, const Mat& second)
    : options(std::move(options_))
{
    const float size = options.keypointSize;
    if (options.extractor)
        descriptors = [dense = DenseExtractor(options.extractor, size, first, second)](
                          const Mat& frame, int step) { return dense.describe(frame, step); };
    else if (options.dataTerm == FlowFields::DATA_SIFT)
        descriptors = [size](const Mat& frame, int step) { return denseSift(toGrey(frame), size, step); };
}

FrameFeatures FrameDescriber::describe(const Mat& frame, std::vector<int> patchScales,
                                       FrameFeatures known) const
{
    const auto isKnown = [&](int scale) { return known.scales.count(scale) > 0; };
    patchScales.erase(std::remove_if(patchScales.begin(), patchScales.end(), isKnown), patchScales.end());
    if (patchScales.empty())
        return known;
    FrameFeatures features = describeAnew(frame, known.lab.empty() ? toLab(frame) : known.lab, patchScales);
    features.scales.merge(known.scales);
    return features;
}

FrameFeatures FrameDescriber::describeAnew(const Mat& frame, const Mat3w& lab,
                                           const std::vector<int>& patchScales) const
{
    if (descriptors)
        return {lab, describeScales(frame, patchScales), Comparison::Descriptor,
                options.scaleSpace != FlowFields::SCALE_SPACE_F2F};
    if (options.dataTerm == FlowFields::DATA_COMPACT)
        return {lab, compactScales(lab, options.keypointSize, patchScales), Comparison::Descriptor, false};
    return {lab, downsampledTo(lab, patchScales), Comparison::CensusPatch, true};
}

std::map<int, FeatureMap> FrameDescriber::describeScales(const Mat& frame,
                                                         const std::vector<int>& patchScales) const
{
    if (options.scaleSpace == FlowFields::SCALE_SPACE_F1)
        return downsampledTo(descriptors(frame, 1), patchScales);
    std::map<int, FeatureMap> maps;
    for (const int scale : patchScales)
    {
        const int thinning = scale == 1 && options.scaleSpace == FlowFields::SCALE_SPACE_F2F ? 2 : 1;
        const FeatureMap small = downsample(frame, scale);
        maps[scale] = {descriptors(small.values, thinning), scale * thinning, small.origin};
    }
    return maps;
}

} // namespace cv::flowfields

#include "features.hpp"

#include "dense_sift.hpp"
#include "extractor.hpp"
#include "frames.hpp"
#include "lab.hpp"

namespace cv::flowfields
{

FrameDescriber::FrameDescriber(const FeatureOptions& options, const Mat& first, const Mat& second)
    : scaleSpace(options.scaleSpace)
{
    const float size = options.keypointSize;
    if (options.extractor)
        descriptors = [dense = DenseExtractor(options.extractor, size, first, second)](
                          const Mat& frame, int step) { return dense.describe(frame, step); };
    else if (options.dataTerm == FlowFields::DATA_SIFT)
        descriptors = [size](const Mat& frame, int step) { return denseSift(toGrey(frame), size, step); };
}

FrameFeatures FrameDescriber::describe(const Mat& frame, const std::vector<int>& patchScales) const
{
    FrameFeatures features;
    features.lab = toLab(frame);
    features.comparison = descriptors ? Comparison::Descriptor : Comparison::CensusPatch;
    features.lanczos = !descriptors || scaleSpace != FlowFields::SCALE_SPACE_F2F;

    // Colours, and descriptors under F1, are smoothed themselves. F2 and F2F describe the smoothed frame.
    if (!descriptors || scaleSpace == FlowFields::SCALE_SPACE_F1)
    {
        const Mat full = descriptors ? descriptors(frame, 1) : Mat(features.lab);
        for (const int scale : patchScales)
            features.scales[scale] = downsample(full, scale);
        return features;
    }
    for (const int scale : patchScales)
    {
        const int thinning = scale == 1 && scaleSpace == FlowFields::SCALE_SPACE_F2F ? 2 : 1;
        const FeatureMap small = downsample(frame, scale);
        features.scales[scale] = {descriptors(small.values, thinning), scale * thinning, small.origin};
    }
    return features;
}

} // namespace cv::flowfields

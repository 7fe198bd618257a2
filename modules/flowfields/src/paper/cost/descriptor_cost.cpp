// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "descriptor_cost.hpp"

namespace cv::flowfields {

DescriptorGrid descriptorGrid(const FeatureMap& map)
{
    const Mat& values = map.values;
    const int length = static_cast<int>(values.elemSize());
    CV_Assert((values.depth() == CV_8U || values.depth() == CV_32S) && length % kDescriptorUnit == 0);
    return {values.data, static_cast<ptrdiff_t>(values.step[0]), values.cols, values.rows,
            length,      cvRound(map.origin * kSubpixels),       map.step};
}

MatchingCost descriptorCost(const FeatureMap& source, const FeatureMap& target)
{
    CV_Assert(source.values.size() == target.values.size() && source.values.type() == target.values.type() &&
              source.values.step[0] == target.values.step[0]);
    return [keepAlive = std::make_pair(source, target), from = descriptorGrid(source),
            to = descriptorGrid(target), kernel = fastest(descriptorDistanceVersions())](
               const Candidate* candidates, int count, int* errors) {
        kernel(from, to, candidates, count, errors);
    };
}

} // namespace cv::flowfields

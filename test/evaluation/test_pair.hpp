#pragma once

#include <opencv2/core.hpp>

namespace flowfields::io {

/// Two frames with ground truth.
struct TestPair
{
    cv::Mat first, second;
    /// NaN where unknown.
    cv::Mat2f truth;
    /// 255 where a pixel is seen in both frames. Empty if that is not known.
    cv::Mat1b visible;
};

} // namespace flowfields::io

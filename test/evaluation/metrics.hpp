#pragma once

#include <opencv2/core.hpp>

namespace tools {

/// All are NaN if there is no pixel to measure.
struct FlowErrors
{
    /// The mean endpoint error, in pixels.
    double endpoint;
    /// KITTI's Fl: the percentage of pixels that are wrong by more than 3 px and more than 5 %.
    double outliers;
    /// The percentages of pixels within 1 px and within 3 px.
    double within1, within3;
};

/// Measures the pixels with ground truth, and of these only the ones in `mask` if it is given.
FlowErrors measureErrors(const cv::Mat2f& flow, const cv::Mat2f& truth, const cv::Mat1b& mask = {});

/// Both pass over NaN, and are NaN if nothing else is there.
double arithmeticMean(const std::vector<double>& values);
double geometricMean(std::vector<double> values);

} // namespace tools

#pragma once

#include <opencv2/core.hpp>

namespace flowfields::io {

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

/// Throws, calling the values `name`, if any is NaN or infinite.
void checkFinite(const cv::Mat& values, const std::string& name);

/// Measures the pixels with ground truth, and of these only the ones in `mask` if it is given. Throws if the
/// flow of one of them is not finite.
FlowErrors measureErrors(const cv::Mat2f& flow, const cv::Mat2f& truth, const cv::Mat1b& mask = {});

/// Both are NaN if there is no value, or if any is NaN.
double arithmeticMean(const std::vector<double>& values);
double geometricMean(std::vector<double> values);

} // namespace flowfields::io

#include "metrics.hpp"

#include <numeric>

namespace flowfields::io {

void checkFinite(const cv::Mat& values, const std::string& name)
{
    if (cv::Point at; !cv::checkRange(values, true, &at))
        CV_Error_(cv::Error::StsBadArg, ("%s is not finite at x=%d, y=%d", name.c_str(), at.x, at.y));
}

FlowErrors measureErrors(const cv::Mat2f& flow, const cv::Mat2f& truth, const cv::Mat1b& mask)
{
    CV_Assert(flow.size() == truth.size() && (mask.empty() || mask.size() == truth.size()));
    double count = 0, sum = 0, outliers = 0, within1 = 0, within3 = 0;
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
        {
            if (std::isnan(truth(y, x)[0]) || (!mask.empty() && !mask(y, x)))
                continue;
            const double error = cv::norm(flow(y, x) - truth(y, x));
            if (!std::isfinite(error))
                CV_Error_(cv::Error::StsBadArg, ("the flow is not finite at x=%d, y=%d", x, y));
            ++count;
            sum += error;
            outliers += error > 3 && error > 0.05 * cv::norm(truth(y, x));
            within1 += error <= 1;
            within3 += error <= 3;
        }
    const double scale = count > 0 ? 1 / count : NAN;
    return {sum * scale, 100 * outliers * scale, 100 * within1 * scale, 100 * within3 * scale};
}

double arithmeticMean(const std::vector<double>& values)
{
    return values.empty()
               ? NAN
               : std::accumulate(values.begin(), values.end(), 0.) / static_cast<double>(values.size());
}

double geometricMean(std::vector<double> values)
{
    for (double& value : values)
        value = std::log(value);
    return std::exp(arithmeticMean(values));
}

} // namespace flowfields::io

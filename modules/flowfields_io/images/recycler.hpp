#pragma once

#include <opencv2/core.hpp>

#include <mutex>

namespace flowfields::io {

/// Hands out again the matrices that nobody uses any more. The system takes longer to give fresh memory for a
/// frame than a decoder takes to fill it. Any thread may use it.
class Recycler
{
public:
    /// A matrix without values.
    cv::Mat take(cv::Size size, int type)
    {
        const std::lock_guard lock(mutex);
        for (cv::Mat& matrix : all)
            if (CV_XADD(&matrix.u->refcount, 0) == 1)
            {
                matrix.create(size, type);
                return matrix;
            }
        return all.emplace_back(size, type);
    }

private:
    std::mutex mutex;
    std::vector<cv::Mat> all;
};

} // namespace flowfields::io

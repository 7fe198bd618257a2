// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "sift_flow.hpp"

#include "../../common/parallel.hpp"
#include "../../frame/frame.hpp"
#include "dense_sift.hpp"

namespace cv::flowfields {

constexpr int kAxisBits = 14;

SiftFlow::SiftFlow(float keypointSize_, const Mat& first, const Mat& second) : keypointSize(keypointSize_)
{
    const int step = cvCeil(std::sqrt(static_cast<double>(first.total()) / 1000));
    Mat sample;
    for (const Mat& frame : {first, second})
    {
        const Mat descriptors = denseSift(toGrey(frame), keypointSize, step);
        sample.push_back(descriptors.reshape(1, static_cast<int>(descriptors.total())));
    }
    // cv::PCA gives no more components than a tiny frame has pixels.
    Mat covariance, mean, variances, vectors;
    calcCovarMatrix(sample, covariance, mean, COVAR_NORMAL | COVAR_ROWS | COVAR_SCALE, CV_32F);
    eigen(covariance, variances, vectors);
    vectors.rowRange(0, kSiftFlowLength).convertTo(axes, CV_16S, 1 << kAxisBits);
}

Mat SiftFlow::describe(const Mat& frame, int step) const
{
    const Mat descriptors = denseSift(toGrey(frame), keypointSize, step);
    Mat components(descriptors.size(), CV_16UC(kSiftFlowLength));
    // The mean is not subtracted, since it cancels in every difference. A descriptor's length is 512.
    parallelFor(descriptors.rows, [&](int y) {
        auto* out = components.ptr<ushort>(y);
        for (int x = 0; x < descriptors.cols; ++x)
        {
            short values[kSiftLength];
            std::copy_n(descriptors.ptr(y, x), kSiftLength, values);
            for (int i = 0; i < kSiftFlowLength; ++i)
            {
                const short* axis = axes[i];
                int sum = 0;
                for (int j = 0; j < kSiftLength; ++j)
                    sum += values[j] * axis[j];
                *out++ = static_cast<ushort>(kSiftFlowOffset + (sum * kSiftFlowUnit >> kAxisBits));
            }
        }
    });
    return components;
}

} // namespace cv::flowfields

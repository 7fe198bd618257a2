// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "visibility.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

Mat1f colourErrors(const LabSampler& first, const LabSampler& second, const Mat2f& flow)
{
    Mat1f errors(flow.size());
    parallelFor(flow.rows, [&](int y) {
        const Vec2f* row = flow[y];
        float* out = errors[y];
        for (int x = 0; x < flow.cols; ++x)
            out[x] = colourError(first, second, {x, y}, row[x]);
    });
    return errors;
}

Landings::Landings(const Mat2f& flow, const Mat1f& pixelErrors) : spots(flow.size()), owners(flow.size(), -1)
{
    const Size size = flow.size();
    blur(pixelErrors, errors, Size(3, 3));
    parallelFor(size.height, [&](int y) {
        for (int x = 0; x < size.width; ++x)
        {
            const Point target = targetPixel({x, y}, flow(y, x), size);
            spots(y, x) = staysInFrame({x, y}, flow(y, x), size) ? target.y * size.width + target.x : -1;
        }
    });
    const float* error = errors[0];
    const int* spot = spots[0];
    int* owner = owners[0];
    for (int i = 0; i < size.area(); ++i)
        if (spot[i] >= 0 && (owner[spot[i]] < 0 || error[i] < error[owner[spot[i]]]))
            owner[spot[i]] = i;
}

Mat1b visiblePixels(const Mat2f& flow, const Mat1f& errors)
{
    // Flows that differ by less than this, in pixels, belong to one surface that shrinks.
    constexpr float kOtherSurface = 1.5f;
    CV_Assert(flow.isContinuous());
    const Landings landings(flow, errors);
    const Vec2f* flows = flow[0];
    const int* owners = landings.owners[0];
    Mat1b visible(flow.size());
    parallelFor(flow.rows, [&](int y) {
        const int* spots = landings.spots[y];
        for (int x = 0; x < flow.cols; ++x)
        {
            const auto gap = [&] {
                return normL2Sqr<float, float>(flow(y, x).val, flows[owners[spots[x]]].val, 2);
            };
            visible(y, x) = spots[x] >= 0 && gap() < kOtherSurface * kOtherSurface ? 255 : 0;
        }
    });
    return visible;
}

} // namespace cv::flowfields

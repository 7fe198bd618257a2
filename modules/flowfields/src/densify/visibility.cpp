#include "visibility.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"
#include "../features/lab.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

Mat1f colourErrors(const LabSampler& first, const LabSampler& second, const Mat2f& flow)
{
    Mat1f errors(flow.size());
    const v_float32x4 unit(1.f / kLabUnit, 1.f / kLabUnit, 1.f / kLabUnit, 0);
    parallelFor(flow.rows, [&](int y) {
        const Vec2f* row = flow[y];
        float* out = errors[y];
        for (int x = 0; x < flow.cols; ++x)
        {
            const v_float32x4 difference =
                v_mul(v_sub(second.linear(Point2f(Point(x, y)) + Point2f(row[x])), first.pixel(x, y)), unit);
            out[x] = std::sqrt(v_reduce_sum(v_mul(difference, difference)));
        }
    });
    return errors;
}

Mat1b visiblePixels(const Mat2f& flow, const Mat1f& pixelErrors)
{
    // Flows that differ by less than this, in pixels, belong to one surface that shrinks.
    constexpr float kOtherSurface = 1.5f;
    const Size size = flow.size();
    // One pixel's colour may agree by chance.
    Mat1f errors;
    blur(pixelErrors, errors, Size(3, 3));

    // The index of the best pixel that lands on each spot.
    Mat1i owner(size, -1), targets(size);
    parallelFor(size.height, [&](int y) {
        for (int x = 0; x < size.width; ++x)
        {
            const Point target = targetPixel({x, y}, flow(y, x), size);
            targets(y, x) = staysInFrame({x, y}, flow(y, x), size) ? target.y * size.width + target.x : -1;
        }
    });
    const float* error = errors[0];
    const int* target = targets[0];
    int* owners = owner[0];
    for (int i = 0; i < size.area(); ++i)
        if (target[i] >= 0 && (owners[target[i]] < 0 || error[i] < error[owners[target[i]]]))
            owners[target[i]] = i;

    CV_Assert(flow.isContinuous());
    Mat1b visible(size);
    parallelFor(size.height, [&](int y) {
        for (int x = 0, i = y * size.width; x < size.width; ++x, ++i)
        {
            const auto gap = [&] {
                return normL2Sqr<float, float>(flow[0][i].val, flow[0][owners[target[i]]].val, 2);
            };
            visible(y, x) = target[i] >= 0 && gap() < kOtherSurface * kOtherSurface ? 255 : 0;
        }
    });
    return visible;
}

} // namespace cv::flowfields

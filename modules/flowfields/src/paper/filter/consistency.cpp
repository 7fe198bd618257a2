// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "consistency.hpp"

#include "../../common/parallel.hpp"

#include <limits>

namespace cv::flowfields {

Survivors checkConsistency(const Field& forward, const std::vector<Field>& backward,
                           const ConsistencyOptions& options)
{
    Survivors survivors{Mat1b(forward.flow.size()), Mat1f(forward.flow.size())};
    parallelFor(forward.flow.rows, [&](int y) {
        for (int x = 0; x < forward.flow.cols; ++x)
        {
            const Point2f flow = forward.flow(y, x), target = Point2f(Point(x, y) * forward.step) + flow;
            bool isValid = staysInFrame(Point(x, y) * forward.step, flow, forward.frameSize);
            float sum = isValid ? 0.f : std::numeric_limits<float>::infinity();
            for (const Field& field : backward)
            {
                const Point2f miss = flow + Point2f(field.flow(field.nearestSample(target)));
                const float error = std::sqrt(miss.dot(miss));
                isValid &= error < options.threshold;
                sum += error;
            }
            survivors.valid(y, x) = isValid ? 255 : 0;
            survivors.roundTripError(y, x) = sum;
        }
    });
    return survivors;
}

} // namespace cv::flowfields

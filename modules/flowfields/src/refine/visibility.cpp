// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "visibility.hpp"

#include "../common/border.hpp"
#include "../common/field.hpp"
#include "../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// One row of the means over 3 x 3 pixels. cv::blur runs on one thread, and sums in doubles.
void meanOfNeighbours(const Mat1f& values, int y, float* out)
{
    const float *above = values[std::max(y - 1, 0)], *own = values[y],
                *below = values[std::min(y + 1, values.rows - 1)];
    const int width = values.cols;
    std::vector<float> buffer(width + 2);
    float* columns = buffer.data() + 1;
    for (int x = 0; x < width; ++x)
        columns[x] = above[x] + own[x] + below[x];
    replicateEnds(columns, width, 1);
    for (int x = 0; x < width; ++x)
        out[x] = (columns[x - 1] + columns[x] + columns[x + 1]) * (1.f / 9);
}

} // namespace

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

Landings::Landings(const Mat2f& flow, const Mat1f& pixelErrors)
    : errors(flow.size()), targets(flow.size()), owners(flow.size())
{
    const Size size = flow.size();
    // The targets that each row reaches.
    std::vector<Range> reached(size.height);
    parallelFor(size.height, [&](int y) {
        meanOfNeighbours(pixelErrors, y, errors[y]);
        const Vec2f* flows = flow[y];
        int* target = targets[y];
        int lowest = INT_MAX, highest = -1;
        for (int x = 0; x < size.width; ++x)
        {
            target[x] = -1;
            if (!staysInFrame({x, y}, flows[x], size))
                continue;
            const Point targetPoint = targetPixel({x, y}, flows[x], size);
            target[x] = targetPoint.y * size.width + targetPoint.x;
            lowest = std::min(lowest, target[x]);
            highest = std::max(highest, target[x]);
        }
        reached[y] = {lowest, highest + 1};
    });
    const float* error = errors[0];
    const int* target = targets[0];
    int* owner = owners[0];
    parallelForBands(size.height, heightOfBands(size.height, 1, size.height), [&](Range rows) {
        const int start = rows.start * size.width, end = rows.end * size.width;
        std::fill(owner + start, owner + end, -1);
        for (int y = 0; y < size.height; ++y)
            if (reached[y].start < end && reached[y].end > start)
                for (int i = y * size.width; i < (y + 1) * size.width; ++i)
                    if (target[i] >= start && target[i] < end &&
                        (owner[target[i]] < 0 || error[i] < error[owner[target[i]]]))
                        owner[target[i]] = i;
    });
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
        const int* targets = landings.targets[y];
        for (int x = 0; x < flow.cols; ++x)
        {
            const auto gap = [&] {
                return normL2Sqr<float, float>(flow(y, x).val, flows[owners[targets[x]]].val, 2);
            };
            visible(y, x) = targets[x] >= 0 && gap() < kOtherSurface * kOtherSurface ? 255 : 0;
        }
    });
    return visible;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "median.hpp"

#include "../../common/parallel.hpp"

namespace cv::flowfields {
namespace {

struct Weighted
{
    float value, weight;
};

/// The least value at which the weights up to it reach `half`. Reorders the entries.
float medianOf(std::vector<Weighted>& entries, double half)
{
    auto first = entries.begin(), last = entries.end();
    for (;;)
    {
        // A field has many equal values, so those equal to the pivot are set apart.
        const float pivot = first[(last - first) / 2].value;
        const auto equal = std::partition(first, last, [&](const Weighted& e) { return e.value < pivot; });
        const auto above = std::partition(equal, last, [&](const Weighted& e) { return e.value == pivot; });
        double below = 0, upTo = 0;
        for (auto entry = first; entry != above; ++entry)
        {
            upTo += entry->weight;
            below = entry < equal ? upTo : below;
        }
        if (equal != first && below >= half)
            last = equal;
        else if (above == last || upTo >= half)
            return pivot;
        else
        {
            half -= upTo;
            first = above;
        }
    }
}

} // namespace

Mat2f weightedMedian(const Field& field, int radius)
{
    Mat1f weights;
    field.error.convertTo(weights, CV_32F, 1 / (mean(field.error)[0] + 1e-3), 0.1);
    for (float& weight : weights)
        weight = 1 / (weight * weight);

    Mat2f result(field.flow.size());
    parallelFor(result.rows, [&](int y) {
        std::vector<Weighted> entries;
        for (int x = 0; x < result.cols; ++x)
            for (int component = 0; component < 2; ++component)
            {
                const Rect window = Rect(x - radius, y - radius, 2 * radius + 1, 2 * radius + 1) &
                                    Rect(Point(), result.size());
                double total = 0;
                entries.clear();
                for (int row = window.y; row < window.br().y; ++row)
                    for (int column = window.x; column < window.br().x; ++column)
                    {
                        entries.push_back({field.flow(row, column)[component], weights(row, column)});
                        total += weights(row, column);
                    }
                result(y, x)[component] = medianOf(entries, total / 2);
            }
    });
    return result;
}

} // namespace cv::flowfields

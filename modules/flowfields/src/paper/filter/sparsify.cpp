// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "sparsify.hpp"

#include "../../common/parallel.hpp"

namespace cv::flowfields {

Matches sparsify(const Field& field, const Survivors& survivors, const SparsifyOptions& options)
{
    const int q = options.cellSize, needed = std::min(options.minSurvivors, q * q);
    const Size cells = gridSize(field.frameSize, q);
    const auto samplesOf = [&](int cell, int limit) {
        return Range(divUp(cell * q, field.step), std::min(limit, divUp((cell + 1) * q, field.step)));
    };

    Mat_<Point> chosen(cells, Point(-1, -1));
    parallelFor(cells.height, [&](int cellY) {
        const Range rows = samplesOf(cellY, field.flow.rows);
        for (int cellX = 0; cellX < cells.width; ++cellX)
        {
            const Range columns = samplesOf(cellX, field.flow.cols);
            int64_t count = 0;
            Point best;
            for (int y = rows.start; y < rows.end; ++y)
                for (int x = columns.start; x < columns.end; ++x)
                    if (survivors.valid(y, x) &&
                        (count++ == 0 || survivors.roundTripError(y, x) < survivors.roundTripError(best)))
                        best = {x, y};
            if (count > 0 && count * q * q >= static_cast<int64_t>(needed) * rows.size() * columns.size())
                chosen(cellY, cellX) = best;
        }
    });

    Matches matches;
    for (const Point sample : chosen)
        if (sample.x >= 0)
        {
            const Point2f source = sample * field.step;
            matches.add(source, source + Point2f(field.flow(sample)));
        }
    return matches;
}

} // namespace cv::flowfields

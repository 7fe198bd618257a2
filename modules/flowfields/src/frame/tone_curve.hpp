// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Frames of more than 8 bits are mapped to 8 by one rising curve. It is a straight line, unless that would
// flatten parts of the image: a room beside a bright window, or the ground beside a marker for no data.
// Those parts then get levels of their own.
#pragma once

#include "../common/buffers.hpp"
#include "../common/parallel.hpp"
#include "missing.hpp"

#include <algorithm>
#include <vector>

namespace cv::flowfields {

class ToneCurve
{
public:
    /// The frames are grey or BGR. `missing` has both masks.
    ToneCurve(const Mat& first, const Mat& second, const MissingData& missing);

    /// The frame with the 16 bits of a Frame. NaN counts as 0.
    Mat toDeep(const Mat& frame, const BufferPool& pool) const;

    /// A range of values. All values are halved first, since the difference of two finite doubles can
    /// overflow.
    struct Span
    {
        double low, high;

        /// From 0 to 1.
        double shareOf(double value) const
        {
            return high > low ? std::clamp((value - low) / (high - low), 0., 1.) : 0;
        }
    };

private:
    /// From 0 to 255, with a fraction.
    double levelAmongSteps(double halvedValue) const;

    Span line;
    /// The halved values at which the levels from 1 to 255 begin. Empty if the curve is the line.
    std::vector<double> steps;
};

/// Calls `visit(y, values)` for all rows in no particular order, as doubles, which hold every depth exactly.
template <typename Visit>
void forEachRow(const Mat& frame, const Visit& visit)
{
    parallelForRows(frame.size(), frame.channels(), [&](Range rows) {
        Mat1d values;
        for (int y = rows.start; y < rows.end; ++y)
        {
            frame.row(y).reshape(1).convertTo(values, CV_64F);
            visit(y, values);
        }
    });
}

} // namespace cv::flowfields

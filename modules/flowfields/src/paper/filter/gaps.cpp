// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "gaps.hpp"

namespace cv::flowfields {

double coverageOf(const Matches& matches, Size frameSize, int cellSize)
{
    return static_cast<double>(matches.size()) / gridSize(frameSize, cellSize).area();
}

Matches withGapsFilled(Matches matches, const Matches& others, Size frameSize, int cellSize)
{
    Mat1b occupied(gridSize(frameSize, cellSize), 0);
    const auto cellOf = [&](Point source) { return Point(source.x / cellSize, source.y / cellSize); };
    for (const Point source : matches.from)
        occupied(cellOf(source)) = 1;
    for (int i = 0; i < others.size(); ++i)
        if (!occupied(cellOf(others.from[i])))
            matches.add(others.from[i], others.to[i]);
    return matches;
}

} // namespace cv::flowfields

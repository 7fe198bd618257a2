// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Where only the camera moves, each pixel's target lies on a line that the pixel alone decides. What a flow
// has across that line is all error.
#pragma once

#include "../common/field.hpp"

namespace cv::flowfields {

struct EpipolarLine
{
    /// Of length 1, or 0 where there is no line.
    Point2f normal;
    float offset;

    /// Signed, in pixels.
    float distanceOf(Point2f target) const { return normal.dot(target) + offset; }
};

class EpipolarGeometry
{
public:
    /// Has no lines.
    EpipolarGeometry() = default;
    /// The geometry that most matches share. It has no lines if they are too few.
    explicit EpipolarGeometry(const Matches& matches);

    EpipolarLine lineOf(Point2f pixel) const
    {
        const Vec3d line = fundamental * Vec3d(pixel.x, pixel.y, 1);
        const double length = std::sqrt(line[0] * line[0] + line[1] * line[1]);
        const double scale = length > 1e-9 * std::abs(line[2]) ? 1 / length : 0;
        return {Point2d(line[0], line[1]) * scale, static_cast<float>(line[2] * scale)};
    }

    float distanceOf(Point2f source, Point2f target) const
    {
        return std::abs(lineOf(source).distanceOf(target));
    }

private:
    Matx33d fundamental;
};

} // namespace cv::flowfields

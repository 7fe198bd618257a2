// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "local_models.hpp"

namespace cv::flowfields {

/// The defaults are those of INTERPOLATION_GEODESIC.
struct GeodesicOptions
{
    /// The blur before edges are measured, in pixels. Without it, texture counts as much as outlines.
    float edgeBlur = 1.2f;
    /// The models of all matches, for the pixels near them.
    ModelOptions local;
    /// The models for the gaps. They see one match per cell of `wideCellSize` pixels, so their support is
    /// wide enough to extrapolate from.
    ModelOptions wide;
    int wideCellSize = 10;

    GeodesicOptions()
    {
        wide.neighbours = 80;
        wide.inlierRadius = 8;
        wide.rounds = 5;
        wide.perspective = true;
    }

    /// Those of INTERPOLATION_GEODESIC_FAST.
    static GeodesicOptions fast()
    {
        GeodesicOptions options;
        options.edgeBlur = 1;
        options.local.neighbours = 24;
        options.local.inlierRadius = 3;
        options.wide.neighbours = 64;
        options.wide.inlierRadius = 4;
        options.wide.rounds = 3;
        return options;
    }
};

/// The length of a step through each pixel: 1 where the frame is flat, and far more across an edge. `edgeMap`
/// replaces the frame's gradient unless it is empty.
Mat1f stepCosts(const Mat4w& lab, const Mat1f& edgeMap, float edgeBlur);

/// Gives each pixel the robust model of its geodesically nearest match. The sources lie in the frame. With no
/// match the flow is zero.
Mat2f interpolateGeodesically(const Mat4w& lab, const Mat1f& edgeMap, const Matches& matches,
                              const GeodesicOptions& options);

} // namespace cv::flowfields

#pragma once

#include "local_models.hpp"

namespace cv::flowfields
{

struct GeodesicOptions
{
    /// Distances are measured on every 2^n-th pixel of every 2^n-th row.
    int level;
    /// The models of all matches, for the pixels near them.
    ModelOptions near;
    /// The models for the gaps. They see one match per cell of `wideCellSize` pixels, so their support is wide
    /// enough to extrapolate from.
    ModelOptions wide;
    int wideCellSize;
};

const GeodesicOptions kGeodesic = {0, {48, 4.f, 2, false}, {80, 8.f, 5, true}, 10};
const GeodesicOptions kGeodesicFast = {1, {16, 4.f, 1, false}, {32, 8.f, 3, true}, 20};

/// The length of a step through each pixel of a pyramid level: that in pixels where the frame is flat, and far
/// more across an edge. `edgeMap` replaces the frame's gradient unless it is empty.
Mat1f stepCosts(const Mat3w& lab, const Mat1f& edgeMap, int level);

/// Gives each pixel the robust model of its geodesically nearest match. The sources lie in the frame. With no
/// match the flow is zero.
Mat2f interpolateGeodesically(const Mat3w& lab, const Mat1f& edgeMap, const Matches& matches, const GeodesicOptions& options);

} // namespace cv::flowfields

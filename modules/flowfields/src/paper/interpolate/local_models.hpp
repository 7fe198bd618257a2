// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "match_graph.hpp"

namespace cv::flowfields {

/// The flow of a plane around a point.
struct LocalModel
{
    Point2f centre, flow;
    /// The change of the flow per pixel along each axis.
    Point2f alongX, alongY;

    /// Makes it a homography: the target's offset from that of the centre is divided by 1 - tilt . offset.
    Point2f tilt = {};

    Point2f at(Point2f point) const
    {
        const Point2f offset = point - centre;
        // Limited, so that no pixel comes near the plane's horizon.
        const float nearer = std::clamp(tilt.dot(offset), -0.4f, 0.4f);
        return flow + (alongX * offset.x + alongY * offset.y + offset * nearer) * (1 / (1 - nearer));
    }
};

struct ModelOptions
{
    /// The number of matches that each model is fitted to. More smooth harder and take longer.
    int neighbours = 48;
    /// Matches further from a model than this, in pixels, are outliers to it.
    float inlierRadius = 4;
    /// How often each match may take over a better model from an adjacent one.
    int rounds = 2;
    /// Whether the models end as homographies.
    bool perspective = false;
};

/// For each match, the affine flow that most of its neighbourhood agrees with. It starts from the match's own
/// flow, tries the models of the adjacent matches, and is polished by reweighted least squares.
/// `isWanted` has a value for each match. Where it is 0, the model may be no more than the match's own flow.
std::vector<LocalModel> fitLocalModels(const Matches& matches, const MatchGraph& graph, const Mat1b& isWanted,
                                       const ModelOptions& options);

} // namespace cv::flowfields

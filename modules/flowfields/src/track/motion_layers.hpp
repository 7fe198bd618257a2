// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The reference is divided into a few layers, each of which has an affine flow and a smooth departure from
// it. A pixel remembers its layer, so while it is hidden it moves with its own surface and not with the
// nearest one.
#pragma once

#include "../common/buffers.hpp"
#include "affine_motion.hpp"

namespace cv::flowfields {

class MotionLayers
{
public:
    /// At first, one still layer has all pixels.
    explicit MotionLayers(Size size);

    /// Fits the layers to `flow` where it is `visible`, above all where it has `texture`. Both are from 0
    /// to 1. Returns the layers' flow, which has neither the gaps nor the ripples of `flow`.
    Mat2f fit(const Mat2f& flow, const Mat1f& visible, const Mat1f& texture, const BufferPool& pool);

    /// The one affine flow that comes closest to all that is visible.
    AffineFlow overallFlow() const { return overall; }

    /// The flows of the layers that should be in the frame but are not seen, and that have turned or zoomed
    /// so far from the overall flow that a search along that would miss them. If nearly nothing is seen, no
    /// motion at all is among them.
    std::vector<AffineFlow> lostFlows() const;

private:
    struct Layer
    {
        AffineFlow affine;
        /// By block.
        Mat2f departure;
        /// How many places of the sampling grid it has, how many of those it leads into the frame, and how
        /// many are seen.
        int places = 0, placesInFrame = 0, placesSeen = 0;
    };

    std::vector<FlowSample> samplesOf(const Mat2f& flow, const Mat1f& visible, const Mat1f& texture) const;
    void refitAffineFlows(const std::vector<FlowSample>& samples);
    /// Whether it has added one. Once there are many, a new layer replaces a much smaller one.
    bool addLayerForOutliers(const std::vector<FlowSample>& samples);
    void relabel(const Mat2f& flow, const Mat1f& visible);
    void countPlaces(const Mat1f& visible);
    void refitDepartures(const std::vector<FlowSample>& samples);

    /// Of the sampling grid.
    int step;
    std::vector<Layer> layers;
    /// The layer that has the most pixels.
    size_t dominant = 0;
    AffineFlow overall;
    bool seesTooLittle = false;
    /// Each pixel's layer.
    Mat1b labels;
};

} // namespace cv::flowfields

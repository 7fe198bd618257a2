// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Fits a model to a track: robustly to its visible flow, and then to the frames themselves.
#pragma once

#include "../track/tracker.hpp"
#include "motion_model.hpp"

namespace cv::flowfields {

class MotionFit
{
public:
    /// `kind` is a FlowTracker::Motion.
    MotionFit(int kind, Size frameSize, double pixelAspect);

    /// The model's flow. A pixel is visible if the free track sees it at about that place. Where too
    /// few places vote, the fit starts from the last frame's.
    Track fitted(const Track& free, const FramePair& pair);

private:
    /// A cell votes by what it can measure, and not by its area.
    float voteOf(const Track& free, Point cell) const;
    /// Starts the model from the affine flow that most of the background has. Returns false if too little is
    /// visible.
    bool startFromBackground(const Track& free);
    void fitToFlow(const Track& free);
    void fitToFrames(const FramePair& pair, const Mat1f& trust);
    /// From 0 to 1: how far each pixel belongs to the model.
    Mat1f trustIn(const Track& free, const BufferPool& pool) const;
    /// Lets the spline follow the free flow closely, if that explains the frames clearly better than a stiff
    /// one does.
    void bendFurtherIfShown(const Track& free, const FramePair& pair);
    /// Of the visible pixels: the distance from the model within which most of the background lies.
    float scatterOf(const Track& free) const;

    const int kind;
    /// From pixels to true proportions.
    const Matx22d proportions;
    MotionModel model;
    /// The flow is read at every so many pixels.
    const int step;
    /// For each of those, from 0 to 1: how well it has lately agreed with the model.
    Mat1f loyalty;
    /// Of the reference.
    Mat1f distinctness;
    /// Above 0 while hardly a pixel is surely visible, as in heavy noise. The doubtful ones then vote too.
    float leastVote = 0;
};

} // namespace cv::flowfields

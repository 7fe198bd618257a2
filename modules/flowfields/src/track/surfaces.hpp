// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Which pixels of the reference belong together. A hidden pixel moves with the visible ones of its own
// surface.
#pragma once

#include "../common/flow_planes.hpp"
#include "../frame/frame.hpp"

namespace cv::flowfields {

class Surfaces
{
public:
    /// At first it is one surface.
    explicit Surfaces(Frame reference);

    /// Links the neighbours whose flows are alike and parts the others, as far as `known` says so, from 0
    /// to 1.
    void learn(const Mat2f& flow, const Mat1f& known);

    /// For each pixel, the affine flow that fits the flows of its surface best. They count with the fourth
    /// power of their `probability`, and less the more visible pixels lie on the way.
    Mat2f fitted(const Mat2f& flow, const Mat1f& probability) const;

    /// For each cell, the mean of the cells' values on its surface, within about ten cells.
    Mat1f meanOf(const Mat1f& values) const;

private:
    struct Sample
    {
        Vec2f value;
        float weight;
        /// The share of a sum that passes on to the next cell.
        float passing;
    };

    /// For each cell, the moments of the samples on its surface.
    template <typename SampleAt>
    PlaneStack<float> sumsOf(int sweeps, const SampleAt& sampleAt) const;

    Frame reference;
    /// From each cell to the next along x and along y, from 0 to 1. Cells are every second pixel of every
    /// second row.
    PlaneStack<float> links;
    /// The flow of a plain cell is a guess, and counts little.
    Mat1f texture;
};

} // namespace cv::flowfields

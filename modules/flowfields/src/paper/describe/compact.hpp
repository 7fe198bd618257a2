// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// DATA_COMPACT: 64 bytes a pixel, one cache line.
//
// Seven cells, the pixel's own and a hexagon around it, each hold the smoothed gradient of lightness in eight
// directions. Their square roots are taken, which keeps one strong edge from deciding the match, and are then
// scaled to a common norm. The last eight bytes hold the colour: L twice, a and b three times each.
#pragma once

#include "scale_space.hpp"

#include <map>
#include <vector>

namespace cv::flowfields {

constexpr int kCompactLength = 64;
constexpr int kCompactCells = 7, kCompactDirections = 8;
/// The standard deviation of a cell, as a share of the hexagon's radius.
constexpr float kCompactCellWidth = 0.3f;
/// The norm of the 56 gradient values where there is contrast.
constexpr float kCompactNorm = 240.f;
/// Added to the sum of the gradients, in units of lightness a pixel, so that noise is not scaled up in full.
constexpr float kCompactSoftness = 0.5f;
/// Levels per unit of a and b; L has one.
constexpr int kCompactChromaGain = 3;

/// The descriptors of every pixel of a Lab image, with the hexagon `radius` pixels away.
Mat compactDescriptors(const Mat4w& lab, float radius);

/// The descriptors for each patch scale n, with a radius of `keypointSize` * n. They come from a Gaussian
/// pyramid at twice the density of the search grid, since sparser ones favour motions that are multiples of
/// n.
std::map<int, FeatureMap> compactScales(const Mat4w& lab, float keypointSize, std::vector<int> patchScales);

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// From the network's scores to a flow. recursive_filter_kernel.hpp has the mathematics, which is the
// recursive filter of the domain transform (Gastal and Oliveira, 2011) with learned links.
//
// A cell has three candidates, each with a weight: its match, the coarser level's flow, and no motion. The
// matches of the two coarser scales join at their own cells, so a region takes the resolution that suits it.
// A wide layer first fits the same on 2 x 2 cells, with links of its own. Its result joins through a gate,
// which gives gaps a wide support.
#pragma once

#include "fit_input.hpp"
#include "recursive_filter_kernel.hpp"

namespace cv::flowfields {

/// Added to every flow. Sums of zeros would fade into denormal numbers, on which some processors are slow.
constexpr float kNotQuiteZero = 1e-9f;

/// Both layers' scores begin with the links to the next cell, for filter passes along x, y, x and y.
constexpr int kFilterPasses = 4;

enum FineScore
{
    kMatchWeight = kFilterPasses,
    kPriorWeight,
    kStillWeight,
    kRidge
};

enum WideScore
{
    kScale1Weight = kFilterPasses,
    /// Of every second cell of every second row.
    kScale2Weight,
    kWideGate,
    /// For the 2 x 2 fine cells within: the odds of using kMostPerspective, against none.
    kPerspective
};

/// The most by which the curvature is multiplied. The regularisation flattens the slopes, so on their own
/// they may imply too little of it.
constexpr float kMostPerspective = 4;

/// The third plane of a fitted flow: the sum of the weights that reach each cell.
constexpr int kSupport = 2;

CellPlanes fitAffineFlow(const FitInput& input, const FitState& scores, const BufferPool& pool);

/// One filter pass along x or y, with one plane of `links`. `prepare(lines)` runs on each group of lines just
/// before its filter pass, while they come into the cache.
void filterMoments(const PlaneStack<float>& moments, const PlaneStack<float>& links, int plane, bool alongX,
                   const std::function<void(Range)>& prepare = {});

KernelVersions<RecursiveFilterKernel> filterVersions();
KernelVersions<SolveKernel> solveAffineVersions();

} // namespace cv::flowfields

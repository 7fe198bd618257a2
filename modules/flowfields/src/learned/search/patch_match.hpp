// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The PatchMatch search (Barnes, Shechtman, Finkelstein and Goldman, 2009) is Flow Fields cut down to what
// vector code does quickly: seeds, propagation and a local random search, on the whole pixels of one level of
// the pyramids. A row of cells takes its candidates from the row before it, so all its cells are tried at
// once.
#pragma once

#include "../../common/field.hpp"
#include "../../common/flow_planes.hpp"
#include "../describe/compact_descriptors.hpp"

namespace cv::flowfields {

/// The planes that a field has after those of its flow.
enum FieldPlane
{
    /// The sum of the descriptors' absolute differences.
    kMatchCost = kFlowV + 1,
    /// By how much the cost rises, on average, one pixel to either side.
    kRiseAlongX,
    kRiseAlongY,
    kFieldPlanes
};

/// Values for the cells of a level. A flow on them counts that level's pixels.
using CellPlanes = PlaneStack<float>;

/// The match of every cell of the first frame, and of the second.
struct FieldPair
{
    CellPlanes forward, backward;

    FieldPair reversed() const { return {backward, forward}; }
};

struct PatchMatchOptions
{
    /// How often the cells are visited downwards and then upwards again.
    int passes = 2;
    int randomSeed = 0;
    /// On the finest level only every second row tries look-alikes, and takes only those that are much
    /// better.
    bool isFinest = false;
};

/// Searches both ways. A cell starts from the best of: the `guesses` (flows on these cells, with NaN where
/// there is none), no motion, and its four parents in `coarser` (which may be empty). The look-alikes in the
/// hash table join in the second pass, or on the finest level in the first. The earlier wins a tie.
FieldPair searchLevel(const CompactDescriptors& first, const CompactDescriptors& second,
                      const FieldPair& coarser, const std::vector<CellPlanes>& guesses,
                      const PatchMatchOptions& options, const BufferPool& pool);

/// Where each cell's flow leads. The first plane holds the nearest cell, as its distance from the start of a
/// stack with one plane. The second is 0 where the flow leaves the frame or is NaN.
PlaneStack<int> landingsOf(const CellPlanes& flow, const BufferPool& pool);

/// A field in the form that the outlier filter takes.
Field asField(const CellPlanes& field, Size frameSize);

/// The cell that is nearest to a position in the pixels of its level. NaN gives 0.
inline int nearestCell(float position, int cells)
{
    return static_cast<int>(std::min(std::max(0.f, position * 0.5f + 0.5f), static_cast<float>(cells - 1)));
}

} // namespace cv::flowfields

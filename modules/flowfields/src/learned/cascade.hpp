// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Our own method to a flow, once per level from coarse to fine:
//
//     PatchMatch search -> cues -> network -> weighted affine fit -> refinement -> next level
#pragma once

#include "../refine/refinement.hpp"
#include "fit/learned_fit.hpp"

namespace cv::flowfields {

struct CascadeOptions
{
    /// On how many levels above the finest the flow is fitted too. Each costs a quarter of the one below, and
    /// carries the flow through more noise and blur.
    int coarserLevels = 1;
    /// Passes of the PatchMatch search on the finest level. The next two levels have one more each.
    int searchPasses = 2;
    /// Rounds of the learned fit: 2 or 3.
    int fitRounds = kFitRounds;
    /// That of the finest level.
    RefinementOptions refinement = {};
    int randomSeed = 0;
    /// Null stands for the built-in one.
    std::shared_ptr<const FitNetwork> network = {};

    /// The levels that a pyramid needs.
    int pyramidLevels() const { return coarserLevels + kFitScales; }
};

/// The flow of one level's pixels, and the ratings of its cells.
struct LevelEstimate
{
    FlowPlanes flow;
    CellPlanes ratings;
};

/// The steps of the cascade in one direction. Level 0 has the pixels of its pair.
class Cascade
{
public:
    Cascade(const FramePair& pair, CascadeOptions options);

    /// Runs the levels that are left, down to this one.
    const LevelEstimate& runTo(int level);

    /// The cascade from the second frame to the first. It takes this one's fields, and needs no search if the
    /// pair keeps its first frame.
    Cascade reversed() const;

    /// Where `runTo` has not searched, it searches without any fit.
    const FieldPair& fieldsOf(int level);

    const FramePair& pairAt(int level) const { return levels[level]; }

    // The steps, for the training.

    /// Searches a level, unless that is done, and gathers what its fit needs. The level above must have run.
    FitInput prepare(int level);
    /// From the flow of a level's cells to the refined flow of its pixels, with all of the refinement's
    /// change if `keepsAll`. The training learns the share to keep from that.
    FlowPlanes refine(int level, const FittedFlow& fit, bool keepsAll = false) const;

private:
    void search(int level, const CellPlanes& prior);
    RefinementOptions refinementOf(int level) const;
    void forgetDescriptors(Range ofLevels) const;

    CascadeOptions options;
    std::vector<FramePair> levels;
    /// Of the last level that has run.
    LevelEstimate estimate;
    int nextLevel;
    /// By level. Each is searched and measured once, and serves the fits of up to three levels.
    std::vector<FieldPair> fields;
    std::vector<Activations> fieldCues;
};

} // namespace cv::flowfields

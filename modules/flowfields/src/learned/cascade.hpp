// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Our own way to a flow, once per level from coarse to fine:
//
//     lean search -> clues -> network -> weighted affine fit -> refinement -> next level
#pragma once

#include "../refine/refinement.hpp"
#include "fit/learned_fit.hpp"

namespace cv::flowfields {

struct CascadeOptions
{
    /// On how many levels above the finest the flow is fitted too. Each costs a quarter of the one below, and
    /// carries the flow through more noise and blur.
    int coarserLevels = 1;
    /// Passes of the lean search on the finest level. The next two levels have one more each.
    int searchPasses = 2;
    /// Rounds of the learned fit: 2 or 3.
    int fitRounds = kFitRounds;

    /// The levels that a pyramid needs.
    int pyramidLevels() const { return coarserLevels + kFitScales; }
};

/// Two frames as pyramids. The rest may be empty, and has the pixels of their level 0.
struct CascadeInput
{
    Pyramid first, second;
    /// A flow that adds seeds, with NaN where there is no guess.
    Mat2f hints = {};
    Mat1f edgeMap = {};
    MissingData missing = {};
    DeepFrames deep = {};
    /// Whether no motion is a candidate in the fit; see FitInput.
    bool offersNoMotion = true;
    /// Whether `reversed` will be called. If not, the cascade lets go of the descriptors and fields as soon
    /// as it is done with them.
    bool willBeReversed = false;
};

/// The flow of one level's pixels, and the ratings of its cells.
struct LevelEstimate
{
    FlowPlanes flow;
    CellPlanes ratings;
};

/// The steps of the cascade in one direction. Level 0 is the finest of the pyramids.
class Cascade
{
public:
    Cascade(CascadeInput input, const CascadeOptions& options, const RefinementOptions& refinement,
            int randomSeed, const FitNetwork& network, BufferPool& pool);

    /// Runs all steps from the coarsest level down to `finestLevel`.
    LevelEstimate run(int finestLevel = 0);

    /// The cascade from the second frame to the first. It takes this one's fields, and needs no search.
    /// The input must have announced it.
    Cascade reversed() const;

    /// The fields of level 0. Where `run` has not searched, it searches without any fit.
    const FieldPair& finestFields();

    // The steps, for the training.

    /// Searches a level, unless that is done, and gathers what its fit needs. `coarser` is the next level's.
    FitInput prepare(int level, const LevelEstimate& coarser);
    /// From the flow of a level's cells to the refined flow of its pixels, with all of the refinement's
    /// change if `keepsAll`. The training learns the share to keep from that.
    FlowPlanes refine(int level, const FittedFlow& fit, bool keepsAll = false) const;

private:
    void search(int level, const CellPlanes& prior);
    void forgetSearchFrom(int level);

    CascadeInput input;
    const CascadeOptions options;
    const RefinementOptions refinement;
    const int randomSeed;
    const FitNetwork& network;
    BufferPool& pool;
    /// By level. Each is searched and measured once, and serves the fits of up to three levels.
    std::vector<FieldPair> fields;
    std::vector<Activations> fieldClues;
};

} // namespace cv::flowfields

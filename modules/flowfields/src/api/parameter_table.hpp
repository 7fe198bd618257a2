// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Every parameter that users set and store. A row here and its two functions in the public header are all
// that a member of Options needs: its checks, its key in files and its Python attribute follow from the row.
#pragma once

// ROW(type, Name, member of Options, allowed values, the methods that read it, description). The key is the
// name with a small first letter, and files list the keys in this order.
// clang-format off
#define FLOWFIELDS_PARAMETERS(ROW) \
    ROW(int, PyramidLevel, pyramidLevel, Limits(0, 4), bothMethods(), \
        "How often the frames are halved first.") \
    ROW(bool, StretchContrast, stretchContrast, Limits(0, 1), bothMethods(), \
        "Whether dark and hazy frames are stretched over the 8 bits.") \
    ROW(bool, AlignFrames, alignFrames, Limits(0, 1), bothMethods(), \
        "Whether a rotation, a zoom, and a change of exposure or sharpness are undone first.") \
    ROW(int, SearchPasses, cascade.searchPasses, Limits(1, 100), learnedOnly("finestIterations"), \
        "Passes of the PatchMatch search on the finest level.") \
    ROW(int, CoarserLevels, cascade.coarserLevels, Limits(0, 6), learnedOnly("coarsestScale"), \
        "On how many coarser levels the learned fit runs first.") \
    ROW(int, FitRounds, cascade.fitRounds, Limits(2, 3), learnedOnly("interpolation"), \
        "Rounds of the learned fit on each level.") \
    ROW(int, CoarsestScale, paper.schedule.coarsestScale, Limits(-1, 10), paperOnly("coarserLevels"), \
        "The search starts on every 2^k-th pixel; -1 chooses k from the size.") \
    ROW(int, FinestScale, paper.schedule.finestScale, Limits(0, 10), paperOnly("pyramidLevel"), \
        "The search ends on every 2^n-th pixel.") \
    ROW(bool, UseSubScales, paper.schedule.subScales, Limits(0, 1), paperOnly("coarserLevels"), \
        "Adds scales between the powers of two.") \
    ROW(float, SearchRadius, paper.schedule.searchRadius, Limits(0, 64), paperOnly("searchPasses"), \
        "The largest offset of the random search, in pixels (R).") \
    ROW(float, WideSearchFactor, paper.schedule.wideSearchFactor, Limits(1, 16), paperOnly("searchPasses"), \
        "R+ / R.") \
    ROW(int, WideIterations, paper.schedule.wideIterations, Limits(0, 100), paperOnly("searchPasses"), \
        "Propagation passes with R+ on each scale but the finest.") \
    ROW(int, Iterations, paper.schedule.iterations, Limits(1, 100), paperOnly("searchPasses"), \
        "Propagation passes with R on each scale but the finest.") \
    ROW(int, FinestWideIterations, paper.schedule.finestWideIterations, Limits(0, 100), paperOnly("searchPasses"), \
        "Propagation passes with R+ on the finest scale.") \
    ROW(int, FinestIterations, paper.schedule.finestIterations, Limits(1, 100), paperOnly("searchPasses"), \
        "Propagation passes with R on the finest scale.") \
    ROW(int, RandomSeed, randomSeed, Limits(INT_MIN, INT_MAX), bothMethods(), \
        "Decides the random search.") \
    ROW(int, LeafSize, paper.seeds.leafSize, Limits(1, 256), paperOnly("searchPasses"), \
        "The most points in a leaf of the kd-tree (l).") \
    ROW(int, TreeStep, paper.seeds.treeStep, Limits(1, 64), paperOnly("searchPasses"), \
        "The kd-tree holds every n-th pixel of every n-th row.") \
    ROW(int, SeedPatchRadius, paper.seeds.patchRadius, Limits(1, 32), paperOnly("coarserLevels"), \
        "The radius of the patches in the kd-tree.") \
    ROW(bool, UseInitialFlow, useInitialFlow, Limits(0, 1), bothMethods(), \
        "Whether a starting flow adds seeds.") \
    ROW(int, PatchRadius, paper.cost.patchRadius, Limits(1, 32), paperOnly("pyramidLevel"), \
        "Patches have 2 r + 1 samples a side.") \
    ROW(int, SecondPatchRadius, paper.cost.secondPatchRadius, Limits(1, 32), paperOnly("consistencyChecks"), \
        "The patch radius of the second backward field (r2).") \
    ROW(int, ScaleSpace, paper.features.scaleSpace, scaleSpaceNames(), paperOnly("coarserLevels"), \
        "How coarser descriptors are obtained.") \
    /* cv::SIFT overruns a buffer on smaller keypoints. */ \
    ROW(float, KeypointSize, paper.features.keypointSize, Limits(1.125, 64), paperOnly("pyramidLevel"), \
        "The size of what a descriptor describes, in pixels.") \
    ROW(const String&, Model, paper.features.model, AnyModel(), paperOnly(""), \
        "The path of an ONNX network for the data term cnn; empty for the built-in one.") \
    ROW(int, MedianRadius, paper.medianRadius, Limits(0, 16), bothMethods(), \
        "The radius of a weighted median over the raw field; 0 turns it off.") \
    ROW(int, ConsistencyChecks, paper.consistency.checks, Limits(1, 2), bothMethods(), \
        "The number of backward fields that must lead back: 1 or 2.") \
    ROW(float, ConsistencyThreshold, paper.consistency.threshold, Limits(0.01f, 1e4), bothMethods(), \
        "How close the backward fields must lead back, in pixels (epsilon).") \
    ROW(int, MinRegionSize, paper.regions.minRegionSize, Limits(0, 1e5), bothMethods(), \
        "Regions of fewer pixels are dropped (s).") \
    ROW(float, RegionFlowStep, paper.regions.maxFlowStep, Limits(0.01f, 1e4), bothMethods(), \
        "Neighbours share a region while their flows differ by less.") \
    ROW(bool, DropAllSmallRegions, paper.regions.dropAll, Limits(0, 1), bothMethods(), \
        "Whether small regions are dropped even if they touch no rejected match.") \
    ROW(int, CellSize, paper.sparsify.cellSize, Limits(1, 256), bothMethods(), \
        "One match is kept per cell of q x q pixels.") \
    ROW(int, MinCellSurvivors, paper.sparsify.minSurvivors, Limits(1, 65536), bothMethods(), \
        "A cell gives a match if this many of its pixels survive (e).") \
    ROW(float, MinMotionEvidence, paper.minMotionEvidence, Limits(0, 100), bothMethods(), \
        "How many times better than no motion a match must explain frames that barely differ; 0 is off.") \
    ROW(float, MinCoverage, paper.minCoverage, Limits(0, 1), paperOnly("coarserLevels"), \
        "If a smaller share of the cells gives a match, those of the halved frames fill the gaps.") \
    ROW(int, Interpolation, paper.interpolation.method, interpolationNames(), paperOnly("fitRounds"), \
        "How the gaps between the matches are filled.") \
    ROW(bool, DropStripes, paper.interpolation.dropStripes, Limits(0, 1), paperOnly("fitRounds"), \
        "Whether matches on strong straight lines are dropped before the edge-aware interpolation.") \
    ROW(int, Refinement, refinement.method, refinementNames(), bothMethods(), \
        "How the flow is brought to sub-pixel accuracy.") \
    ROW(int, RefinementIterations, refinement.iterations, Limits(0, 100), bothMethods(), \
        "How often the flow is refined; 0 turns that off.") \
    ROW(float, MaxMegapixels, maxMegapixels, Limits(1e-6f, 1000), bothMethods(), \
        "Larger frames are refused.")
// clang-format on

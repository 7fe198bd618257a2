// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Each preset is written as what sets it apart from the one before. The data term then sets what depends on
// how sharp and how reliable its matching error is.
#include "presets.hpp"

#include "names.hpp"

namespace cv::flowfields {
namespace {

using F = FlowFields;

/// The defaults of the stages' options are those of Flow Fields+.
Options plus()
{
    Options o;
    o.features.dataTerm = F::DATA_SIFT;
    o.schedule.subScales = true;
    o.minMotionEvidence = 2;
    o.refinement.method = F::REFINEMENT_COLOR;
    return o;
}

Options original()
{
    Options o = plus();
    o.features.dataTerm = F::DATA_CENSUS;
    o.features.scaleSpace = F::SCALE_SPACE_F1;
    o.cost.patchRadius = o.seeds.patchRadius = 8;
    o.cost.secondPatchRadius = 6;
    o.schedule.subScales = false;
    o.schedule.wideIterations = o.schedule.finestWideIterations = 0;
    o.schedule.iterations = o.schedule.finestIterations = 4;
    o.minMotionEvidence = 0;
    // Patches this large skip a line of a facade, and leave errors of a pixel or two at motion boundaries.
    o.interpolation.dropStripes = true;
    o.refinement.iterations = 20;
    return o;
}

Options basic()
{
    Options o = original();
    o.schedule.coarsestScale = 0;
    return o;
}

Options plusFast()
{
    Options o = plus();
    o.features.scaleSpace = F::SCALE_SPACE_F2F;
    o.schedule.subScales = false;
    o.schedule.finestWideIterations = 0;
    o.schedule.finestIterations = 4;
    o.consistency.checks = 1;
    o.refinement.iterations = 8;
    return o;
}

Options plusFastX2()
{
    Options o = plusFast();
    o.seeds.treeStep = 2;
    o.schedule.finestScale = 1;
    o.sparsify.cellSize = 4;
    o.sparsify.minSurvivors = 8;
    o.refinement.iterations = 6;
    return o;
}

/// What our own presets share.
Options beyondThePaper()
{
    Options o = plusFastX2();
    o.stretchContrast = true;
    o.features.dataTerm = F::DATA_COMPACT;
    // One stray match would otherwise decide the flow of a whole gap.
    o.regions.dropAll = true;
    // That leaves noise few matches, and asking more of the rest would cost right ones.
    o.minMotionEvidence = 1.1f;
    return o;
}

/// Here and in ULTRAFAST, the values of the paper's stages serve the other data terms, and whoever sets
/// another search or interpolation.
Options accurate()
{
    Options o = beyondThePaper();
    o.alignFrames = o.useLevels = true;
    o.cascade.searchPasses = 4;
    o.schedule.finestScale = 0;
    o.schedule.finestIterations = 3;
    o.sparsify.minSurvivors = 6;
    o.interpolation.method = F::INTERPOLATION_GEODESIC;
    o.interpolation.rematchPasses = 1;
    o.refinement.method = F::REFINEMENT_COLOR_SHARP;
    return o;
}

Options ultrafast()
{
    Options o = beyondThePaper();
    o.pyramidLevel = 1;
    o.cascade.searchPasses = 1;
    o.schedule.finestIterations = 8;
    o.sparsify.minSurvivors = 12;
    o.minCoverage = 0.6f;
    o.interpolation.method = F::INTERPOLATION_GEODESIC_FAST;
    o.refinement.method = F::REFINEMENT_COLOR_FAST;
    o.refinement.iterations = 5;
    return o;
}

Options realtime()
{
    Options o = ultrafast();
    o.pyramidLevel = 2;
    return o;
}

void withCensus(Options& o)
{
    // A strict check would leave blurred frames almost no matches.
    o.consistency.threshold = 5.f;
    // In flat areas a second search would match the rounding noise of the warped frame.
    o.interpolation.rematchPasses = 0;
}

void withSift(Options& o)
{
    o.schedule.searchRadius = 1.5f;
    o.consistency.threshold = 1.f;
    o.interpolation.dropStripes = true;
}

void withCompact(Options& o)
{
    o.schedule.searchRadius = 0.8f;
    o.consistency.threshold = 1.4f;
    o.regions.minRegionSize = 200;
}

void withSiftFlow(Options& o)
{
    withSift(o);
    o.features.scaleSpace = F::SCALE_SPACE_F1;
    o.features.keypointSize = 2.f;
    // The seeds describe the same patch as the cost. The PLUS presets keep the r = 4 of their own.
    o.seeds.patchRadius = o.schedule.wideIterations == 0 ? 3 : o.seeds.patchRadius;
    o.cost.patchRadius = 3;
    o.cost.secondPatchRadius = 2;
}

void withNetwork(Options& o)
{
    if (!haveNetworks())
        CV_Error(Error::StsNotImplemented,
                 "the data term cnn needs OpenCV's dnn module: build with it, or use compact");
    o.consistency.threshold = 1.5f;
    o.regions.minRegionSize = 100;
    o.interpolation.dropStripes = true;
}

/// The data terms' values count the pixels of whole frames. These count those of halved ones.
void onHalvedFrames(Options& o)
{
    const int term = o.features.dataTerm;
    o.features.keypointSize = term == F::DATA_CENSUS ? o.features.keypointSize : 1.125f;
    o.schedule.searchRadius = term == F::DATA_SIFT || term == F::DATA_SIFT_FLOW ? 0.75f : 0.5f;
    o.consistency.threshold = term == F::DATA_CENSUS ? 2.f : 0.7f;
    o.regions.minRegionSize = 60;
    if (term == F::DATA_COMPACT)
    {
        // Compression makes islands of matches that follow its blocks.
        o.regions.minRegionSize = 120;
        o.consistency.threshold = 0.8f;
    }
    else
        // The fast refinement is too weak for the other terms' sub-pixel errors.
        o.refinement = {F::REFINEMENT_COLOR, 8};
}

/// The lean search and the learned fit.
void withCascade(Options& o)
{
    o.search = F::SEARCH_LEAN;
    o.interpolation.method = F::INTERPOLATION_LEARNED_FIT;
    o.interpolation.rematchPasses = 0;
    o.refinement.iterations = o.pyramidLevel > 0 ? 2 : 4;
}

} // namespace

Options presetOptionsWithMatches(int preset, int dataTerm)
{
    // In the order of the enumerations.
    constexpr Options (*kPresets[])() = {basic,      original, plus,      plusFast,
                                         plusFastX2, accurate, ultrafast, realtime};
    constexpr void (*kDataTerms[])(Options&) = {withCensus, withSift, withCompact, withSiftFlow, withNetwork};
    presetNames().check(preset);
    dataTermNames().check(dataTerm);
    Options o = kPresets[preset]();
    o.preset = preset;
    if (dataTerm != F::DATA_DEFAULT)
        o.features.dataTerm = dataTerm;
    kDataTerms[o.features.dataTerm - F::DATA_CENSUS](o);
    // The conference version, which has no wide search, has R = 1 with every data term.
    if (o.schedule.wideIterations == 0)
        o.schedule.searchRadius = 1.f;
    if (o.pyramidLevel > 0)
        onHalvedFrames(o);
    return o;
}

Options presetOptions(int preset, int dataTerm)
{
    Options o = presetOptionsWithMatches(preset, dataTerm);
    if (preset >= F::PRESET_ACCURATE && o.features.dataTerm == F::DATA_COMPACT)
        withCascade(o);
    return o;
}

} // namespace cv::flowfields

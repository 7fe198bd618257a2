// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The defaults, as tables with a row for each parameter. doc/parameters.md of the project shows the same.
#include "../precomp.hpp"

#include "presets.hpp"

#include "names.hpp"

#include <array>

namespace cv::flowfields {
namespace {

using F = FlowFields;

template <typename Value, typename... Others>
Value column(int index, Value first, Others... others)
{
    return std::array<Value, 1 + sizeof...(others)>{first, others...}.at(index);
}

/// In our own presets, the values of the paper's stages serve the other data terms, and whoever sets another
/// search or interpolation.
void setValuesOfPreset(int p, Options& o)
{
    constexpr bool no = false, yes = true;
    constexpr int census = F::DATA_CENSUS, sift = F::DATA_SIFT, compact = F::DATA_COMPACT;
    constexpr int f1 = F::SCALE_SPACE_F1, f2 = F::SCALE_SPACE_F2, f2f = F::SCALE_SPACE_F2F;
    constexpr int edge = F::INTERPOLATION_EDGE_AWARE, geo = F::INTERPOLATION_GEODESIC,
                  geoFast = F::INTERPOLATION_GEODESIC_FAST;
    constexpr int color = F::REFINEMENT_COLOR, sharp = F::REFINEMENT_COLOR_SHARP,
                  fast = F::REFINEMENT_COLOR_FAST;
    PaperOptions& paper = o.paper;
    // clang-format off
    //                                              BASIC    ORIGINAL PLUS     _FAST    _FAST_X2 ACCURATE ULTRAF.  REALTIME
    paper.features.dataTerm             = column(p, census,  census,  sift,    sift,    sift,    compact, compact, compact);
    o.pyramidLevel                      = column(p, 0,       0,       0,       0,       0,       0,       1,       2);
    o.stretchContrast                   = column(p, no,      no,      no,      no,      no,      yes,     yes,     yes);
    o.alignFrames                       = column(p, no,      no,      no,      no,      no,      yes,     no,      no);
    o.useLevels                         = column(p, no,      no,      no,      no,      no,      yes,     no,      no);
    o.cascade.coarserLevels             = column(p, 1,       1,       1,       1,       1,       3,       2,       1);
    o.cascade.searchPasses              = column(p, 2,       2,       2,       2,       2,       2,       1,       1);
    paper.features.scaleSpace           = column(p, f1,      f1,      f2,      f2f,     f2f,     f2f,     f2f,     f2f);
    paper.cost.patchRadius              = column(p, 8,       8,       4,       4,       4,       4,       4,       4);
    paper.cost.secondPatchRadius        = column(p, 6,       6,       3,       3,       3,       3,       3,       3);
    paper.seeds.patchRadius             = column(p, 8,       8,       4,       4,       4,       4,       4,       4);
    paper.seeds.treeStep                = column(p, 1,       1,       1,       1,       2,       2,       2,       2);
    paper.schedule.coarsestScale        = column(p, 0,       -1,      -1,      -1,      -1,      -1,      -1,      -1);
    paper.schedule.finestScale          = column(p, 0,       0,       0,       0,       1,       0,       1,       1);
    paper.schedule.subScales            = column(p, no,      no,      yes,     no,      no,      no,      no,      no);
    paper.schedule.wideIterations       = column(p, 0,       0,       4,       4,       4,       4,       4,       4);
    paper.schedule.iterations           = column(p, 4,       4,       8,       8,       8,       8,       8,       8);
    paper.schedule.finestWideIterations = column(p, 0,       0,       4,       0,       0,       0,       0,       0);
    paper.schedule.finestIterations     = column(p, 4,       4,       8,       4,       4,       3,       8,       8);
    paper.consistency.checks            = column(p, 2,       2,       2,       1,       1,       1,       1,       1);
    // Our presets drop all small regions, since one stray match would decide the flow of a whole gap.
    paper.regions.dropAll               = column(p, no,      no,      no,      no,      no,      yes,     yes,     yes);
    // Dropping all small regions removes most matches of noise, so our presets need less evidence of motion.
    paper.minMotionEvidence             = column(p, 0.f,     0.f,     2.f,     2.f,     2.f,     1.1f,    1.1f,    1.1f);
    paper.minCoverage                   = column(p, 0.f,     0.f,     0.f,     0.f,     0.f,     0.f,     0.6f,    0.6f);
    paper.sparsify.cellSize             = column(p, 3,       3,       3,       3,       4,       4,       4,       4);
    paper.sparsify.minSurvivors         = column(p, 4,       4,       4,       4,       8,       6,       12,      12);
    paper.interpolation.method          = column(p, edge,    edge,    edge,    edge,    edge,    geo,     geoFast, geoFast);
    o.refinement.method                 = column(p, color,   color,   color,   color,   color,   sharp,   fast,    fast);
    // Large patches leave errors of a pixel or two at motion boundaries, which take long to refine.
    o.refinement.iterations             = column(p, 20,      20,      6,       8,       6,       6,       5,       5);
    // clang-format on
}

/// These depend on how sharp and how reliable the data term's matching error is.
void setValuesOfDataTerm(Options& o)
{
    const int t = o.paper.features.dataTerm - F::DATA_CENSUS;
    PaperOptions& paper = o.paper;
    // clang-format off
    //                                              census sift    compact sift-flow cnn
    paper.interpolation.dropStripes     = column(t, false, true,   false,  true,     true);
    if (o.pyramidLevel == 0)
    {
        paper.schedule.searchRadius     = column(t, 1.f,   1.5f,   0.8f,   1.5f,     1.f);
        // With census, a strict check would leave blurred frames almost no matches.
        paper.consistency.threshold     = column(t, 5.f,   1.f,    1.4f,   1.f,      1.5f);
        paper.regions.minRegionSize     = column(t, 50,    50,     200,    50,       100);
        paper.features.keypointSize     = column(t, 1.5f,  1.5f,   1.5f,   2.f,      1.5f);
    }
    else
    {
        // These count the pixels of the halved frames.
        paper.schedule.searchRadius     = column(t, 0.5f,  0.75f,  0.5f,   0.75f,    0.5f);
        paper.consistency.threshold     = column(t, 2.f,   0.7f,   0.8f,   0.7f,     0.7f);
        // With compact, compression makes islands of matches that follow its blocks.
        paper.regions.minRegionSize     = column(t, 60,    60,     120,    60,       60);
        paper.features.keypointSize     = column(t, 1.5f,  1.125f, 1.125f, 1.125f,   1.125f);
    }
    // clang-format on
}

/// The few values that neither table can hold, since they depend on the preset and the data term together.
void setValuesOfCombination(Options& o)
{
    const int term = o.paper.features.dataTerm;
    const bool isConferenceVersion = o.preset == F::PRESET_BASIC || o.preset == F::PRESET_ORIGINAL;
    if (isConferenceVersion)
    {
        o.paper.schedule.searchRadius = 1;
        // The large patches of this data term can match the wrong one of the repeating lines of a facade.
        o.paper.interpolation.dropStripes = true;
    }
    if (term == F::DATA_SIFT_FLOW)
    {
        o.paper.features.scaleSpace = F::SCALE_SPACE_F1;
        o.paper.cost.patchRadius = 3;
        o.paper.cost.secondPatchRadius = 2;
        // In the conference version, the seeds describe the same patch as the cost.
        o.paper.seeds.patchRadius = isConferenceVersion ? 3 : o.paper.seeds.patchRadius;
    }
    // With census, a second search would match the rounding noise of the warped frame in flat areas.
    if (o.preset == F::PRESET_ACCURATE && term != F::DATA_CENSUS)
        o.paper.interpolation.rematchPasses = 1;
    // The fast refinement is too weak for the other terms' sub-pixel errors.
    if (o.pyramidLevel > 0 && term != F::DATA_COMPACT)
    {
        o.refinement.method = F::REFINEMENT_COLOR;
        o.refinement.iterations = 8;
    }
}

} // namespace

Options presetOptionsWithMatches(int preset, int dataTerm)
{
    presetNames().check(preset);
    dataTermNames().check(dataTerm);
    if (dataTerm == F::DATA_CNN && !haveNetworks())
        CV_Error(Error::StsNotImplemented,
                 "the data term cnn needs OpenCV's dnn module: build with it, or use compact");
    Options o;
    o.preset = preset;
    setValuesOfPreset(preset, o);
    if (dataTerm != F::DATA_DEFAULT)
        o.paper.features.dataTerm = dataTerm;
    // Only the compact descriptor is small enough for frames of a quarter of the size.
    if (o.paper.features.dataTerm != F::DATA_COMPACT)
        o.pyramidLevel = std::min(o.pyramidLevel, 1);
    setValuesOfDataTerm(o);
    setValuesOfCombination(o);
    return o;
}

Options presetOptions(int preset, int dataTerm)
{
    Options o = presetOptionsWithMatches(preset, dataTerm);
    if (preset >= F::PRESET_ACCURATE && o.paper.features.dataTerm == F::DATA_COMPACT)
    {
        o.search = F::SEARCH_LEAN;
        o.paper.interpolation.method = F::INTERPOLATION_LEARNED_FIT;
        o.paper.interpolation.rematchPasses = 0;
        o.refinement.iterations = preset == F::PRESET_ACCURATE ? 4 : 2;
    }
    return o;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The defaults, as tables with a row for each parameter. doc/parameters.md of the project shows the same.
#include "../precomp.hpp"

#include "presets.hpp"

#include "names.hpp"
#include "parameter_scope.hpp"

#include <array>

namespace cv::flowfields {
namespace {

using F = FlowFields;

template <typename Value, typename... Others>
Value column(int index, Value first, Others... others)
{
    return std::array<Value, 1 + sizeof...(others)>{first, others...}.at(index);
}

void setValuesOfPaperPreset(int p, Options& o)
{
    constexpr bool no = false, yes = true;
    constexpr int census = F::DATA_CENSUS, sift = F::DATA_SIFT;
    constexpr int f1 = F::SCALE_SPACE_F1, f2 = F::SCALE_SPACE_F2, f2f = F::SCALE_SPACE_F2F;
    PaperOptions& paper = o.paper;
    o.refinement.method = F::REFINEMENT_COLOR;
    // clang-format off
    //                                              BASIC    ORIGINAL PLUS     _FAST    _FAST_X2
    paper.features.dataTerm             = column(p, census,  census,  sift,    sift,    sift);
    paper.features.scaleSpace           = column(p, f1,      f1,      f2,      f2f,     f2f);
    paper.cost.patchRadius              = column(p, 8,       8,       4,       4,       4);
    paper.cost.secondPatchRadius        = column(p, 6,       6,       3,       3,       3);
    paper.seeds.patchRadius             = column(p, 8,       8,       4,       4,       4);
    paper.seeds.treeStep                = column(p, 1,       1,       1,       1,       2);
    paper.schedule.coarsestScale        = column(p, 0,       -1,      -1,      -1,      -1);
    paper.schedule.finestScale          = column(p, 0,       0,       0,       0,       1);
    paper.schedule.subScales            = column(p, no,      no,      yes,     no,      no);
    paper.schedule.wideIterations       = column(p, 0,       0,       4,       4,       4);
    paper.schedule.iterations           = column(p, 4,       4,       8,       8,       8);
    paper.schedule.finestWideIterations = column(p, 0,       0,       4,       0,       0);
    paper.schedule.finestIterations     = column(p, 4,       4,       8,       4,       4);
    paper.consistency.checks            = column(p, 2,       2,       2,       1,       1);
    paper.minMotionEvidence             = column(p, 0.f,     0.f,     2.f,     2.f,     2.f);
    paper.minCoverage                   = column(p, 0.f,     0.f,     0.6f,    0.6f,    0.6f);
    paper.sparsify.cellSize             = column(p, 3,       3,       3,       3,       4);
    paper.sparsify.minSurvivors         = column(p, 4,       4,       4,       4,       8);
    // Large patches leave errors of a pixel or two at motion boundaries, which take long to refine.
    o.refinement.iterations             = column(p, 20,      20,      6,       8,       6);
    // clang-format on
}

/// These depend on how sharp and how reliable the data term's matching error is.
void setValuesOfDataTerm(int preset, PaperOptions& paper)
{
    const int term = paper.features.dataTerm;
    const int t = term == F::DATA_CENSUS ? 0 : term == F::DATA_SIFT ? 1 : term == F::DATA_SIFT_FLOW ? 2 : 3;
    // clang-format off
    //                                          census sift   sift-flow cnn
    paper.interpolation.dropStripes = column(t, false, true,  true,     true);
    paper.schedule.searchRadius     = column(t, 1.f,   1.5f,  1.5f,     1.f);
    // With census, a strict check would leave blurred frames almost no matches.
    paper.consistency.threshold     = column(t, 5.f,   1.f,   1.f,      1.5f);
    paper.regions.minRegionSize     = column(t, 50,    50,    50,       100);
    paper.features.keypointSize     = column(t, 1.5f,  1.5f,  2.f,      1.5f);
    // clang-format on

    const bool isConferenceVersion = preset == F::PRESET_BASIC || preset == F::PRESET_ORIGINAL;
    if (isConferenceVersion)
    {
        paper.schedule.searchRadius = 1;
        // Its large patches can match the wrong one of the repeating lines of a facade.
        paper.interpolation.dropStripes = true;
    }
    if (term == F::DATA_SIFT_FLOW)
    {
        paper.features.scaleSpace = F::SCALE_SPACE_F1;
        paper.cost.patchRadius = 3;
        paper.cost.secondPatchRadius = 2;
        // In the conference version, the seeds describe the same patch as the cost.
        paper.seeds.patchRadius = isConferenceVersion ? 3 : paper.seeds.patchRadius;
    }
}

void setValuesOfLearnedPreset(int preset, Options& o)
{
    const int p = preset - F::PRESET_ACCURATE;
    constexpr int sharp = F::REFINEMENT_COLOR_SHARP, fast = F::REFINEMENT_COLOR_FAST;
    PaperOptions& filter = o.paper;
    o.stretchContrast = true;
    filter.features.dataTerm = F::DATA_COMPACT;
    filter.consistency.checks = 1;
    // One stray match would decide the flow of a whole gap. Without the small regions, few matches of noise
    // are left, so less evidence of motion is needed.
    filter.regions.dropAll = true;
    filter.minMotionEvidence = 1.1f;
    filter.sparsify.cellSize = 4;
    // clang-format off
    //                                        ACCURATE ULTRAFAST REALTIME
    o.pyramidLevel                = column(p, 0,       1,        2);
    o.alignFrames                 = column(p, true,    false,    false);
    o.cascade.coarserLevels       = column(p, 3,       2,        1);
    o.cascade.searchPasses        = column(p, 2,       1,        1);
    o.refinement.method           = column(p, sharp,   fast,     fast);
    o.refinement.iterations       = column(p, 4,       2,        2);
    filter.consistency.threshold  = column(p, 1.4f,    0.8f,     0.8f);
    filter.regions.minRegionSize  = column(p, 200,     120,      120);
    filter.sparsify.minSurvivors  = column(p, 6,       12,       12);
    // clang-format on
}

} // namespace

Options presetOptions(int preset, int dataTerm)
{
    presetNames().check(preset);
    dataTermNames().check(dataTerm);
    if (dataTerm != F::DATA_DEFAULT)
        (dataTerm == F::DATA_COMPACT ? learnedOnly : paperOnly)("").check(
            "the data term " + dataTermNames().names[dataTerm], preset);
    if (dataTerm == F::DATA_CNN && !haveNetworks())
        CV_Error(Error::StsNotImplemented,
                 "the data term cnn needs OpenCV's dnn module: build with it, or use sift");
    Options o;
    o.preset = preset;
    if (methodOf(preset) == Method::Learned)
    {
        setValuesOfLearnedPreset(preset, o);
        return o;
    }
    setValuesOfPaperPreset(preset, o);
    if (dataTerm != F::DATA_DEFAULT)
        o.paper.features.dataTerm = dataTerm;
    setValuesOfDataTerm(preset, o.paper);
    return o;
}

} // namespace cv::flowfields

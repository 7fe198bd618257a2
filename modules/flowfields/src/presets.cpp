#include "names.hpp"
#include "options.hpp"

#include <optional>

namespace cv::flowfields {
namespace {

using F = FlowFields;
constexpr int kAuto = -1;

struct PresetRow
{
    int dataTerm, scaleSpace, patchRadius, secondPatchRadius;
    int seedPatchRadius, treeStep;
    int coarsestScale, finestScale;
    bool subScales;
    int wideIterations, iterations, finestWideIterations, finestIterations;
    int checks, cellSize, minSurvivors;
    int interpolation, rematchPasses, refinement, refinementIterations;
    bool dropAllSmallRegions = false;
    int pyramidLevel = 0;
};

// clang-format off
/// Indexed by FlowFields::Preset.
constexpr PresetRow kPresets[] = {
    // features                                r  r2   seeds   scales              passes  finest  checks q e
    // dense flow
    {F::DATA_CENSUS,  F::SCALE_SPACE_F1,  8, 6,   8, 1,   0,     0, false,   0, 4,   0, 4,   2, 3, 4,    // BASIC
     F::INTERPOLATION_EDGE_AWARE, 0, F::REFINEMENT_OPENCV, 6},
    {F::DATA_CENSUS,  F::SCALE_SPACE_F1,  8, 6,   8, 1,   kAuto, 0, false,   0, 4,   0, 4,   2, 3, 4,    // ORIGINAL
     F::INTERPOLATION_EDGE_AWARE, 0, F::REFINEMENT_OPENCV, 6},
    {F::DATA_SIFT,    F::SCALE_SPACE_F2,  4, 3,   4, 1,   kAuto, 0, true,    4, 8,   4, 8,   2, 3, 4,    // PLUS
     F::INTERPOLATION_EDGE_AWARE, 0, F::REFINEMENT_COLOR, 6},
    {F::DATA_SIFT,    F::SCALE_SPACE_F2F, 4, 3,   4, 1,   kAuto, 0, false,   4, 8,   0, 4,   1, 3, 4,    // PLUS_FAST
     F::INTERPOLATION_EDGE_AWARE, 0, F::REFINEMENT_COLOR, 8},
    {F::DATA_SIFT,    F::SCALE_SPACE_F2F, 4, 3,   4, 2,   kAuto, 1, false,   4, 8,   0, 4,   1, 4, 8,    // PLUS_FAST_X2
     F::INTERPOLATION_EDGE_AWARE, 0, F::REFINEMENT_COLOR, 6},
    {F::DATA_COMPACT, F::SCALE_SPACE_F2F, 4, 3,   4, 2,   kAuto, 0, false,   4, 8,   0, 3,   1, 4, 6,    // ACCURATE
     F::INTERPOLATION_GEODESIC, 1, F::REFINEMENT_COLOR_SHARP, 6, true},
    {F::DATA_COMPACT, F::SCALE_SPACE_F2F, 4, 3,   4, 2,   kAuto, 1, false,   4, 8,   0, 8,   1, 4, 12,   // ULTRAFAST
     F::INTERPOLATION_GEODESIC_FAST, 0, F::REFINEMENT_COLOR_FAST, 4, true, 1},
};
// clang-format on

struct TermRow
{
    float keypointSize;
    /// R for the presets with a wide search. The conference version has R = 1 throughout.
    float searchRadius;
    float consistencyThreshold;
    int minRegionSize;
    bool dropStripes;
    /// Replaces the preset's refinement, where that is too weak for the data term's sub-pixel errors.
    std::optional<RefinementOptions> refinement = {};
    /// Replace the preset's, where the data term has its own.
    std::optional<CostOptions> patches = {};
    std::optional<int> scaleSpace = {};
};

/// Indexed by the preset's pyramid level, and by FlowFields::DataTerm after DATA_DEFAULT.
constexpr TermRow kDataTerms[][5] = {
    {
        {1.5f, 1.f, 5.f, 50, false},    // CENSUS: a strict check would leave blurred frames almost no matches
        {1.5f, 1.5f, 1.f, 50, true},    // SIFT
        {1.5f, 0.8f, 1.4f, 200, false}, // COMPACT
        {2.f, 1.5f, 1.f, 50, true, {}, CostOptions{3, 2}, F::SCALE_SPACE_F1}, // SIFT_FLOW
        {1.5f, 1.f, 1.5f, 100, true},                                         // CNN
    },
    {
        {1.5f, 0.5f, 2.f, 60, false, RefinementOptions{F::REFINEMENT_COLOR, 8}},
        {1.125f, 0.75f, 0.7f, 60, true, RefinementOptions{F::REFINEMENT_COLOR, 8}},
        {1.125f, 0.5f, 0.7f, 60, false},
        {1.125f, 0.75f, 0.7f, 60, true, RefinementOptions{F::REFINEMENT_COLOR, 8}, CostOptions{3, 2},
         F::SCALE_SPACE_F1},
        {1.125f, 0.5f, 0.7f, 60, true, RefinementOptions{F::REFINEMENT_COLOR, 8}},
    },
};

} // namespace

Options presetOptions(int preset, int dataTerm)
{
    presetNames().check(preset);
    dataTermNames().check(dataTerm);
    if (dataTerm == F::DATA_CNN && !haveNetworks())
        CV_Error(Error::StsNotImplemented,
                 "the data term cnn needs OpenCV's dnn module: build with it, or use compact");
    const PresetRow& row = kPresets[preset];
    Options o;
    o.preset = preset;
    o.features.dataTerm = dataTerm == F::DATA_DEFAULT ? row.dataTerm : dataTerm;
    const TermRow& term = kDataTerms[row.pyramidLevel][o.features.dataTerm - 1];

    o.pyramidLevel = row.pyramidLevel;
    o.features.scaleSpace = term.scaleSpace.value_or(row.scaleSpace);
    o.features.keypointSize = term.keypointSize;
    o.cost = term.patches.value_or(CostOptions{row.patchRadius, row.secondPatchRadius});
    o.seeds.patchRadius = row.seedPatchRadius;
    o.seeds.treeStep = row.treeStep;
    o.schedule.coarsestScale = row.coarsestScale;
    o.schedule.finestScale = row.finestScale;
    o.schedule.subScales = row.subScales;
    o.schedule.searchRadius = row.wideIterations > 0 ? term.searchRadius : 1.f;
    o.schedule.wideIterations = row.wideIterations;
    o.schedule.iterations = row.iterations;
    o.schedule.finestWideIterations = row.finestWideIterations;
    o.schedule.finestIterations = row.finestIterations;
    o.consistency = {row.checks, term.consistencyThreshold};
    o.regions.minRegionSize = term.minRegionSize;
    o.regions.dropAll = row.dropAllSmallRegions;
    o.sparsify = {row.cellSize, row.minSurvivors};
    o.interpolation.method = row.interpolation;
    o.interpolation.dropStripes = term.dropStripes;
    // In flat areas census would match the rounding noise of the warped frame.
    o.interpolation.rematchPasses = o.features.dataTerm == F::DATA_CENSUS ? 0 : row.rematchPasses;
    o.refinement = term.refinement.value_or(RefinementOptions{row.refinement, row.refinementIterations});
    return o;
}

} // namespace cv::flowfields

#include "names.hpp"
#include "options.hpp"

namespace cv::flowfields
{
namespace
{

constexpr int kAuto = -1;
constexpr int kCensus = FlowFields::DATA_CENSUS, kSift = FlowFields::DATA_SIFT;
constexpr int kF1 = FlowFields::SCALE_SPACE_F1, kF2 = FlowFields::SCALE_SPACE_F2,
              kF2F = FlowFields::SCALE_SPACE_F2F;

struct PresetRow
{
    int dataTerm, scaleSpace;
    int coarsestScale, finestScale;
    bool subScales;
    int wideIterations, iterations, finestWideIterations, finestIterations;
    int patchRadius, secondPatchRadius, treeStep;
    int checks, cellSize, minSurvivors;
};

// clang-format off
/// Indexed by FlowFields::Preset.
constexpr PresetRow kPresets[] = {
    //               scales              passes  finest   r  r2 tree  checks q  e
    {kCensus, kF1,   0,     0, false,    0, 4,   0, 4,    8, 6, 1,    2,     3, 4}, // BASIC
    {kCensus, kF1,   kAuto, 0, false,    0, 4,   0, 4,    8, 6, 1,    2,     3, 4}, // ORIGINAL
    {kSift,   kF2,   kAuto, 0, true,     4, 8,   4, 8,    4, 3, 1,    2,     3, 4}, // PLUS
    {kSift,   kF2F,  kAuto, 0, false,    4, 8,   0, 4,    4, 3, 1,    1,     3, 4}, // PLUS_FAST
    {kSift,   kF2F,  kAuto, 1, false,    4, 8,   0, 4,    4, 3, 2,    1,     4, 8}, // PLUS_FAST_X2
};
// clang-format on

struct DataTermRow
{
    /// R for the presets with a wide search. The conference version has R = 1 throughout.
    float searchRadius;
    float consistencyThreshold;
    int minRegionSize;
};

/// Indexed by FlowFields::DataTerm, after DATA_DEFAULT.
constexpr DataTermRow kDataTerms[] = {
    {1.f, 5.f, 50},  // CENSUS: a strict check would leave blurred frames almost no matches
    {1.5f, 1.f, 50}, // SIFT
};

} // namespace

Options presetOptions(int preset, int dataTerm)
{
    presetNames().check(preset);
    dataTermNames().check(dataTerm);
    const PresetRow& row = kPresets[preset];
    Options o;
    o.preset = preset;
    o.features.dataTerm = dataTerm == FlowFields::DATA_DEFAULT ? row.dataTerm : dataTerm;
    const DataTermRow& term = kDataTerms[o.features.dataTerm - 1];

    o.features.scaleSpace = row.scaleSpace;
    o.cost = {row.patchRadius, row.secondPatchRadius};
    o.seeds.patchRadius = row.patchRadius;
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
    o.sparsify = {row.cellSize, row.minSurvivors};
    return o;
}

} // namespace cv::flowfields

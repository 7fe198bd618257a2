// One plain struct per stage. presets.cpp fills them, and parameters.cpp names and checks their members.
#pragma once

#include "features/network.hpp"

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {

using optflow::FlowFields;

struct FeatureOptions
{
    /// A FlowFields::DataTerm other than DATA_DEFAULT.
    int dataTerm = FlowFields::DATA_CENSUS;
    /// A FlowFields::ScaleSpace: the order in which descriptors are computed and smoothed.
    int scaleSpace = FlowFields::SCALE_SPACE_F2;
    /// The size of the keypoints that are described, in pixels. SIFT's window is six times as wide.
    float keypointSize = 1.5f;
    /// Describes the pixels instead of the data term, if set.
    Ptr<Feature2D> extractor;
    /// The network of DATA_CNN.
    NetworkModel model;
};

struct CostOptions
{
    /// Patches have 2 r + 1 samples a side (r in the paper). Larger ones are more distinctive but blur
    /// motion boundaries.
    int patchRadius = 4;
    /// The patch radius of the second backward field (r2).
    int secondPatchRadius = 3;
};

struct SeedOptions
{
    /// The most points in a leaf of the kd-tree (l). More find more right seeds, and more resistant outliers.
    int leafSize = 8;
    /// The tree holds every n-th pixel of every n-th row.
    int treeStep = 1;
    /// The radius of the patches that the Walsh-Hadamard vectors describe, in pixels.
    int patchRadius = 4;
};

struct ScheduleOptions
{
    /// The search starts on every 2^k-th pixel (k). Negative: chosen from the pixel count.
    int coarsestScale = -1;
    /// The search ends on every 2^n-th pixel.
    int finestScale = 0;
    /// Adds a scale with 3/4 of the patch size between each two, where that is a whole number of pixels.
    bool subScales = false;
    /// The largest random offset at full resolution, in pixels (R). It grows with the scale.
    float searchRadius = 1.f;
    /// R+ / R.
    float wideSearchFactor = 2.f;
    /// Propagation passes per scale with R+, then with R.
    int wideIterations = 4;
    int iterations = 8;
    /// The same for the finest scale, which takes most of the time.
    int finestWideIterations = 4;
    int finestIterations = 8;
    int randomSeed = 0;
};

struct ConsistencyOptions
{
    /// The number of backward fields that must lead back to a pixel: 1 or 2.
    int checks = 2;
    /// How close they must come, in pixels (epsilon).
    float threshold = 5.f;
};

struct RegionFilterOptions
{
    /// Regions of fewer pixels are dropped if they touch a rejected match (s).
    int minRegionSize = 50;
    /// Neighbours share a region while their flows differ by less than this, in pixels.
    float maxFlowStep = 3.f;
    /// Whether small regions are dropped even if they touch no rejected match that could join them.
    bool dropAll = false;
};

struct SparsifyOptions
{
    /// One match is kept per square cell of this side, in pixels (q).
    int cellSize = 3;
    /// Cells in which fewer pixels survive give no match (e).
    int minSurvivors = 4;
};

struct InterpolationOptions
{
    /// A FlowFields::Interpolation.
    int method = FlowFields::INTERPOLATION_EDGE_AWARE;
    /// Fills the gaps between the matches instead of the method, if set.
    Ptr<ximgproc::SparseMatchInterpolator> interpolator;
    /// Edge strength of the first frame from 0 to 1. Empty: from its gradient.
    Mat1f edgeMap;
    /// Whether matches on parallel lines are kept from the preset's EdgeAwareInterpolator.
    bool dropStripes = false;
    /// How often the second frame is warped by the interpolated flow and matched again.
    int rematchPasses = 0;
};

struct RefinementOptions
{
    /// A FlowFields::Refinement.
    int method = FlowFields::REFINEMENT_OPENCV;
    /// How often the second frame is warped and the flow refined. 0 turns refinement off.
    int iterations = 6;
};

struct Options
{
    int preset = FlowFields::PRESET_PLUS;
    /// How often the frames are halved first. All other options count the pixels of the halved frames.
    int pyramidLevel = 0;
    FeatureOptions features;
    CostOptions cost;
    SeedOptions seeds;
    ScheduleOptions schedule;
    /// The radius of the weighted median over the raw fields, in samples. 0 turns it off.
    int medianRadius = 0;
    ConsistencyOptions consistency;
    RegionFilterOptions regions;
    SparsifyOptions sparsify;
    InterpolationOptions interpolation;
    RefinementOptions refinement;
    /// Whether the flow that the caller passes in adds seeds.
    bool useInitialFlow = false;
    /// Larger frames are refused, in millions of pixels.
    float maxMegapixels = 40.f;
};

/// The defaults of a preset with a data term. Throws if either is unknown.
Options presetOptions(int preset, int dataTerm);

} // namespace cv::flowfields

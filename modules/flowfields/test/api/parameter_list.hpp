// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "test_common.hpp"

namespace cv::flowfields {

/// A parameter through its getter and setter, with a range of values that is quick to run.
struct TestedParameter
{
    std::string key;
    double low, high;
    std::function<double(const FlowFields&)> get;
    std::function<void(FlowFields&, double)> set;
};

template <typename Value>
TestedParameter parameter(std::string name, double low, double high, Value (FlowFields::*get)() const,
                          void (FlowFields::*set)(Value))
{
    name[0] = static_cast<char>(std::tolower(name[0]));
    return {name, low, high, get, [set](FlowFields& algorithm, double value) {
                (algorithm.*set)(static_cast<Value>(std::is_integral_v<Value> ? std::round(value) : value));
            }};
}

inline std::vector<TestedParameter> allParameters()
{
#define PARAMETER(Name, low, high) parameter(#Name, low, high, &FlowFields::get##Name, &FlowFields::set##Name)
    return {PARAMETER(CoarsestScale, -1, 10),
            PARAMETER(FinestScale, 0, 4),
            PARAMETER(UseSubScales, 0, 1),
            PARAMETER(SearchRadius, 0, 64),
            PARAMETER(WideSearchFactor, 1, 16),
            PARAMETER(WideIterations, 0, 3),
            PARAMETER(Iterations, 1, 3),
            PARAMETER(FinestWideIterations, 0, 3),
            PARAMETER(FinestIterations, 1, 3),
            PARAMETER(RandomSeed, INT_MIN, INT_MAX),
            PARAMETER(LeafSize, 1, 20),
            PARAMETER(TreeStep, 1, 9),
            PARAMETER(SeedPatchRadius, 1, 32),
            PARAMETER(PatchRadius, 1, 9),
            PARAMETER(SecondPatchRadius, 1, 9),
            PARAMETER(ScaleSpace, 0, 2),
            PARAMETER(KeypointSize, 1.125, 9),
            PARAMETER(ConsistencyChecks, 1, 2),
            PARAMETER(ConsistencyThreshold, 0.01, 50),
            PARAMETER(MinRegionSize, 0, 200),
            PARAMETER(RegionFlowStep, 0.01, 20),
            PARAMETER(CellSize, 1, 9),
            PARAMETER(MinCellSurvivors, 1, 12),
            PARAMETER(RefinementIterations, 0, 2),
            PARAMETER(MaxMegapixels, 1, 1000),
            PARAMETER(PyramidLevel, 0, 2),
            PARAMETER(UseInitialFlow, 0, 1),
            PARAMETER(Interpolation, 0, 2),

            PARAMETER(Refinement, 0, 3),
            PARAMETER(MedianRadius, 0, 2),
            PARAMETER(DropStripes, 0, 1),
            PARAMETER(MinCoverage, 0, 1),
            PARAMETER(StretchContrast, 0, 1),
            PARAMETER(AlignFrames, 0, 1),

            PARAMETER(MinMotionEvidence, 0, 5),
            PARAMETER(DropAllSmallRegions, 0, 1),

            PARAMETER(SearchPasses, 1, 3),
            PARAMETER(CoarserLevels, 0, 6),
            PARAMETER(FitRounds, 2, 3)};
#undef PARAMETER
}

/// Those that an object lists as its own.
inline std::vector<TestedParameter> parametersOf(const FlowFields& algorithm)
{
    std::vector<TestedParameter> own;
    for (const FlowFields::Parameter& listed : algorithm.getParameters())
        for (const TestedParameter& p : allParameters())
            if (p.key == listed.key)
                own.push_back(p);
    return own;
}

} // namespace cv::flowfields

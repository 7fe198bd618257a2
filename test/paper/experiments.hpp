// The paper's experiments. Each prints a table with the paper's figures beside ours.
#pragma once

#include "evaluation/datasets.hpp"

#include <cmath>

namespace flowfields::io {

using Pairs = std::vector<NamedPair>;

/// The raw field by the number of scales, with the median, and against the nearest-neighbour fields. The
/// pairs must mark their occlusions.
void compareRawFieldsOnSintel(const Pairs& pairs);
void compareRawFieldsOnMiddlebury(const Pairs& pairs);
/// The raw fields of the conference schedule and of Flow Fields+ at one patch radius.
void compareSchedules(const Pairs& pairs);

void compareVariantsOnSintel(const Pairs& pairs);
void compareVariantsOnKitti(const Pairs& pairs);

/// Outliers removed against inliers lost.
void compareFilters(const Pairs& pairs);

/// The field after the seeds and after each scale, on the pixels of the coarsest.
struct SieveStep
{
    std::string name;
    /// Of the visible ones, the percentage that is wrong by more than 3 px and by more than 10 px.
    double beyond3, beyond10;
    cv::Mat3b errors;
};
std::vector<SieveStep> sieveSteps(const TestPair& pair);
void showSieve(const Pairs& pairs);
/// The steps on a generated scene, side by side.
void writeSieveImage(const Path& path);

} // namespace flowfields::io

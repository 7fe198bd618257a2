// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"
#include "../../common/plane_stack.hpp"
#include "../describe/compact_descriptors.hpp"
#include "match_kernel.hpp"

#include <climits>
#include <initializer_list>

namespace cv::flowfields {

KernelVersions<MatchKernel> takeBetterMatchesVersions();

/// Compares the cells of one frame with the pixels of another, a row at a time. The cells of a level are
/// every second pixel of every second row.
class CellMatcher
{
public:
    CellMatcher(const CompactDescriptors& own_, const CompactDescriptors& other_)
        : own(own_), other(other_), cells(gridSize(own.size(), 2)), constants({cells.width, 1}, 3)
    {
        for (int value = -1; value <= 1; ++value)
            std::fill_n(constants.row(0, value + 1), constants.planeStride() - PlaneStack<int>::kBorder,
                        value);
    }

    /// A row in which every element is `value`, which is -1, 0 or 1.
    const int* all(int value) const { return constants.row(0, value + 1); }

    /// The flows (u, v), moved by a step of at most one pixel.
    CandidateRow candidate(const int* u, const int* v, Point step = {}) const
    {
        return {u, v, all(step.x), all(step.y)};
    }

    CandidateRow noMotion() const { return candidate(all(0), all(0)); }

    /// Makes a row take the first candidate that it tries.
    void forget(const BestRow& best) const { std::fill_n(best.cost, cells.width, INT_MAX); }

    void tryCandidates(int y, std::initializer_list<CandidateRow> candidates, const BestRow& best) const
    {
        kernel({own.at(0, 2 * y), other.at(0, 0), own.size().width, own.size().height, own.stride(), 2 * y,
                cells.width},
               candidates.begin(), static_cast<int>(candidates.size()), best);
    }

    /// Gives `result` the candidate's cost.
    void measure(int y, const CandidateRow& flows, const BestRow& result) const
    {
        forget(result);
        tryCandidates(y, {flows}, result);
    }

    const CompactDescriptors &own, &other;
    const Size cells;

private:
    PlaneStack<int> constants;
    MatchKernel* kernel = fastest(takeBetterMatchesVersions());
};

/// The three planes of a stack that start at `plane`.
inline BestRow bestRowOf(const PlaneStack<int>& stack, int y, int plane = 0)
{
    return {stack.row(y, plane), stack.row(y, plane + 1), stack.row(y, plane + 2)};
}

/// Rounds `gain` times a row of flows to whole pixels. NaN becomes 0.
inline void roundFlows(const float* __restrict flows, float gain, int count, int* __restrict whole)
{
    // Adding and taking away this number rounds a float, in a way that compilers vectorise.
    constexpr float kRounder = 3 << 22, kLongest = 1 << 22;
    for (int x = 0; x < count; ++x)
    {
        const float flow = gain * flows[x], kept = std::abs(flow) < kLongest ? flow : 0.f;
        whole[x] = static_cast<int>((kept + kRounder) - kRounder);
    }
}

} // namespace cv::flowfields

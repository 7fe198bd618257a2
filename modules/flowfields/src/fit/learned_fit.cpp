// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "learned_fit.hpp"

#include "../common/parallel.hpp"
#include "affine_fit.hpp"
#include "fit_clues.hpp"

#include <opencv2/core/utils/trace.hpp>

namespace cv::flowfields {
namespace {

CellPlanes chancesOf(const Activations& scores, BufferPool& pool)
{
    CellPlanes chances(scores.size(), 2 * scores.planes(), pool);
    OddsKernel* decode = fastest(decodeOddsVersions());
    parallelForRows(scores.size(), [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (int k = 0; k < scores.planes(); ++k)
                decode(scores.row(y, k), true, scores.size().width, chances.row(y, 2 * k),
                       chances.row(y, 2 * k + 1));
    });
    return chances;
}

} // namespace

FittedFlow fitFlow(const FitInput& input, const FitNetwork& network, int rounds, BufferPool& pool)
{
    CV_TRACE_FUNCTION();
    const auto flowOf = [&](const FitState& state) {
        return fitAffineFlow(input,
                             {convolved(network.fineScores, {state.fine}, pool),
                              convolved(network.wideScores, {state.wide}, pool)},
                             pool);
    };
    FitState state = network.firstRound(input.fieldClues, input.priorClues, pool);
    CellPlanes flow = flowOf(state);
    for (int round = 1; round < rounds; ++round)
    {
        state = network.laterRound(round, state, cluesOfFit(input, flow, pool), pool);
        flow = flowOf(state);
    }
    return {flow, chancesOf(convolved(network.ratings, {state.fine}, pool), pool)};
}

} // namespace cv::flowfields

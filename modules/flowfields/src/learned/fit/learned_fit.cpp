// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "learned_fit.hpp"

#include "../../common/parallel.hpp"
#include "affine_fit.hpp"
#include "fit_clues.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

CellPlanes chancesOf(const Activations& scores, const BufferPool& pool)
{
    CellPlanes chances(scores.size(), 2 * scores.planes(), pool);
    OddsKernel* decode = fastest(decodeOddsVersions());
    parallelForRows(scores.size(), 4, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (int k = 0; k < scores.planes(); ++k)
                decode(scores.row(y, k), true, scores.size().width, chances.row(y, 2 * k),
                       chances.row(y, 2 * k + 1));
    });
    return chances;
}

} // namespace

FittedFlow fitFlow(FitInput input, const FitNetwork& network, int rounds, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    LayerQueue queue(pool);

    FitState state =
        network.firstRound(std::exchange(input.fieldClues, {}), std::exchange(input.priorClues, {}), queue);
    const auto fittedFlow = [&] {
        const FitState scores{queue.convolved(network.fineScores, {state.fine}),
                              queue.convolved(network.wideScores, {state.wide})};
        queue.finish();
        return fitAffineFlow(input, scores, pool);
    };
    for (int round = 1; round < rounds; ++round)
    {
        const FitState clues = cluesOfFit(input, fittedFlow(), pool);
        state = network.laterRound(round, state, clues, queue);
    }
    const Activations ratings = queue.convolved(network.ratings, {state.fine});
    const CellPlanes flow = fittedFlow();
    return {flow, chancesOf(ratings, pool)};
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "learned_fit.hpp"

#include "../../common/parallel.hpp"
#include "affine_fit.hpp"
#include "fit_cues.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

CellPlanes probabilitiesOf(const Activations& scores, const BufferPool& pool)
{
    CellPlanes probabilities(scores.size(), 2 * scores.planes(), pool);
    OddsKernel* decode = fastest(decodeOddsVersions());
    parallelForRows(scores.size(), 4, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (int k = 0; k < scores.planes(); ++k)
                decode(scores.row(y, k), true, scores.size().width, probabilities.row(y, 2 * k),
                       probabilities.row(y, 2 * k + 1));
    });
    return probabilities;
}

} // namespace

FittedFlow fitFlow(FitInput input, const FitNetwork& network, int rounds, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    LayerQueue queue(pool);

    FitState state =
        network.firstRound(std::exchange(input.fieldCues, {}), std::exchange(input.priorCues, {}), queue);
    const auto fittedFlow = [&] {
        const FitState scores{queue.convolved(network.fineScores, {state.fine}),
                              queue.convolved(network.wideScores, {state.wide})};
        queue.finish();
        return fitAffineFlow(input, scores, pool);
    };
    for (int round = 1; round < rounds; ++round)
    {
        const FitState cues = cuesOfFit(input, fittedFlow(), pool);
        state = network.laterRound(round, state, cues, queue);
    }
    const Activations ratings = queue.convolved(network.ratings, {state.fine});
    const CellPlanes flow = fittedFlow();
    return {flow, probabilitiesOf(ratings, pool)};
}

} // namespace cv::flowfields

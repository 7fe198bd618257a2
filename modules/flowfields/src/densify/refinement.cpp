#include "refinement.hpp"

namespace cv::flowfields
{

void refineFlow(const FramePair& frames, const RefinementOptions& options, Mat2f& flow)
{
    if (options.iterations == 0 || std::min(flow.rows, flow.cols) < 2)
        return;
    const Mat1b first = toGrey(frames.first), second = toGrey(frames.second);
    const Ptr<VariationalRefinement> refinement = VariationalRefinement::create();
    // The default of five sweeps is far from converged, and sweeps are cheaper than linearisations.
    refinement->setFixedPointIterations(2);
    refinement->setSorIterations(20);
    refinement->setOmega(1.9f);
    // It warps once a call.
    for (int i = 0; i < options.iterations; ++i)
        refinement->calc(first, second, flow);
}

} // namespace cv::flowfields

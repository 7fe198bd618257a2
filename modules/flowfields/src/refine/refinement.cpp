// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "refinement.hpp"

#include "variational.hpp"

namespace cv::flowfields {

using optflow::FlowFields;

namespace {

void refineWithOpenCv(const Mat1b& first, const Mat1b& second, int iterations, Mat2f& flow)
{
    const Ptr<VariationalRefinement> refinement = VariationalRefinement::create();
    // The default of five sweeps is far from converged, and sweeps are cheaper than linearisations.
    refinement->setFixedPointIterations(2);
    refinement->setSorIterations(20);
    refinement->setOmega(1.9f);
    // It warps once a call.
    for (int i = 0; i < iterations; ++i)
        refinement->calc(first, second, flow);
}

/// For frames at their own size. After the learned fit, the refinement need not look for occlusions,
/// and it can smooth less, since the fit's ratings undo changes that follow noise.
VariationalOptions sharpOptions(int iterations, bool followsFit)
{
    VariationalOptions options{iterations};
    options.sweeps = followsFit ? 5 : 10;
    options.smoothness = followsFit ? 1.1f : 2.f;
    options.errorFalloff = 8.f;
    options.stepFalloff = 1.f;
    options.findOcclusions = !followsFit;
    return options;
}

/// For halved frames, whose edges are steeper, and whose aliasing leaves errors at the right flow. After the
/// learned fit it smooths less too, and so recovers the detail between the cells. Only an even flow is held
/// as firmly, which keeps the aliasing out of it.
VariationalOptions fastOptions(int iterations, bool followsFit)
{
    VariationalOptions options{iterations};
    options.sweeps = 5;
    options.smoothness = followsFit ? 0.55f : 1.3f;
    options.stepSoftness = followsFit ? 0.007f : 0.02f;
    options.colourWeight = followsFit ? 0.12f : 0.3f;
    options.errorFalloff = 2.f;
    options.stepFalloff = 1.f;
    options.edgeStep = 14.f;
    options.softness = followsFit ? 0.15f : 0.25f;
    options.findOcclusions = options.warpsSpline = false;
    return options;
}

} // namespace

void refineFlow(const FramePair& pair, const RefinementOptions& options, const Mat1f& visibility,
                FlowPlanes& flow, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    const int iterations = options.iterations;
    if (iterations == 0 || std::min(flow.size().width, flow.size().height) < 2)
        return;
    if (options.method == FlowFields::REFINEMENT_OPENCV)
    {
        Mat2f refined = interleaved(flow);
        refineWithOpenCv(toGrey(pair.first.bytes()), toGrey(pair.second.bytes()), iterations, refined);
        flow = planesOf(refined, pool);
        return;
    }
    refineVariationally(pair,
                        options.method == FlowFields::REFINEMENT_COLOR ? VariationalOptions{iterations}
                        : options.method == FlowFields::REFINEMENT_COLOR_SHARP
                            ? sharpOptions(iterations, !visibility.empty())
                            : fastOptions(iterations, !visibility.empty()),
                        visibility, flow, pool);
}

} // namespace cv::flowfields

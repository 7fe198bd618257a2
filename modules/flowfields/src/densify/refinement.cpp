#include "refinement.hpp"

#include "../common/parallel.hpp"
#include "../features/frames.hpp"
#include "../features/scale_space.hpp"
#include "variational.hpp"

namespace cv::flowfields
{
namespace
{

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

void refineAtHalfSize(const Mat3w& first, const Mat3w& second, int iterations, Mat2f& flow)
{
    const Mat3w smallFirst = halved(first), smallSecond = halved(second);
    Mat2f small(smallFirst.size());
    parallelFor(small.rows, [&](int y) {
        for (int x = 0; x < small.cols; ++x)
            small(y, x) = 0.5f * flow(2 * y, 2 * x);
    });
    refineVariationally(smallFirst, smallSecond, {iterations, 5, 2.f, false}, small);
    parallelFor(flow.rows, [&](int y) {
        const Vec2f *above = small[y / 2], *below = small[std::min((y + 1) / 2, small.rows - 1)];
        Vec2f* row = flow[y];
        for (int x = 0; x < flow.cols; ++x)
        {
            const int left = x / 2, right = std::min((x + 1) / 2, small.cols - 1);
            row[x] = 0.5f * ((above[left] + above[right]) + (below[left] + below[right]));
        }
    });
}

} // namespace

void refineFlow(const FrameView& first, const FrameView& second, const RefinementOptions& options, Mat2f& flow)
{
    if (options.iterations == 0 || std::min(flow.rows, flow.cols) < 2)
        return;
    if (options.method == FlowFields::REFINEMENT_OPENCV)
        refineWithOpenCv(toGrey(first.bytes), toGrey(second.bytes), options.iterations, flow);
    else if (options.method == FlowFields::REFINEMENT_COLOR)
        refineVariationally(first.lab, second.lab, {options.iterations}, flow);
    else
        refineAtHalfSize(first.lab, second.lab, options.iterations, flow);
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "variational.hpp"

#include "../common/border.hpp"
#include "../common/field.hpp"
#include "../common/parallel.hpp"
#include "boundaries.hpp"
#include "flow_system.hpp"
#include "slopes.hpp"
#include "visibility.hpp"

#include <opencv2/imgproc.hpp>

#include <utility>

namespace cv::flowfields {
namespace {

constexpr float kColourWeight = 0.3f;
/// A gradient below this, in units of Lab a pixel, is mostly noise.
constexpr float kNoise = 1.3f;
constexpr float kOverRelaxation = 1.8f;

/// The weight of each pixel's data term, which is small where its derivatives would read missing pixels. It
/// is never 0, since between narrow stripes of missing data that holds for every pixel.
Mat1f weightsOfKnown(const Mat1b& missing)
{
    Mat1f weights;
    missing.convertTo(weights, CV_32F, -1. / 255, 1);
    GaussianBlur(weights, weights, Size(3, 3), 0);
    pow(weights, 3, weights);
    return weights;
}

/// Sets the equations of a band of rows, for the flow as it is now.
class Lineariser
{
public:
    Lineariser(const LabImage& first_, const LabPixels& second_, const VariationalOptions& options_,
               const FlowPlanes& flow_, const Mat4f& slopes_)
        : first(first_), second(second_), options(options_), flow(flow_), slopes(slopes_), size(flow.size()),
          compared({size.width, 3}, 6), scratch({size.width, 1}, kScratchPlanes)
    {
        std::fill_n(scratch.row(0) - 1, scratch.rowStride(), 0.f);
    }

    /// `visibilityOf(y, spare)` gives a row of visibilities, for which it may use the spare one.
    template <typename VisibilityOf>
    void run(Range rows, const VisibilityOf& visibilityOf, FlowSystem& system)
    {
        const DataTermRow data{plane(kData), plane(kData + 1), plane(kData + 2), plane(kData + 3),
                               plane(kData + 4)};
        const auto linksAt = [&](int k) {
            return LinkRow{plane(kLinks + k), plane(kLinks + k + 1), plane(kLinks + k + 2)};
        };
        LinkRow right = linksAt(0), up = linksAt(3), down = linksAt(6);
        if (rows.start > 0)
        {
            compareRow(rows.start - 1);
            link(rows.start - 1, 1, down);
        }
        compareRow(rows.start);
        for (int y = rows.start; y < rows.end; ++y)
        {
            if (y + 1 < size.height)
                compareRow(y + 1);
            const float *u = flow.row(y, kFlowU), *v = flow.row(y, kFlowV);
            dataTerm({comparedRow(y - 1), comparedRow(y), comparedRow(y + 1), compared.planeStride(),
                      visibilityOf(y, plane(kSpare)), u, v, y, size.width, size.height},
                     {kColourWeight, 1, kNoise * kNoise, options.softness * options.softness,
                      options.errorFalloff},
                     size.width, data);
            std::swap(up, down);
            link(y, 0, right);
            link(y, 1, down);
            system.setRow(y, {data, right, up, down, u, v});
        }
    }

private:
    /// Where the rows of each use start in the scratch.
    static constexpr int kWarped = 0, kData = 3, kLinks = 8, kSlopes = 17, kSpare = 21, kScratchPlanes = 22;

    float* plane(int k) const { return scratch.row(0, k); }
    float* comparedRow(int y) const { return compared.row(std::clamp(y, 0, size.height - 1) % 3); }

    void compareRow(int y) const
    {
        warp(second, y, 1, flow.row(y, kFlowU), flow.row(y, kFlowV), size.width, plane(kWarped),
             scratch.planeStride());
        compare(first.row(y)->val, plane(kWarped), scratch.planeStride(), size.width, comparedRow(y));
        for (int k = 0; k < compared.planes(); ++k)
            replicateEnds(comparedRow(y) + k * compared.planeStride(), size.width, 1);
    }

    /// The links from a row's pixels to the next along an axis. There are none beyond the border.
    void link(int y, int axis, const LinkRow& out)
    {
        if (std::exchange(slopeRow, y / kSlopeBlock) != y / kSlopeBlock)
            for (int k = 0; k < 4; ++k)
                for (int block = 0; block < slopes.cols; ++block)
                    std::fill_n(plane(kSlopes + k) + block * kSlopeBlock, kSlopeBlock,
                                slopes(slopeRow, block)[k]);
        const int count = y + axis < size.height ? size.width - (1 - axis) : 0;
        const auto end = [&](int dx, int row) {
            return LinkEnd{first.row(row)[dx].val, flow.row(row, kFlowU) + dx, flow.row(row, kFlowV) + dx};
        };
        if (count > 0)
            weigh(end(0, y), end(1 - axis, y + axis), plane(kSlopes + 2 * axis),
                  plane(kSlopes + 2 * axis + 1),
                  {options.smoothness, options.edgeStep, options.stepSoftness * options.stepSoftness,
                   options.stepFalloff},
                  count, out);
        for (float* values : {out.weight, out.pullU, out.pullV})
            std::fill(values + count, values + size.width, 0.f);
    }

    const LabImage& first;
    const LabPixels second;
    const VariationalOptions& options;
    const FlowPlanes& flow;
    const Mat4f& slopes;
    const Size size;
    /// A ring of three rows.
    const PlaneStack<float> compared;
    const PlaneStack<float> scratch;
    int slopeRow = -1;
    WarpKernel* warp = fastest(warpVersions());
    CompareKernel* compare = fastest(compareColoursVersions());
    DataTermKernel* dataTerm = fastest(dataTermVersions());
    LinkKernel* weigh = fastest(weighLinksVersions());
};

class Refiner
{
public:
    Refiner(const LabImage& first_, const LabImage& second_, const VariationalOptions& options_,
            const RefinementHelp& help, const FlowPlanes& flow_, BufferPool& pool)
        : options(options_), first(first_), second(second_),
          warped(options.warpsSpline ? second.asSpline(pool) : second), flow(flow_), slopes(flowSlopes(flow)),
          expectedVisibility(help.visibility), system(flow.size(), pool)
    {
        if (help.missing.isAny())
        {
            known[0] = weightsOfKnown(help.missing.first);
            known[1] = weightsOfKnown(help.missing.second);
        }
    }

    void iterate(Range iterations)
    {
        const int height = flow.size().height;
        for (int iteration = iterations.start; iteration < iterations.end; ++iteration)
        {
            if (options.findOcclusions && (iteration - iterations.start) % 3 == 0)
            {
                const Mat2f current = interleaved(flow);
                visible =
                    visiblePixels(current, colourErrors(LabSampler(first), LabSampler(second), current));
            }
            parallelForBands(height, heightOfBands(height, 4, 64), [&](Range rows) {
                Lineariser(first, warped.pixels(), options, flow, slopes)
                    .run(
                        rows, [&](int y, float* spare) { return visibilityOf(y, spare); }, system);
            });
            system.solve(options.sweeps, kOverRelaxation, flow);
        }
    }

private:
    const float* visibilityOf(int y, float* out) const
    {
        const Size size = flow.size();
        if (expectedVisibility.empty())
            std::fill_n(out, size.width, 1.f);
        else
            std::copy_n(expectedVisibility.row(y), size.width, out);
        if (!visible.empty())
            std::transform(out, out + size.width, visible[y], out,
                           [](float share, uchar is) { return is ? share : 0.f; });
        for (int x = 0; x < known[0].cols; ++x)
            out[x] *= known[0](y, x) * known[1](targetPixel({x, y}, flowAt(flow, {x, y}), size));
        return out;
    }

    const VariationalOptions options;
    const LabImage &first, &second;
    /// The second frame in the form that is warped.
    const LabImage warped;
    const FlowPlanes& flow;
    const Mat4f slopes;
    const PlaneStack<float> expectedVisibility;
    /// Of both frames. Empty if no pixel is missing.
    Mat1f known[2];
    /// Empty until occlusions have been looked for.
    Mat1b visible;
    FlowSystem system;
};

} // namespace

void refineVariationally(const LabImage& first, const LabImage& second, const VariationalOptions& options,
                         const RefinementHelp& help, const FlowPlanes& flow, BufferPool& pool)
{
    Refiner refiner(first, second, options, help, flow, pool);
    const int halfway = options.settleBoundaries ? options.iterations / 2 : 0;
    refiner.iterate({0, halfway});
    if (options.settleBoundaries)
    {
        Mat2f settled = interleaved(flow);
        settleBoundaries(first.compact(), second.compact(), settled);
        copyToPlanes(settled, flow);
    }
    refiner.iterate({halfway, options.iterations});
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "variational.hpp"

#include "../common/border.hpp"
#include "../common/field.hpp"
#include "../common/parallel.hpp"

#include "flow_system.hpp"
#include "slopes.hpp"
#include "visibility.hpp"

#include <opencv2/imgproc.hpp>

#include <utility>

namespace cv::flowfields {
namespace {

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

/// How far each pixel's data term counts, from 0 to 1.
class DataWeights
{
public:
    DataWeights(const MissingData& missing, const Mat1f& expected_) : expected(expected_)
    {
        if (missing.isAny())
        {
            known[0] = weightsOfKnown(missing.first);
            known[1] = weightsOfKnown(missing.second);
        }
    }

    void writeRow(int y, const FlowPlanes& flow, float* out) const
    {
        const Size size = flow.size();
        if (expected.empty())
            std::fill_n(out, size.width, 1.f);
        else
            std::copy_n(expected[y], size.width, out);
        if (!visible.empty())
            std::transform(out, out + size.width, visible[y], out,
                           [](float share, uchar is) { return is ? share : 0.f; });
        for (int x = 0; x < known[0].cols; ++x)
            out[x] *= known[0](y, x) * known[1](targetPixel({x, y}, flowAt(flow, {x, y}), size));
    }

    /// Empty until occlusions have been looked for.
    Mat1b visible;

private:
    const Mat1f& expected;
    /// Of both frames. Empty if no pixel is missing.
    Mat1f known[2];
};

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

    void run(Range rows, const DataWeights& weights, FlowSystem& system)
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
            weights.writeRow(y, flow, plane(kWeights));
            dataTerm({comparedRow(y - 1), comparedRow(y), comparedRow(y + 1), compared.planeStride(),
                      plane(kWeights), u, v, y, size.width, size.height},
                     {options.colourWeight, 1, kNoise * kNoise, options.softness * options.softness,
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
    static constexpr int kWarped = 0, kData = 3, kLinks = 8, kSlopes = 17, kWeights = 21, kScratchPlanes = 22;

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

} // namespace

void refineVariationally(const FramePair& pair, const VariationalOptions& options, const Mat1f& visibility,
                         FlowPlanes& flow, const BufferPool& pool)
{
    const LabImage &first = pair.first.lab(),
                   second = options.warpsSpline ? pair.second.lab().asSpline(pool) : pair.second.lab();
    const Mat4f slopes = flowSlopes(flow);
    const int height = flow.size().height;
    DataWeights weights(pair.missing(), visibility);
    FlowSystem system(flow.size(), pool);
    for (int iteration = 0; iteration < options.iterations; ++iteration)
    {
        if (options.findOcclusions && iteration % 3 == 0)
            weights.visible = visiblePixels(flow, colourErrors(first, pair.second.lab(), flow));
        parallelForBands(height, heightOfBands(height, 4, 64), [&](Range rows) {
            withWideVectors([&] {
                Lineariser(first, second.pixels(), options, flow, slopes).run(rows, weights, system);
            });
        });
        system.solve(options.sweeps, kOverRelaxation, flow);
    }
}

} // namespace cv::flowfields

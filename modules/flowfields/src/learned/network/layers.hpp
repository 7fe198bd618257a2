// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The operations that the network is made of.
#pragma once

#include "../../common/dispatch.hpp"
#include "../../common/plane_stack.hpp"
#include "layer_kernel.hpp"

#include <functional>

namespace cv::flowfields {

/// Each plane holds two channels; see layer_kernel.hpp.
using Activations = PlaneStack<int>;

inline int channelOf(int both, int half)
{
    return static_cast<short>(both >> 16 * half);
}

inline int bothChannels(int even, int odd)
{
    return static_cast<int>(static_cast<ushort>(even) | static_cast<unsigned>(odd) << 16);
}

/// A convolution of 1 x 1 or 3 x 3 cells, with zeros beyond the border.
struct Layer
{
    int inputs = 0, outputs = 0, side = 1;
    bool rectifies = false;
    /// As the kernel of its size has them. The taps run through the rows or their four groups, then the
    /// columns, then the inputs.
    std::vector<int> weights, biases;
};

/// The weights of filters of 3 x 3, each row of which has `taps` of them, as RowPairKernel has them. Throws
/// if they do not fit 16 bits then.
std::vector<int> weightsForRowPairs(const std::vector<int>& weights, int taps);

/// Collects operations, and runs as many as it can in one loop over the rows, while those are in the cache.
/// What an operation returns has its values after `finish`, and may be given to later operations before.
class LayerQueue
{
public:
    explicit LayerQueue(const BufferPool& pool_) : pool(pool_) {}

    /// The layer's inputs are the channels of all `inputs`, in order, and a layer of 3 x 3 takes only one.
    /// `addend`, unless it is empty, is added before the rectifier.
    Activations convolved(const Layer& layer, const std::vector<Activations>& inputs,
                          const Activations& addend = {});

    /// The largest value of each 2 x 2 cells.
    Activations maxPooled(const Activations& fine);

    /// One cell with the mean of all.
    Activations averaged(const Activations& values);

    /// Adds to each cell the coarse cell that it lies in: the one of its 2 x 2, or else the only one.
    void addCoarser(const Activations& coarse, const Activations& fine);

    void finish();

private:
    struct Step
    {
        int height, rowsAtOnce;
        std::function<void(int y)> writeRows;
    };

    /// `effort` is as in parallelForRows.
    void add(Size size, double effort, std::function<void(int y)> writeRows, int rowsAtOnce = 1);

    const BufferPool& pool;
    /// They have at most two heights, of which one is half the other.
    std::vector<Step> steps;
    int lowest = 0, highest = 0;
    double work = 0;
};

KernelVersions<LayerKernel> applyLayerVersions();
KernelVersions<RowPairKernel> applyLayerToRowPairVersions();
KernelVersions<CueKernel> encodeCuesVersions();
KernelVersions<OddsKernel> decodeOddsVersions();

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "layers.hpp"

#include <string_view>
#include <utility>

namespace cv::flowfields {

/// Reads a file of weights: lines of text, and then for each layer its 16-bit weights by output, row, column
/// and input, and its 32-bit biases, all little-endian.
class LayerReader
{
public:
    explicit LayerReader(std::string_view file)
        : next(reinterpret_cast<const uchar*>(file.data())), end(next + file.size())
    {
    }

    std::string line()
    {
        const uchar* stop = std::find(next, end, '\n');
        return {std::exchange(next, stop == end ? end : stop + 1), stop};
    }

    Layer linear(int inputs, int outputs) { return read({inputs, outputs, 1, false, {}, {}}); }
    Layer rectified(int inputs, int outputs, int side) { return read({inputs, outputs, side, true, {}, {}}); }
    bool isAtEnd() const { return next == end; }

private:
    Layer read(Layer layer)
    {
        layer.weights = words(layer.outputs * layer.side * layer.side * layer.inputs / 2);
        if (layer.side == 3)
            layer.weights = weightsForRowPairs(layer.weights, 3 * layer.inputs / 2);
        layer.biases = words(layer.outputs);
        return layer;
    }

    std::vector<int> words(int count)
    {
        if (end - next < 4 * count)
            CV_Error(Error::StsParseError, "the weights end before their last layer");
        std::vector<int> values(count);
        for (int& value : values)
        {
            value = bothChannels(next[0] | next[1] << 8, next[2] | next[3] << 8);
            next += 4;
        }
        return values;
    }

    const uchar *next, *end;
};

} // namespace cv::flowfields

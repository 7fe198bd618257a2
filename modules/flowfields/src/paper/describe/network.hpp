// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// DATA_CNN: descriptors from a fully convolutional network, run by cv::dnn.
#pragma once

#include <opencv2/core.hpp>

#include <functional>
#include <memory>

namespace cv::flowfields {

/// An ONNX model that takes 1 x 3 x H x W of RGB from 0 to 1, and gives 1 x D x H x W.
struct NetworkModel
{
    std::string path;
    /// The file as it was read. Null for the built-in model.
    std::shared_ptr<const std::string> bytes;
};

/// Whether this build has cv::dnn.
bool haveNetworks();

/// Reads a model and tries it. Throws, naming the file and the cause, unless it is usable. An empty path
/// gives the built-in one.
NetworkModel loadNetworkModel(const std::string& path);

class DenseNetwork
{
public:
    explicit DenseNetwork(const NetworkModel& model);

    /// The descriptors of every `step`-th pixel of every `step`-th row, as bytes: the network's values are
    /// scaled to a standard deviation of 32 in each pixel, around 128.
    Mat describe(const Mat& frame, int step) const;

private:
    /// The network's output for a tile, as D rows of H * W values.
    Mat1f run(const Mat& tile) const;

    std::string name;
    std::function<Mat(const Mat& input)> forward;
};

} // namespace cv::flowfields

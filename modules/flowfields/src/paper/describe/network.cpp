// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "network.hpp"

#include "../../common/field.hpp"
#include "../../common/parallel.hpp"
#include "scale_space.hpp"

#include <opencv2/imgproc.hpp>
#ifdef FLOWFIELDS_WITH_DNN
#include <opencv2/dnn.hpp>
#endif

#include <fstream>
#include <sstream>

namespace cv::flowfields {
namespace {

/// The network sees tiles, which bounds its memory. Each has this much context, and a size that is a multiple
/// of it, which suits networks that halve and enlarge.
constexpr int kContext = 16, kTileSide = 32 * kContext;
constexpr const char* kContract =
    "use an ONNX model that turns 1x3xHxW into 1xDxHxW for any H and W, with D from 2 to 512";

#ifdef FLOWFIELDS_WITH_DNN
/// network.onnx, which the build writes out as numbers.
constexpr unsigned char kBuiltInModel[] = {
#include "flowfields_network.inc"
};

/// The channels of the model's input, if it tells. OpenCV 5 convolves a wrong number of them without a word.
int declaredChannels([[maybe_unused]] const dnn::Net& net)
{
#if CV_VERSION_MAJOR >= 5
    if (const Ptr<dnn::Graph> graph = net.getMainGraph(); graph && !graph->inputs().empty())
    {
        const MatShape& shape = net.argData(graph->inputs().front()).shape;
        return shape.dims == 4 ? shape[1] : 0;
    }
#endif
    return 0;
}

std::function<Mat(const Mat&)> compile(const NetworkModel& model)
{
    dnn::Net net = model.bytes ? dnn::readNetFromONNX(model.bytes->data(), model.bytes->size())
                               : dnn::readNetFromONNX(reinterpret_cast<const char*>(kBuiltInModel),
                                                      sizeof kBuiltInModel);
    const int channels = declaredChannels(net);
    return [net, channels](const Mat& tile) mutable {
        if (channels > 0 && channels != 3)
            CV_Error_(Error::StsBadArg, ("its input has %d channels", channels));
        net.setInput(dnn::blobFromImage(tile, 1. / 255, Size(), Scalar(), true));
        return net.forward();
    };
}
#else
std::function<Mat(const Mat&)> compile(const NetworkModel&)
{
    CV_Error(Error::StsNotImplemented, "this build has no cv::dnn");
}
#endif

std::string shapeOf(const Mat& blob)
{
    std::string shape;
    for (int i = 0; i < blob.dims; ++i)
        shape += (i > 0 ? "x" : "") + std::to_string(blob.size[i]);
    return shape;
}

/// Writes `count` descriptors, whose values lie in the rows of `planes` at every `step`-th column from
/// `first`.
void quantise(const Mat1f& planes, int first, int step, int count, int length, uchar* out)
{
    std::vector<float> scales(count, 1e-20f);
    for (int d = 0; d < planes.rows; ++d)
        for (int x = 0; x < count; ++x)
            scales[x] += planes(d, first + x * step) * planes(d, first + x * step);
    for (float& scale : scales)
        scale = 32 * std::sqrt(static_cast<float>(planes.rows) / scale);
    for (int d = 0; d < planes.rows; ++d)
        for (int x = 0; x < count; ++x)
            out[x * length + d] = saturate_cast<uchar>(128 + planes(d, first + x * step) * scales[x]);
}

} // namespace

bool haveNetworks()
{
#ifdef FLOWFIELDS_WITH_DNN
    return true;
#else
    return false;
#endif
}

NetworkModel loadNetworkModel(const std::string& path)
{
    if (path.empty())
        return {};
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(path, std::ios::binary).rdbuf()))
        CV_Error_(Error::StsBadArg,
                  ("the model %s is empty or cannot be read: name an ONNX file", path.c_str()));
    NetworkModel model{path, std::make_shared<const std::string>(bytes.str())};
    const DenseNetwork network(model);
    for (const Size size : {Size(16, 32), Size(48, 16)})
        network.describe(Mat(size, CV_8UC3, Scalar(40, 120, 200)), 1);
    return model;
}

DenseNetwork::DenseNetwork(const NetworkModel& model) : name(model.bytes ? model.path : "of DATA_CNN")
{
    try
    {
        forward = compile(model);
    }
    catch (const Exception& error)
    {
        CV_Error_(Error::StsParseError,
                  ("the model %s cannot be loaded (%s): use an ONNX file that cv::dnn reads", name.c_str(),
                   error.err.c_str()));
    }
}

Mat1f DenseNetwork::run(const Mat& tile) const
{
    Mat output;
    try
    {
        output = forward(tile);
    }
    catch (const Exception& error)
    {
        CV_Error_(Error::StsBadArg, ("the model %s fails on 1x3x%dx%d (%s): %s", name.c_str(), tile.rows,
                                     tile.cols, error.err.c_str(), kContract));
    }
    if (output.dims != 4 || output.type() != CV_32F || output.size[0] != 1 || output.size[1] < 2 ||
        output.size[1] > kLongestDescriptor || Size(output.size[3], output.size[2]) != tile.size())
        CV_Error_(Error::StsBadArg, ("the model %s turns 1x3x%dx%d into %s: %s", name.c_str(), tile.rows,
                                     tile.cols, shapeOf(output).c_str(), kContract));
    Mat1f planes = output.reshape(1, {output.size[1], tile.size().area()});
    if (!checkRange(planes, true, nullptr, -1e15, 1e15))
        CV_Error_(
            Error::StsBadArg,
            ("the model %s gives NaN or huge values: use one that takes RGB from 0 to 1", name.c_str()));
    return planes;
}

Mat DenseNetwork::describe(const Mat& frame, int step) const
{
    CV_Assert(kContext % step == 0);
    // Tiles of one size spare cv::dnn from planning the network anew.
    const Size tiles = gridSize(frame.size(), kTileSide);
    const Size inner =
        gridSize({divUp(frame.cols, tiles.width), divUp(frame.rows, tiles.height)}, kContext) * kContext;
    Mat padded, map;
    copyMakeBorder(frame, padded, kContext, tiles.height * inner.height - frame.rows + kContext, kContext,
                   tiles.width * inner.width - frame.cols + kContext, BORDER_REPLICATE | BORDER_ISOLATED);
    if (padded.channels() == 1)
        cvtColor(padded, padded, COLOR_GRAY2BGR);
    for (int top = 0; top < frame.rows; top += inner.height)
        for (int left = 0; left < frame.cols; left += inner.width)
        {
            const Rect tile(Point(left, top), inner + Size(2 * kContext, 2 * kContext));
            const Mat1f planes = run(padded(tile));
            if (map.empty())
                map = newDescriptors(gridSize(frame.size(), step), planes.rows);
            const int length = static_cast<int>(map.elemSize());
            CV_Assert(planes.rows <= length);
            Mat part = map(Rect(tile.tl() / step, inner / step) & Rect(Point(), map.size()));
            parallelFor(part.rows, [&](int y) {
                quantise(planes, (kContext + y * step) * tile.width + kContext, step, part.cols, length,
                         part.ptr(y));
            });
        }
    return map;
}

} // namespace cv::flowfields

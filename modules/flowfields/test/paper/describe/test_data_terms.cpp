// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/input.hpp"
#include "paper/describe/dense_sift.hpp"
#include "paper/describe/network.hpp"
#include "paper/describe/sift_flow.hpp"

namespace cv::flowfields {
namespace {

TEST(SiftFlow, KeepsAsMuchVarianceAsOpenCvsPca)
{
    const Mat frame = deadLeaves({40, 25}, 3);
    const Mat descriptors = denseSift(toGrey(frame), 2, 1).reshape(1, 1000);
    const PCA pca(descriptors, noArray(), PCA::DATA_AS_ROW, kSiftFlowLength);
    const Mat components = SiftFlow(2, frame, frame).describe(frame, 1).reshape(1, 1000);
    for (int i = 0; i < kSiftFlowLength; ++i)
    {
        Scalar mean, deviation;
        meanStdDev(components.col(i), mean, deviation);
        EXPECT_NEAR(deviation[0] / kSiftFlowUnit, std::sqrt(pca.eigenvalues.at<float>(i)), 0.1) << i;
    }
}

/// Each model is one convolution. This one gives R, G and B, and the R of the pixel to the right.
constexpr const char* kSmallModel = FLOWFIELDS_TEST_DATA "/colours_and_right_red.onnx";

// Without cv::dnn, these check the refusal instead.
bool isRefusedForLackOfDnn()
{
    return !haveNetworks() && throwsMentioning([] { FlowFields::create(0, FlowFields::DATA_CNN); }, {"dnn"});
}

TEST(Network, TilesGiveWhatTheModelMeans)
{
    if (isRefusedForLackOfDnn())
        return;
    RNG random(70);
    const Mat3b frame = randomImage({531, 7}, CV_8UC3, random, 1, 256);
    for (const int step : {1, 2})
    {
        const Mat map = DenseNetwork(loadNetworkModel(kSmallModel)).describe(frame, step);
        ASSERT_EQ(map.size(), Size(divUp(531, step), divUp(7, step)));
        for (int i = 0; i < map.size().area(); ++i)
        {
            const Point cell(i % map.cols, i / map.cols), at = cell * step;
            const Vec4d values(frame(at)[2], frame(at)[1], frame(at)[0],
                               frame(at.y, std::min(at.x + 1, 530))[2]);
            const uchar* descriptor = map.ptr(cell.y, cell.x);
            for (int d = 0; d < 4; ++d)
                ASSERT_NEAR(descriptor[d], 128 + 64 * values[d] / norm(values), 0.51) << at;
        }
    }
}

TEST(Network, AModelOfOnesOwnIsUsedAndStored)
{
    if (isRefusedForLackOfDnn())
        return;
    const auto [first, second] = shiftedPair({60, 40}, {3, 2});
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_PLUS_FAST, FlowFields::DATA_CNN);
    Mat builtIn, own, reloaded;
    algorithm->calcField(first, second, builtIn);
    EXPECT_LT(norm(builtIn.at<Vec2f>(20, 30) - Vec2f(3, 2)), 0.5);

    const ScratchFolder folder;
    const std::string path = folder / "my mod\xC3\xA8le #1.onnx";
    saveBytes(path, bytesOf(kSmallModel));
    algorithm->setModel(path);
    algorithm->calcField(first, second, own);
    EXPECT_FALSE(identical(own, builtIn));
    for (const char* name : {"p.yml", "p.json", "p.xml"})
    {
        algorithm->save(folder / name);
        Algorithm::load<FlowFields>(folder / name)->calcField(first, second, reloaded);
        EXPECT_TRUE(identical(reloaded, own)) << name;
    }
    algorithm->setModel("");
    algorithm->calcField(first, second, own);
    EXPECT_TRUE(identical(own, builtIn));
}

TEST(Network, AWrongModelIsExplained)
{
    if (isRefusedForLackOfDnn())
        return;
    const ScratchFolder folder;
    saveBytes(folder / "text.onnx", "not a model");
    saveBytes(folder / "cut.onnx", bytesOf(kSmallModel).substr(0, 300));
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_PLUS, FlowFields::DATA_CNN);
    const std::pair<std::string, std::string> cases[] = {
        {folder / "none.onnx", "cannot be read"},
        {folder.path.string(), "cannot be read"},
        {folder / "text.onnx", "cannot be loaded"},
        {folder / "cut.onnx", "cannot be loaded"},
        {FLOWFIELDS_TEST_DATA "/strided.onnx", "1x3x64x48 into 1x4x32x24"},
        {FLOWFIELDS_TEST_DATA "/five_inputs.onnx", "1x3xHxW"}};
    for (const auto& bad : cases)
        EXPECT_TRUE(throwsMentioning([&] { algorithm->setModel(bad.first); }, {bad.first, bad.second}));
    EXPECT_EQ(algorithm->getModel(), "");
    EXPECT_TRUE(throwsMentioning([] { FlowFields::create()->setModel(kSmallModel); }, {"sift", "cnn"}));
}

} // namespace
} // namespace cv::flowfields

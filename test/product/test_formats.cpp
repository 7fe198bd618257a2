#include "test_common.hpp"

#include "evaluation/datasets.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/options/settings.hpp"
#include "flowfields_io/views/flow_view.hpp"

namespace cv::flowfields {
namespace {

using namespace flowfields::io;

Mat2f randomFlow(Size size = {13, 7})
{
    RNG random(40);
    return randomImage(size, CV_32FC2, random, -500, 500);
}

TEST(FlowFiles, FloIsWhatOpenCvReadsAndWrites)
{
    const ScratchFolder folder;
    const Mat2f flow = randomFlow()(Rect(1, 1, 9, 5));
    writeFile(folder / "ours.flo", encodeFlo(flow));
    EXPECT_TRUE(identical(readOpticalFlow(folder / "ours.flo"), flow));
    writeOpticalFlow(folder / "theirs.FLO", flow);
    EXPECT_TRUE(identical(readFlow(folder / "theirs.FLO"), flow));
    EXPECT_TRUE(std::isnan(decodeFlo(encodeFlo(Mat2f(1, 1, Vec2f(1e10f, 0))), "x")(0)[1]));
}

TEST(FlowFiles, KittiPngFollowsTheDevelopmentKit)
{
    const Mat2f flow({1, 3}, {{1.5f, -2}, {NAN, NAN}, {-512, 511.98f}});
    const std::string bytes = encodeKittiPng(flow, "x.png");
    EXPECT_TRUE(
        identical(decodeImage(bytes, "x"), Mat3w({1, 3}, {{1, 32640, 32864}, {0, 0, 0}, {1, 65535, 0}})));
    const Mat2f decoded = decodeKittiPng(bytes, "x.png");
    EXPECT_EQ(decoded(0), flow(0));
    EXPECT_TRUE(std::isnan(decoded(1)[0]));
    EXPECT_TRUE(throwsMentioning([] { encodeKittiPng(Mat2f(1, 1, Vec2f(0, 512)), "far.png"); },
                                 {"far.png", "512.0", ".flo"}));
}

TEST(FlowFiles, DamagedFilesAreNamed)
{
    const std::string flo = encodeFlo(randomFlow()), png = encodeKittiPng(randomFlow(), "x.png");
    const auto withBytes = [](std::string bytes, size_t at, const std::string& part) {
        return bytes.replace(at, part.size(), part);
    };
    for (const std::string& bytes :
         {std::string(), flo.substr(0, 9), flo.substr(0, 100), flo + "x", png,
          withBytes(flo, 4, "\xFF\xFF\xFF\x7F\xFF\xFF\xFF\x7F"), withBytes(flo, 4, "\xFF\xFF\xFF\xFF")})
        EXPECT_TRUE(throwsMentioning([&] { decodeFlo(bytes, "bad.flo"); }, {"bad.flo: "}));
    for (const std::string& bytes :
         {std::string(), png.substr(0, 100), flo, withBytes(png, 16, "\x7F\xFF\xFF\xFF"),
          encodeImage(Mat3b(4, 4, Vec3b()), "x.png")})
        EXPECT_TRUE(throwsMentioning([&] { decodeKittiPng(bytes, "bad.png"); }, {"bad.png: "}));
}

TEST(ImageFiles, DepthIsKeptAndAlphaDropped)
{
    const ScratchFolder folder;
    RNG random(41);
    const Mat deep = randomImage({9, 6}, CV_16UC3, random, 0, 4096);
    Mat withAlpha;
    cvtColor(deep, withAlpha, COLOR_BGR2BGRA);
    for (const char* name : {"deep.png", "d\xC3\xA9j\xC3\xA0 vu.TIFF"})
        for (const Mat& image : {deep, withAlpha})
        {
            writeFile(folder / name, encodeImage(image, name));
            EXPECT_TRUE(identical(readFrame(folder / name).pixels, deep)) << name;
        }
}

TEST(ImageFiles, PaletteIsResolved)
{
    EXPECT_TRUE(identical(readFrame(FLOWFIELDS_PRODUCT_DATA "/palette.png").pixels,
                          Mat3b({1, 2}, {{30, 20, 10}, {0, 100, 200}})));
}

TEST(ImageFiles, JpegIsTurnedUprightAndRefusedIfTruncated)
{
    const ScratchFolder folder;
    std::string jpeg = encodeImage(shiftedPair({64, 32}, {}).first, "x.jpg");
    Mat expected;
    rotate(imdecode(std::vector<uchar>(jpeg.begin(), jpeg.end()), IMREAD_COLOR), expected,
           ROTATE_90_CLOCKWISE);
    constexpr char kExif[] = "\xFF\xE1\0\x22"
                             "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    writeFile(folder / "turned.JPG", jpeg.insert(2, kExif, sizeof kExif - 1));
    EXPECT_TRUE(identical(readFrame(folder / "turned.JPG").pixels, expected));
    EXPECT_TRUE(throwsMentioning([&] { decodeImage(jpeg.substr(0, jpeg.size() - 200), "cut.jpg"); },
                                 {"cut.jpg", "truncated"}));
}

TEST(ImageFiles, FramesOfTwoKindsBecomeAlike)
{
    const Mat colour = shiftedPair({40, 30}, {}).first;
    for (const double scale : {1., 16., 257.})
    {
        Mat first = colour.clone(), second;
        cvtColor(colour, second, COLOR_BGR2GRAY);
        second.convertTo(second, scale > 1 ? CV_16U : CV_8U, scale);
        unifyFrames(first, second, "a", "b");
        ASSERT_EQ(first.type(), second.type());
        EXPECT_LT(norm(first, second, NORM_INF | NORM_RELATIVE), 0.01) << scale;
    }
}

TEST(FlowView, ShowsDirectionAsHue)
{
    EXPECT_TRUE(identical(colourFlow(Mat2f({1, 4}, {{0, 0}, {9, 0}, {-2, 0}, {NAN, NAN}}), 2),
                          Mat3b({1, 4}, {{255, 255, 255}, {0, 0, 255}, {255, 255, 0}, {0, 0, 0}})));
}

TEST(DataSets, OfficialLayoutsAreFoundInPart)
{
    const ScratchFolder folder;
    const Mat1b frame(7, 13, uchar(0));
    for (const char* name :
         {"Sintel/training/final/cave/frame_0009.png", "Sintel/training/final/cave/frame_0010.png",
          "Sintel/training/clean/cave/frame_0009.png", "Sintel/training/occlusions/cave/frame_0009.png",
          "kitti/training/image_0/000004_10.png", "kitti/training/image_0/000004_11.png",
          "other-data/Venus/frame10.png", "other-data/Venus/frame11.png", "mine/a/first.png",
          "mine/a/second.png", "mine/a/visible.png"})
        imwrite(folder / name, frame);
    for (const char* name :
         {"Sintel/training/flow/cave/frame_0009.flo", "Sintel/training/flow/cave/frame_0010.flo",
          "kitti/training/flow_noc/000004_10.png", "other-gt-flow/Venus/flow10.flo", "mine/a/truth.flo"})
        writeTogether(encodeFlow(randomFlow(), folder / name));

    std::vector<std::string> found;
    const DataSets sets = findDataSets(folder.path);
    for (const auto& [set, pairs] : sets)
        for (const NamedPair& pair : pairs)
        {
            found.push_back(set + " " + pair.name + " " + std::to_string(pair.load().visible.total()));
            EXPECT_LT(norm(pair.load().truth, randomFlow(), NORM_INF), 0.01);
        }
    EXPECT_EQ(found, std::vector<std::string>(
                         {"final cave/9 91", "kitti kitti/000004 91", "middlebury Venus 0", "mine a 91"}));

    writeFile(folder / "other-gt-flow/Venus/flow10.flo", encodeFlo(randomFlow({5, 5})));
    EXPECT_TRUE(throwsMentioning([&] { sets.at("middlebury")[0].load(); }, {"flow10.flo", "5x5", "13x7"}));
    EXPECT_TRUE(throwsMentioning([&] { findDataSets(folder.path / "other-data"); }, {"no pair"}));
}

} // namespace
} // namespace cv::flowfields

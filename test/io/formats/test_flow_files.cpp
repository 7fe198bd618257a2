#include "test_common.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/images/images.hpp"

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

} // namespace
} // namespace cv::flowfields

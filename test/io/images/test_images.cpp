#include "test_common.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/images/images.hpp"

namespace cv::flowfields {
namespace {

using namespace flowfields::io;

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

} // namespace
} // namespace cv::flowfields

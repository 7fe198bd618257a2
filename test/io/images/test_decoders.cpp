#include "test_common.hpp"

#include "flowfields_io/images/images.hpp"

namespace cv::flowfields {
namespace {

std::string encoded(const std::string& extension, int type, const std::vector<int>& settings = {})
{
    Mat image(37, 53, type);
    RNG(type).fill(image, RNG::UNIFORM, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
    std::vector<uchar> bytes;
    imencode(extension, image, bytes, settings);
    return {bytes.begin(), bytes.end()};
}

TEST(Decoders, GiveWhatOpenCvGives)
{
    std::vector<std::string> files = {encoded(".png", CV_8UC1, {IMWRITE_PNG_BILEVEL, 1}),
                                      encoded(".jpg", CV_8UC1), encoded(".jpg", CV_8UC3),
                                      encoded(".jpg", CV_8UC3, {IMWRITE_JPEG_PROGRESSIVE, 1})};
    for (const int type : {CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_16UC3, CV_16UC4})
        files.push_back(encoded(".png", type));
    for (const std::string& file : files)
    {
        const std::vector<uchar> bytes(file.begin(), file.end());
        EXPECT_TRUE(
            identical(io::decodeImage(file, "x"), imdecode(bytes, IMREAD_ANYCOLOR | IMREAD_ANYDEPTH)));
        EXPECT_TRUE(
            identical(io::decodeImage(file, "x", io::Alpha::Kept), imdecode(bytes, IMREAD_UNCHANGED)));
    }
}

TEST(Decoders, NameDamageAndPrintNothing)
{
    std::string png = encoded(".png", CV_8UC3), jpeg = encoded(".jpg", CV_8UC3), remark = png;
    // A chunk of text with a wrong checksum, which libpng warns of.
    remark.insert(33, std::string("\0\0\0\3tEXta\0b\0\0\0\0", 15));
    testing::internal::CaptureStderr();
    EXPECT_TRUE(identical(io::decodeImage(remark, "x"), io::decodeImage(png, "x")));
    EXPECT_TRUE(throwsMentioning([&] { io::decodeImage(png.substr(0, 500), "x"); }, {"truncated"}));
    png[500] ^= 1;
    jpeg.erase(jpeg.size() - 900, 800);
    for (const std::string& damaged : {png, jpeg})
        EXPECT_TRUE(throwsMentioning([&] { io::decodeImage(damaged, "x"); }, {"damaged"}));
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

} // namespace
} // namespace cv::flowfields

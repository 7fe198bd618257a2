#include "test_common.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"

namespace cv::flowfields {
namespace {

TEST(ImageSizes, AreReadFromTheHeader)
{
    const ScratchFolder folder;
    for (const std::string extension :
         {"png", "jpg", "bmp", "webp", "jp2", "ppm", "pam", "pfm", "exr", "hdr", "tif"})
    {
        if (!haveImageWriter("." + extension))
            continue;
        const bool isFloat = extension == "pfm" || extension == "exr" || extension == "hdr";
        const std::string name = folder / ("a." + extension);
        imwrite(name, Mat(70, 300, isFloat ? CV_32FC3 : CV_8UC3, Scalar::all(1)));
        EXPECT_EQ(io::readFrame(name, 0.021).pixels.size(), Size(300, 70));
        EXPECT_TRUE(throwsMentioning([&] { io::readFrame(name, 0.02); }, {name, "300x70", "maxMegapixels"}));
    }
    io::writeFile(folder / "huge.pgm", "P5 # 1 1\n30000 20000 255 ");
    EXPECT_TRUE(throwsMentioning([&] { io::readFrame(folder / "huge.pgm", 40); }, {"30000x20000"}));
}

} // namespace
} // namespace cv::flowfields

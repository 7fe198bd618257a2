#include "test_common.hpp"

#include "flowfields_io/source/pixel_store.hpp"

namespace cv::flowfields {
namespace {

TEST(PixelStore, GivesImagesBackFromItsFileWhoseRoomItUsesAgain)
{
    const ScratchFolder folder;
    io::PixelStore store(folder / "frames");
    // The system gives no memory to values that are never written.
    const io::PixelStore::Kept large = store.keep(Mat1b(15000, 15000));
    EXPECT_TRUE(std::filesystem::is_empty(folder.path));
    RNG random(3);
    std::map<int, std::pair<Mat, io::PixelStore::Kept>> kept;
    for (int i = 0; i < 20; ++i)
    {
        const Mat image = randomImage({12, 10}, CV_16UC3, random).colRange(1, 11);
        kept[i % 3] = {image, store.keep(image)};
        for (const auto& [number, both] : kept)
            EXPECT_TRUE(identical(both.second(), both.first)) << i;
    }
    EXPECT_EQ(std::filesystem::directory_iterator(folder.path)->file_size(), 4U * 10 * 10 * 6);
}

} // namespace
} // namespace cv::flowfields

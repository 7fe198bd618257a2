// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "common/buffers.hpp"

namespace cv::flowfields {
namespace {

TEST(BufferPool, SharesOutWhatIsFreeAndItsBuffersOutliveIt)
{
    Mat survivor;
    {
        BufferPool pool;
        const uchar* freed = pool.take({100, 100}, CV_32F).data;
        survivor = pool.take({50, 20}, CV_16UC3);
        EXPECT_EQ(survivor.data, freed);
        const Mat second = pool.take({50, 20}, CV_16UC3);
        EXPECT_GE(second.datastart, survivor.dataend);
        EXPECT_LE(second.dataend, freed + 40000);
    }
    survivor = Scalar::all(7);
    EXPECT_EQ(sum(survivor)[2], 7000);
}

TEST(BufferPool, NeverLendsTheSameMemoryTwice)
{
    RNG random(111);
    BufferPool pool;
    std::vector<Mat1i> held(12);
    for (int slot = 0; slot < 12; ++slot)
        held[slot] = Mat1i(1, 1, slot);
    for (int turn = 0; turn < 400; ++turn)
    {
        const int slot = random.uniform(0, static_cast<int>(held.size()));
        // A view keeps the whole buffer.
        held[slot] = pool.take<int>({random.uniform(1, 90), random.uniform(1, 90)}).setTo(slot).col(0);
        for (int i = 0; i < static_cast<int>(held.size()); ++i)
            ASSERT_TRUE(std::all_of(held[i].begin(), held[i].end(), [=](int value) { return value == i; }))
                << turn;
    }
}

} // namespace
} // namespace cv::flowfields

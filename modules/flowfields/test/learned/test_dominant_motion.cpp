// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "learned/fit/dominant_motion.hpp"

namespace cv::flowfields {
namespace {

/// A field of 40 x 20 cells whose matches all stand still, and are not distinct.
struct DominantMotionOfField : testing::Test
{
    DominantMotionOfField() { set({0, 0, 40, 20}, {}, {0, 0}); }

    void set(Rect cells, Vec2f flow, Vec2f rises)
    {
        for (const auto& [plane, value] : {std::pair<int, float>(kFlowU, flow[0]),
                                           {kFlowV, flow[1]},
                                           {kMatchCost, 20},
                                           {kRiseAlongX, rises[0]},
                                           {kRiseAlongY, rises[1]}})
            for (int y = cells.y; y < cells.br().y; ++y)
                std::fill_n(field.row(y, plane) + cells.x, cells.width, value);
    }

    CellPlanes field{{40, 20}, kFieldPlanes};
};

TEST_F(DominantMotionOfField, PlainSurfacesAndStraightEdgesHaveNoSay)
{
    set({0, 0, 40, 5}, {9, 9}, {100, 2});
    EXPECT_EQ(dominantMotionOf(field).flow, Point2f());
    EXPECT_EQ(dominantMotionOf(field).distinctShare, 0);

    set({0, 16, 40, 4}, {6, -1}, {100, 100});
    const DominantMotion pan = dominantMotionOf(field);
    EXPECT_EQ(pan.flow, Point2f(6, -1));
    EXPECT_FLOAT_EQ(pan.distinctShare, 0.2f);
    EXPECT_EQ(pan.stillShare, 0);
    EXPECT_EQ(pan.agreeingShare, 1);
    EXPECT_NEAR(pan.spread, 1, 0.01);
}

TEST_F(DominantMotionOfField, ABodyBeforeAWallCoversLittleOfTheFrame)
{
    set({10, 5, 10, 6}, {6, -1}, {100, 100});
    set({30, 0, 10, 2}, {}, {100, 100});
    const DominantMotion body = dominantMotionOf(field);
    EXPECT_EQ(body.flow, Point2f(6, -1));
    EXPECT_FLOAT_EQ(body.stillShare, 0.25f);
    EXPECT_FLOAT_EQ(body.agreeingShare, 0.75f);
    EXPECT_NEAR(body.spread, 0.3, 0.01);
}

} // namespace
} // namespace cv::flowfields

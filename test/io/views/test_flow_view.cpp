#include "test_common.hpp"

#include "flowfields_io/views/flow_view.hpp"

namespace cv::flowfields {
namespace {

using namespace flowfields::io;

TEST(FlowView, ShowsDirectionAsHue)
{
    EXPECT_TRUE(identical(colourFlow(Mat2f({1, 4}, {{0, 0}, {9, 0}, {-2, 0}, {NAN, NAN}}), 2),
                          Mat3b({1, 4}, {{255, 255, 255}, {0, 0, 255}, {255, 255, 0}, {0, 0, 0}})));
}

} // namespace
} // namespace cv::flowfields

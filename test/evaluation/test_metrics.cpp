#include "test_common.hpp"

#include "metrics.hpp"
#include "ranking.hpp"

namespace cv::flowfields {
namespace {

using namespace flowfields::io;

TEST(Metrics, FollowTheirDefinitions)
{
    const Mat2f truth({1, 5}, {{0, 0}, {100, 0}, {0, 0}, {NAN, NAN}, {0, 0}});
    const Mat2f flow({1, 5}, {{3, 4}, {104, 0}, {0, 2}, {9, 9}, {1, 0}});
    const FlowErrors errors = measureErrors(flow, truth);
    EXPECT_EQ(std::vector<double>({errors.endpoint, errors.outliers, errors.within1, errors.within3}),
              std::vector<double>({3, 25, 25, 50}));
    EXPECT_EQ(measureErrors(flow, truth, Mat1b({1, 5}, {0, 1, 1, 1, 0})).endpoint, 3);
    EXPECT_DOUBLE_EQ(geometricMean({1, 16}), 4);
}

TEST(Metrics, FlowThatIsNotFiniteIsAnError)
{
    for (const float bad : {NAN, INFINITY, -INFINITY})
    {
        Mat2f flow(2, 3, Vec2f());
        flow(1, 2)[1] = bad;
        EXPECT_TRUE(throwsMentioning([&] { measureErrors(flow, Mat2f(2, 3, Vec2f())); }, {"x=2, y=1"}));
        EXPECT_TRUE(
            throwsMentioning([&] { checkFinite(flow, "the flow"); }, {"the flow is not finite", "y=1"}));
    }
    EXPECT_TRUE(std::isnan(arithmeticMean({1, NAN, 16})));
    EXPECT_TRUE(std::isnan(geometricMean({1, NAN, 16})));
}

TEST(Metrics, RankingFollowsItsDefinitions)
{
    const TestPair pair{{}, {}, Mat2f(1, 4, Vec2f()), Mat1b({1, 4}, {1, 1, 0, 0})};
    const Mat2f flow({1, 4}, {{0, 0}, {0, 0}, {0, 0}, {4, 0}});
    EXPECT_DOUBLE_EQ(sparsificationError(Mat1f({1, 4}, {4, 3, 2, 1}), flow, pair.truth), 0);
    EXPECT_DOUBLE_EQ(sparsificationError(Mat1f(1, 4, 1.f), flow, pair.truth), 0.75);
    EXPECT_DOUBLE_EQ(occlusionAuc(Mat1f({1, 4}, {4, 2, 3, 1}), pair), 0.75);
    EXPECT_DOUBLE_EQ(occlusionAuc(Mat1f(1, 4, 1.f), pair), 0.5);
    EXPECT_DOUBLE_EQ(calibrationError(Mat1f(1, 4, 0.5f), flow, pair), 0);
    EXPECT_DOUBLE_EQ(calibrationError(Mat1f({1, 4}, {1, 0.75f, 0, 0.5f}), flow, pair), 0.75 / 4);
}

} // namespace
} // namespace cv::flowfields

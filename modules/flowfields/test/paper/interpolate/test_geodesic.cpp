// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"
#include "paper/interpolate/geodesic.hpp"

#include <numeric>

namespace cv::flowfields {
namespace {

/// The exact distance of every pixel from one, by relaxing until nothing changes.
Mat1f exactDistances(const Mat1f& cost, Point start)
{
    Mat1f distances(cost.size(), 1e30f);
    distances(start) = 0;
    for (bool changed = true; std::exchange(changed, false);)
        for (int i = 0; i < 9 * cost.size().area(); ++i)
        {
            const Point p(i / 9 % cost.cols, i / 9 / cost.cols), step(i % 3 - 1, i / 3 % 3 - 1);
            if (!Rect({}, cost.size()).contains(p + step))
                continue;
            const float way =
                distances(p + step) + static_cast<float>(norm(step)) * (cost(p) + cost(p + step)) / 2;
            if (way < distances(p) - 1e-4f)
                std::tie(distances(p), changed) = std::pair(way, true);
        }
    return distances;
}

TEST(MatchGraph, CellsAreWithinOnePerCentOfTheGeodesicVoronoiDiagram)
{
    RNG random(50);
    const Mat1f cost = randomImage({31, 22}, CV_32F, random, 1, 4);
    const std::vector<Point> sites = {{3, 3}, {20, 5}, {11, 18}, {30, 21}};
    const GeodesicCells cells = geodesicCells(cost, sites);
    Mat1f nearest(cost.size(), 1e30f), toOwn(cost.size());
    for (size_t i = 0; i < sites.size(); ++i)
    {
        const Mat1f distances = exactDistances(cost, sites[i]);
        nearest = min(nearest, distances);
        distances.copyTo(toOwn, cells.site == static_cast<double>(i));
    }
    EXPECT_EQ(countNonZero(cells.distance < toOwn - 0.01), 0);
    EXPECT_LT(norm(cells.distance, nearest, NORM_L1 | NORM_RELATIVE), 0.01);
}

TEST(MatchGraph, DistancesCrossBandsAndStrips)
{
    const Mat1f cost(150, 200, 1.f);
    for (const Point site : {Point(0, 0), Point(199, 70), Point(90, 149)})
    {
        const Mat1f distances = geodesicCells(cost, {site}).distance;
        for (int i = 0; i < cost.size().area(); ++i)
        {
            const int dx = std::abs(i % cost.cols - site.x), dy = std::abs(i / cost.cols - site.y);
            const double exact = std::max(dx, dy) + (std::sqrt(2.) - 1) * std::min(dx, dy);
            ASSERT_GE(distances(i), exact - 0.01) << site << " to pixel " << i;
            ASSERT_LE(distances(i), exact * 1.3 + 0.01) << site << " to pixel " << i;
        }
    }
}

TEST(MatchGraph, NearestSitesAgreeWithFloydWarshall)
{
    RNG random(51);
    const Mat1f cost = randomImage({60, 40}, CV_32F, random, 1, 9);
    std::vector<Point> sites(60);
    for (int i = 0; i < 60; ++i)
        sites[i] = {i, random.uniform(0, 40)};
    const MatchGraph graph(geodesicCells(cost, sites), cost, 60);
    Mat1f all = 1e9f * (1 - Mat1f::eye(60, 60));
    for (int i = 0; i < 60; ++i)
        for (const Link* link = graph.begin(i); link != graph.end(i); ++link)
            all(i, link->site) = link->distance;
    EXPECT_TRUE(identical(all, all.t()));
    for (int i = 0; i < 60 * 60 * 60; ++i)
        all(i / 60 % 60, i % 60) =
            std::min(all(i / 60 % 60, i % 60), all(i / 60 % 60, i / 3600) + all(i / 3600, i % 60));

    std::vector<int> starts(60);
    std::iota(starts.begin(), starts.end(), 0);
    const Neighbourhoods nearest = nearestSites(graph, starts, 25);
    Mat1f sorted;
    sort(all, sorted, SORT_EVERY_ROW);
    EXPECT_LT(norm(nearest.distances, sorted.colRange(0, 25), NORM_INF), 1e-3);
    for (int i = 0; i < 60 * 25; ++i)
        EXPECT_NEAR(all(i / 25, nearest.sites(i)), nearest.distances(i), 1e-3);
}

TEST(MatchGraph, NearestSitesOfOneWithHundredsOfLinks)
{
    // A strip of cells above one that touches them all, at the distances 1 + (7 i mod 600).
    constexpr int kStrip = 600;
    GeodesicCells cells{Mat1i(2, kStrip, kStrip), Mat1f(2, kStrip, 0.f)};
    for (int i = 0; i < kStrip; ++i)
    {
        cells.site(0, i) = i;
        cells.distance(0, i) = static_cast<float>(7 * i % kStrip);
    }
    const Neighbourhoods nearest =
        nearestSites(MatchGraph(cells, Mat1f(2, kStrip, 1.f), kStrip + 1), {kStrip}, kStrip + 1);
    for (int rank = 1; rank <= kStrip; ++rank)
    {
        ASSERT_EQ(nearest.distances(rank), rank);
        ASSERT_EQ(7 * nearest.sites(rank) % kStrip, rank - 1);
    }
}

Mat2f flowOfFunction(Size size, const std::function<Point2f(Point2f)>& flow)
{
    Mat2f values(size);
    values.forEach([&](Vec2f& value, const int* at) { value = flow(Point(at[1], at[0])); });
    return values;
}

Matches sampled(const Mat2f& flow, Rect area, int step)
{
    Matches matches;
    for (int y = area.y; y < area.br().y; y += step)
        for (int x = area.x; x < area.br().x; x += step)
            matches.add(Point(x, y), Point2f(Point(x, y)) + Point2f(flow(y, x)));
    return matches;
}

Mat2f interpolatedByPublicClass(const Mat& frame, const Matches& matches)
{
    Mat2f flow;
    optflow::createGeodesicInterpolator()->interpolate(frame, matches.from, noArray(), matches.to, flow);
    return flow;
}

TEST(Geodesic, RecoversAnAffineFlowFromManyMatchesWithOutliers)
{
    const Size size(260, 200);
    const Mat2f truth = flowOfFunction(
        size, [](Point2f p) { return Point2f(9 + 0.05f * p.x - 0.02f * p.y, 0.04f * p.x - 30); });
    Matches matches = sampled(truth, {{}, size}, 1);
    RNG random(52);
    for (int i = 0; i < matches.size(); i += 7)
        matches.to[i] += Point2f(Point(random.uniform(20, 90), random.uniform(-90, 90)));
    const Mat frame(size, CV_16UC1, Scalar(900));
    const Mat2f flow = interpolatedByPublicClass(frame, matches);
    EXPECT_LT(norm(flow, truth, NORM_INF), 0.05);

    const ThreadCount one(1);
    EXPECT_TRUE(identical(interpolatedByPublicClass(frame, matches), flow));
}

TEST(Geodesic, ExtrapolatesAGroundPlane)
{
    const Size size(240, 160);
    const Mat2f truth =
        flowOfFunction(size, [](Point2f p) { return (p - Point2f(120, 0)) * (1 / (1 - 0.0012f * p.y) - 1); });
    const Mat2f flow = interpolatedByPublicClass(Mat1b(size, 99), sampled(truth, {0, 0, 240, 110}, 4));
    // An affine model is 7 px off there.
    EXPECT_LT(norm(flow.row(159), truth.row(159), NORM_INF), 2);
}

TEST(Geodesic, DoesNotExtrapolateNoise)
{
    RNG random(52);
    const Mat2f noisy = randomImage({600, 60}, CV_32FC2, random, -2, 2);
    const Mat2f flow = interpolatedByPublicClass(Mat1b(noisy.size(), 90), sampled(noisy, {0, 0, 60, 60}, 10));
    EXPECT_LT(mean(distanceFrom(flow.colRange(500, 600), {0, 0}))[0], 4);
}

TEST(Geodesic, MotionsMeetAtTheEdgeOfTheImageOrOfTheEdgeMap)
{
    const Size size(200, 120);
    const Mat2f truth = flowOfFunction(size, [](Point2f p) { return Point2f(p.x < 130 ? 12 : -12, 0); });
    Matches matches = sampled(truth, {0, 0, 70, 120}, 3);
    for (const Point2f source : sampled(truth, {140, 0, 60, 120}, 3).from)
        matches.add(source, source - Point2f(12, 0));
    Mat1b frame(size, 60);
    Mat1f edges(size, 0.f);
    edges.col(130) = 1;
    const Mat2f byMap = interpolateGeodesically(toLab(frame), edges, matches, GeodesicOptions::fast());
    frame.colRange(130, 200) = 200;
    for (const Mat2f& flow : {byMap, interpolatedByPublicClass(frame, matches)})
        for (const Range side : {Range(0, 128), Range(133, 200)})
            EXPECT_LT(norm(flow.colRange(side), truth.colRange(side), NORM_INF), 0.01);
}

TEST(Geodesic, TakesAnyMatches)
{
    for (const Size size : {Size(1, 1), Size(40, 1), Size(2, 50), Size(30, 30)})
    {
        const Mat1b frame(size, 7);
        Matches matches;
        EXPECT_EQ(largest(interpolatedByPublicClass(frame, matches)), 0);
        matches.from = {{0, 0}, {0.2f, 0}, {-5, 0}, {0, 900}, {NAN, 0}, Point(size) - Point(1, 1)};
        matches.to = {{7, 3}, {7.2f, 3}, {0, 0}, {0, 0}, {0, 0}, {INFINITY, 0}};
        EXPECT_LT(largest(distanceFrom(interpolatedByPublicClass(frame, matches), {7, 3})), 1e-4) << size;
        matches.to.pop_back();
        EXPECT_TRUE(
            throwsMentioning([&] { interpolatedByPublicClass(frame, matches); }, {"6 points", "has 5"}));
    }
}

} // namespace
} // namespace cv::flowfields

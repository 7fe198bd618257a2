#include "test_common.hpp"

#include "evaluation/datasets.hpp"
#include "evaluation/methods.hpp"
#include "evaluation/metrics.hpp"
#include "evaluation/scenes.hpp"
#include "flowfields_io/files/pending_file.hpp"

namespace cv::flowfields {
namespace {

using io::FlowErrors;
using io::SceneOptions;
using io::TestPair;

Mat2f flowBy(const std::string& name, const TestPair& pair, const io::Path& parameters = {})
{
    const io::Method method = io::createMethod(name, parameters);
    Mat flow;
    method.algorithm->calc(method.prepare(pair.first), method.prepare(pair.second), flow);
    return flow;
}

FlowErrors visibleErrors(const std::string& method, const TestPair& pair)
{
    return io::measureErrors(flowBy(method, pair), pair.truth, pair.visible);
}

/// The median of one kind of error over the first values of `randomSeed`.
double medianOverSeeds(const std::string& method, const TestPair& pair, double FlowErrors::*kind,
                       size_t seeds)
{
    std::vector<double> errors;
    for (const ScratchFolder folder; errors.size() < seeds;)
    {
        io::writeFile(folder / "seed.yml", format("randomSeed: %zu", errors.size()));
        const Mat2f flow = flowBy(method, pair, folder / "seed.yml");
        errors.push_back(io::measureErrors(flow, pair.truth, pair.visible).*kind);
    }
    std::sort(errors.begin(), errors.end());
    return errors[seeds / 2];
}

SceneOptions smallScene()
{
    SceneOptions scene;
    scene.size = {400, 280};
    scene.objects = 4;
    scene.minRadius = 0.12;
    return scene;
}

TEST(Scenes, TruthExplainsTheSecondFrame)
{
    SceneOptions options = smallScene();
    options.approach = 0.1;
    const TestPair pair = io::generateScene(options, 1);
    Mat2f positions = pair.truth.clone();
    positions.forEach([](Vec2f& p, const int* at) { p += Vec2f(Vec2i(at[1], at[0])); });
    Mat difference;
    remap(pair.second, difference, positions, noArray(), INTER_CUBIC);
    absdiff(difference, pair.first, difference);
    EXPECT_LT(mean(difference, pair.visible)[1], 1.5);
    EXPECT_GT(mean(difference, ~pair.visible)[1], 10);
}

struct MethodLimit
{
    std::string method;
    /// The most outliers among the visible pixels, in per cent.
    double outliers;
};

std::ostream& operator<<(std::ostream& stream, const MethodLimit& limit)
{
    std::string name = limit.method;
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c == '-' || c == ':'; }, '_');
    return stream << name;
}

using AccuracyOnScenes = testing::TestWithParam<MethodLimit>;
INSTANTIATE_TEST_SUITE_P(All, AccuracyOnScenes,
                         testing::Values(MethodLimit{"basic", 5}, MethodLimit{"original", 5},
                                         MethodLimit{"plus:census", 5}, MethodLimit{"plus", 5},
                                         MethodLimit{"plus-fast", 5}, MethodLimit{"plus-fast-x2", 8},
                                         MethodLimit{"plus-fast-x2:census", 8}, MethodLimit{"accurate", 2},
                                         MethodLimit{"ultrafast", 5}, MethodLimit{"realtime", 10}),
                         testing::PrintToStringParamName());

TEST_P(AccuracyOnScenes, LargeMotionAndOcclusion)
{
    SceneOptions options = smallScene();
    options.backgroundMotion = 50;
    options.objectMotion = 90;
    const TestPair pair = io::generateScene(options, 2);
    const double outliers = visibleErrors(GetParam().method, pair).outliers;
    EXPECT_LT(outliers, GetParam().outliers);
    EXPECT_LT(outliers, visibleErrors("dis-medium", pair).outliers / 2);
}

TEST_P(AccuracyOnScenes, BlurNoiseAndLighting)
{
    SceneOptions options = smallScene();
    options.shutter = 0.15;
    options.defocus = 1;
    options.noise = 4;
    options.lighting = 0.3;
    // With its single scale, BASIC loses the corner behind an object with about one seed in five.
    const size_t seeds = GetParam().method == "basic" ? 15 : 1;
    EXPECT_LT(medianOverSeeds(GetParam().method, io::generateScene(options, 3), &FlowErrors::outliers, seeds),
              GetParam().outliers);
}

TEST_P(AccuracyOnScenes, SmallFastObject)
{
    TestPair pair;
    std::tie(pair.first, pair.second) = shiftedPair({400, 280}, {3, 1});
    // REALTIME sees the frames at half the size that any other preset does.
    const int side = GetParam().method == "realtime" ? 72 : 36;
    const Rect object(90, 100, side, side);
    const Mat texture = deadLeaves(object.size(), 9) + Scalar(-40, 0, 60);
    texture.copyTo(pair.first(object));
    texture.copyTo(pair.second(object + Point(150, 61)));
    const Mat1f errors = distanceFrom(flowBy(GetParam().method, pair)(object), {150, 61});
    EXPECT_GT(countNonZero(errors < 1), object.area() / 2);
}

TEST(AccuracyOfExtractors, SiftAndOrbDescribeThePixels)
{
    SceneOptions options = smallScene();
    options.size = {240, 160};
    options.objectMotion = 20;
    const TestPair pair = io::generateScene(options, 4);
    Mat builtIn;
    FlowFields::create()->calcField(pair.first, pair.second, builtIn);
    for (const Ptr<Feature2D>& extractor : std::vector<Ptr<Feature2D>>{
             SIFT::create(), ORB::create(500, 1.2f, 1, 15, 0, 2, ORB::HARRIS_SCORE, 15)})
    {
        const Ptr<FlowFields> algorithm = FlowFields::create();
        algorithm->setDescriptorExtractor(extractor);
        Mat field;
        algorithm->calcField(pair.first, pair.second, field);
        EXPECT_FALSE(identical(field, builtIn));
        EXPECT_GT(io::measureErrors(field, pair.truth, pair.visible).within3, 80)
            << extractor->getDefaultName();
    }
}

void expectSmallObjectIsKept(const std::string& method, Size size)
{
    TestPair pair;
    std::tie(pair.first, pair.second) = shiftedPair(size, {11, -4});
    const Rect object(900, 500, 48, 48);
    const Mat texture = deadLeaves(object.size(), 9) + Scalar(-40, 0, 60);
    texture.copyTo(pair.first(object));
    texture.copyTo(pair.second(object + Point(60, 35)));
    const Mat2f flow = flowBy(method, pair);
    EXPECT_GT(countNonZero(distanceFrom(flow(object), {60, 35}) < 1), object.area() / 2);
    EXPECT_LT(mean(distanceFrom(flow.colRange(0, 800), {11, -4}))[0], 0.1);
}

TEST(AccuracyOfLargeFrames, FullHdKeepsASmallObject)
{
    expectSmallObjectIsKept("plus-fast", {1920, 1080});
}

TEST(AccuracyOfLargeFrames, UltraHdKeepsASmallObject)
{
    expectSmallObjectIsKept("ultrafast", {3840, 2160});
}

class AccuracyOnPhotos : public testing::Test
{
protected:
    void SetUp() override
    {
        if (!std::filesystem::exists(path("aloeGT.png")))
            GTEST_SKIP() << "SKIPPED: install opencv-doc, or configure with FLOWFIELDS_SAMPLE_DATA";
    }

    static std::string path(const std::string& name) { return FLOWFIELDS_SAMPLE_DATA "/" + name; }

    static Mat halved(const std::string& name, int flags = IMREAD_COLOR, int interpolation = INTER_AREA)
    {
        Mat image;
        resize(imread(path(name), flags), image, {}, 0.5, 0.5, interpolation);
        return image;
    }
};

TEST_F(AccuracyOnPhotos, Aloe)
{
    TestPair pair{halved("aloeL.jpg"), halved("aloeR.jpg"), {}, {}};
    const Mat1b disparity = halved("aloeGT.png", IMREAD_GRAYSCALE, INTER_NEAREST);
    pair.truth.create(disparity.size());
    std::transform(disparity.begin(), disparity.end(), pair.truth.begin(),
                   [](float d) { return d > 0 ? Vec2f(-d / 2, 0) : Vec2f(NAN, NAN); });
    const double outliers = visibleErrors("plus-fast", pair).outliers;
    EXPECT_LT(outliers, 13);
    EXPECT_LT(outliers, visibleErrors("dis-medium", pair).outliers);
}

TEST_F(AccuracyOnPhotos, Graffiti)
{
    TestPair pair{halved("graf1.png"), halved("graf3.png"), {}, {}};
    const Matx33d homography =
        FileStorage(path("H1to3p.xml"), FileStorage::READ).getFirstTopLevelNode().mat();
    pair.truth.create(pair.first.size());
    pair.visible.create(pair.first.size());
    pair.truth.forEach([&](Vec2f& flow, const int* at) {
        const Vec3d target = homography * Vec3d(2 * at[1] + 0.5, 2 * at[0] + 0.5, 1);
        const Point2d half(target[0] / target[2] / 2 - 0.25, target[1] / target[2] / 2 - 0.25);
        flow = Point2f(half - Point2d(at[1], at[0]));
        pair.visible(at[0], at[1]) = Rect({}, pair.first.size()).contains(half);
    });
    // The view turns by 30 degrees, which is at the limit of upright descriptors. The seed then decides which
    // walls are found, and moves the error by a factor of five, so the median of several counts.
    EXPECT_LT(medianOverSeeds("plus-fast", pair, &FlowErrors::endpoint, 7),
              visibleErrors("dis-medium", pair).endpoint / 2);
}

struct DataLimit
{
    std::string method, set;
    /// The geometric mean of the pairs' endpoint errors; on Middlebury the arithmetic mean.
    double endpoint;
};

/// The limits hold for the pairs that doc/figures.md lists.
class AccuracyOnDataSets : public testing::Test
{
protected:
    void SetUp() override
    {
        const char* folder = std::getenv("FLOWFIELDS_DATA");
        if (!folder || !*folder)
            GTEST_SKIP() << "SKIPPED: set FLOWFIELDS_DATA to the folder with the pairs of doc/figures.md";
        sets = io::findDataSets(folder);
    }

    void expectWithin(const std::vector<DataLimit>& limits) const
    {
        for (const DataLimit& limit : limits)
        {
            const std::vector<double> errors = errorsOf(limit.method, limit.set, {});
            EXPECT_LE(limit.set == "middlebury" ? io::arithmeticMean(errors) : io::geometricMean(errors),
                      limit.endpoint)
                << limit.method << " on " << limit.set;
        }
    }

    /// The geometric mean over seven sets, which a seed moves far less than it moves one.
    double sharpError(const std::string& method, const io::Path& parameters = {}) const
    {
        std::vector<double> means;
        for (const char* set : {"clean", "final", "kitti", "middlebury", "chairs", "stereo", "tartanair"})
            means.push_back(io::geometricMean(errorsOf(method, set, parameters)));
        return io::geometricMean(means);
    }

private:
    std::vector<double> errorsOf(const std::string& method, const std::string& set,
                                 const io::Path& parameters) const
    {
        // Several tests ask for the same.
        static std::map<std::string, std::vector<double>> known;
        const auto [entry, isNew] = known.try_emplace(method + " " + set + " " + parameters.string());
        std::vector<double>& errors = entry->second;
        if (!isNew)
            return errors;
        for (const io::NamedPair& named : sets.at(set))
        {
            const TestPair pair = named.load();
            errors.push_back(io::measureErrors(flowBy(method, pair, parameters), pair.truth).endpoint);
        }
        return errors;
    }

    io::DataSets sets;
};

class AccuracyOnAllDataSets : public AccuracyOnDataSets
{
    void SetUp() override
    {
        if (!std::getenv("FLOWFIELDS_LONG_TESTS"))
            GTEST_SKIP() << "SKIPPED: set FLOWFIELDS_LONG_TESTS to run the slow presets on all pairs";
        AccuracyOnDataSets::SetUp();
    }
};

TEST_F(AccuracyOnDataSets, Accurate)
{
    expectWithin({{"accurate", "clean", 0.62},
                  {"accurate", "kitti", 1.18},
                  {"accurate", "middlebury", 0.175},
                  {"accurate", "chairs", 1.55},
                  {"accurate", "tartanair", 0.64},
                  {"accurate", "piv", 0.14}});
}

TEST_F(AccuracyOnDataSets, Ultrafast)
{
    expectWithin({{"ultrafast", "clean", 0.85},
                  {"ultrafast", "final", 2.05},
                  {"ultrafast", "kitti", 1.55},
                  {"ultrafast", "middlebury", 0.28},
                  {"ultrafast", "stereo", 0.72},
                  {"ultrafast", "tartanair", 0.74}});
}

TEST_F(AccuracyOnDataSets, OurPresetsOverAllSharpSets)
{
    EXPECT_LE(sharpError("accurate"), 0.68);
    EXPECT_LE(sharpError("ultrafast"), 0.9);
    EXPECT_LE(sharpError("realtime"), 1.4);
}

TEST_F(AccuracyOnDataSets, UltrafastAsTheSecondReleaseStoredIt)
{
    // That release had 0.941.
    EXPECT_LE(sharpError("ultrafast",
                         FLOWFIELDS_PRODUCT_DATA "/second_release/ultrafast/flowfields-parameters.yml"),
              1.05 * 0.941);
}

TEST_F(AccuracyOnAllDataSets, AccurateAsTheSecondReleaseStoredIt)
{
    // That release had 0.681.
    EXPECT_LE(
        sharpError("accurate", FLOWFIELDS_PRODUCT_DATA "/second_release/accurate/flowfields-parameters.yml"),
        1.05 * 0.681);
}

TEST_F(AccuracyOnDataSets, TheDefault)
{
    expectWithin({{"plus-fast", "clean", 0.95}, {"plus-fast", "middlebury", 0.26}});
}

TEST_F(AccuracyOnAllDataSets, MeetsTheOtherFigures)
{
    expectWithin({{"original", "middlebury", 0.245},
                  {"plus:census", "clean", 0.88},
                  {"plus:census", "final", 2.0},
                  {"plus:census", "middlebury", 0.25},
                  {"plus:sift", "kitti", 1.40},
                  {"plus-fast", "final", 2.05},
                  {"plus-fast", "kitti", 1.55},
                  {"accurate", "final", 1.65},
                  {"accurate", "stereo", 0.64},
                  {"accurate", "oxford", 0.95}});
}

} // namespace
} // namespace cv::flowfields

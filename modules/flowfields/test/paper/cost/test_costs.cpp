// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"
#include "paper/cost/descriptor_cost.hpp"
#include "paper/cost/patch_cost.hpp"

namespace cv::flowfields {
namespace {

/// Includes whole-pixel targets and the corners of the margin.
std::vector<Candidate> randomCandidates(Size size, RNG& random)
{
    const int margin = kTargetMargin * kSubpixels;
    const Point last((size.width - 1) * kSubpixels + margin, (size.height - 1) * kSubpixels + margin);
    std::vector<Candidate> candidates = {{0, 0, -margin, -margin},
                                         {size.width - 1, size.height - 1, last.x, last.y}};
    for (int i = 0; i < 100; ++i)
    {
        const int mask = i % 3 == 0 ? -kSubpixels : -1;
        candidates.push_back({random.uniform(0, size.width), random.uniform(0, size.height),
                              random.uniform(-margin, last.x + 1) & mask,
                              random.uniform(-margin, last.y + 1) & mask});
    }
    return candidates;
}

std::vector<int> errorsOf(const MatchingCost& cost, const std::vector<Candidate>& candidates)
{
    std::vector<int> errors(candidates.size());
    cost(candidates.data(), static_cast<int>(candidates.size()), errors.data());
    return errors;
}

/// A bilinear sample with a replicated border.
template <typename Element>
double sampleAt(const Mat& image, double x, double y, int channel)
{
    const auto at = [&](int column, int row) -> double {
        return image.ptr<Element>(std::clamp(row, 0, image.rows - 1),
                                  std::clamp(column, 0, image.cols - 1))[channel];
    };
    const int left = cvFloor(x), top = cvFloor(y);
    const double fx = x - left, fy = y - top;
    return (1 - fy) * ((1 - fx) * at(left, top) + fx * at(left + 1, top)) +
           fy * ((1 - fx) * at(left, top + 1) + fx * at(left + 1, top + 1));
}

FeatureMap randomColours(Size size, int scale, RNG& random)
{
    return downsample(toLabChannels(randomImage(size, CV_8UC3, random)), scale);
}

TEST(Census, FrameHoldsOpenCvsLanczosEnlargement)
{
    RNG random(5);
    for (const int scale : {1, 2, 3, 4, 6, 8})
    {
        const Size size(random.uniform(1, 70), random.uniform(1, 50));
        const FeatureMap colours = randomColours(size, scale, random);
        const Mat expected = upsample(colours, size).values;
        const PatchFrame frame(colours, size, 2);
        const PatchImage image = frame.view();
        const int reach = 2 * scale + kTargetMargin + 1;
        for (int y = -reach; y < size.height + reach; ++y)
            for (int x = -reach; x < size.width + reach; ++x)
                for (int c = 0; c < 3; ++c)
                    ASSERT_NEAR(image.values[y * image.rowStride + image.columnOffsets[x] + c],
                                sampleAt<ushort>(expected, x, y, c), kLabUnit / 32.)
                        << "scale " << scale << " at " << Point(x, y);
    }
}

TEST(Census, AgreesWithTheDefinition)
{
    RNG random(6);
    const Size size(61, 47);
    for (const auto& [scale, radius] : {std::pair(1, 4), {1, 8}, {2, 3}, {3, 4}, {4, 6}})
    {
        const FeatureMap a = randomColours(size, scale, random), b = randomColours(size, scale, random);
        const Mat first = upsample(a, size).values, second = upsample(b, size).values;
        const std::vector<Candidate> candidates = randomCandidates(size, random);
        const std::vector<int> errors =
            errorsOf(patchCost(fastest(censusVersions()), std::make_shared<PatchFrame>(a, size, radius),
                               std::make_shared<PatchFrame>(b, size, radius), radius),
                     candidates);
        for (size_t i = 0; i < candidates.size(); ++i)
        {
            const Candidate& c = candidates[i];
            const double x = 1. * c.targetX / kSubpixels, y = 1. * c.targetY / kSubpixels;
            // Fixed point may tip a comparison that is nearly a tie.
            int differing = 0, close = 0;
            for (int channel = 0; channel < 3; ++channel)
                for (int dy = -radius * scale; dy <= radius * scale; dy += scale)
                    for (int dx = -radius * scale; dx <= radius * scale; dx += scale)
                    {
                        const double own = sampleAt<ushort>(first, c.x + dx, c.y + dy, channel) -
                                           sampleAt<ushort>(first, c.x, c.y, channel);
                        const double other = sampleAt<ushort>(second, x + dx, y + dy, channel) -
                                             sampleAt<ushort>(second, x, y, channel);
                        differing += (own > 0) != (other > 0);
                        close += (dx != 0 || dy != 0) && std::min(std::abs(own), std::abs(other)) < 6;
                    }
            ASSERT_NEAR(errors[i], differing, close) << "scale " << scale << ", candidate " << i;
        }
    }
}

TEST(PatchDistance, KernelsAgreeWithTheReferenceAndTheDefinition)
{
    RNG random(8);
    constexpr int kChannels = 12;
    for (const auto& [scale, radius] : {std::pair(1, 3), {1, 2}, {2, 1}, {3, 4}, {4, 9}})
    {
        const Size size(random.uniform(1, 40), random.uniform(1, 30));
        const auto randomMap = [&, n = scale] {
            return downsample(randomImage(size, CV_16UC(kChannels), random, 10000, 22000), n);
        };
        const FeatureMap a = randomMap(), b = randomMap();
        const auto from = std::make_shared<PatchFrame>(a, size, radius),
                   to = std::make_shared<PatchFrame>(b, size, radius);
        const std::vector<Candidate> candidates = randomCandidates(size, random);
        const std::vector<int> errors =
            errorsOf(patchCost(patchDistanceVersions()[0].run, from, to, radius), candidates);
        for (const auto& version : patchDistanceVersions())
            EXPECT_EQ(errorsOf(patchCost(version.run, from, to, radius), candidates), errors) << version.name;

        const Mat first = upsample(a, size).values, second = upsample(b, size).values;
        for (size_t i = 0; i < 10; ++i)
        {
            const Candidate& c = candidates[i];
            double sum = 0;
            for (int dy = -radius * scale; dy <= radius * scale; dy += scale)
                for (int dx = -radius * scale; dx <= radius * scale; dx += scale)
                    for (int channel = 0; channel < kChannels; ++channel)
                        sum += std::pow(sampleAt<ushort>(first, c.x + dx, c.y + dy, channel) -
                                            sampleAt<ushort>(second, 1. * c.targetX / kSubpixels + dx,
                                                             1. * c.targetY / kSubpixels + dy, channel),
                                        2);
            // Each difference loses less than one unit.
            EXPECT_NEAR(std::sqrt(errors[i]), std::sqrt(sum) / (1 << kPatchDistanceShift),
                        (2 * radius + 1) * std::sqrt(kChannels));
        }
    }
}

TEST(Census, KernelsAgreeWithTheReference)
{
    RNG random(7);
    for (const int radius : {1, 2, 3, 4, 5, 6, 8, 11, 32})
        for (const int scale : {1, 2, 6})
        {
            const Size size(random.uniform(1, 60), random.uniform(1, 40));
            const PatchFrame a(randomColours(size, scale, random), size, radius),
                b(randomColours(size, scale, random), size, radius);
            const std::vector<Candidate> candidates = randomCandidates(size, random);
            std::vector<std::vector<int>> results;
            for (const auto& version : censusVersions())
            {
                results.push_back(errorsOf(
                    [&](auto... batch) { version.run(a.view(), b.view(), radius, batch...); }, candidates));
                EXPECT_EQ(results.back(), results.front())
                    << version.name << ", radius " << radius << ", scale " << scale;
            }
        }
}

FeatureMap randomDescriptors(Size size, int length, int step, RNG& random)
{
    return {randomImage({divUp(size.width, step), divUp(size.height, step)}, CV_8UC(length), random), step,
            0.5f * static_cast<float>(step - 1)};
}

TEST(DescriptorCost, IsTheSquaredDistanceOfBilinearSamples)
{
    RNG random(8);
    const Size size(37, 29);
    for (const int step : {1, 2, 3, 8})
    {
        const FeatureMap a = randomDescriptors(size, 128, step, random),
                         b = randomDescriptors(size, 128, step, random);
        const std::vector<Candidate> candidates = randomCandidates(size, random);
        const std::vector<int> errors = errorsOf(descriptorCost(a, b), candidates);
        const auto onGrid = [&](double pixel) {
            return std::floor((pixel - a.origin) / step * kSubpixels + 0.5) / kSubpixels;
        };
        for (size_t i = 0; i < candidates.size(); ++i)
        {
            const Candidate& c = candidates[i];
            double expected = 0;
            for (int e = 0; e < 128; ++e)
                expected += std::pow(std::floor(sampleAt<uchar>(a.values, onGrid(c.x), onGrid(c.y), e)) -
                                         std::floor(sampleAt<uchar>(b.values, onGrid(c.targetX / 16.),
                                                                    onGrid(c.targetY / 16.), e)),
                                     2);
            ASSERT_EQ(errors[i], expected) << "step " << step << ", candidate " << i;
        }
    }
}

TEST(DescriptorCost, KernelsAgreeWithTheReference)
{
    RNG random(9);
    for (const int length : {64, 128})
        for (const int step : {1, 2, 6})
        {
            const Size size(random.uniform(1, 40), random.uniform(1, 40));
            const FeatureMap a = randomDescriptors(size, length, step, random),
                             b = randomDescriptors(size, length, step, random);
            const std::vector<Candidate> candidates = randomCandidates(size, random);
            std::vector<std::vector<int>> results;
            for (const auto& version : descriptorDistanceVersions())
            {
                results.push_back(errorsOf(
                    [&](auto... batch) { version.run(descriptorGrid(a), descriptorGrid(b), batch...); },
                    candidates));
                EXPECT_EQ(results.back(), results.front()) << version.name << ", length " << length;
            }
        }
}

TEST(Dispatch, OffersWhatTheProcessorHas)
{
    // In OpenCV's tree, CPU_DISPATCH says which versions are built.
    std::string expected = "baseline";
#if !defined(__OPENCV_BUILD) || defined(CV_CPU_DISPATCH_COMPILE_AVX2)
    if (checkHardwareSupport(CV_CPU_AVX2))
        expected = "AVX2";
#endif
#if !defined(__OPENCV_BUILD) || defined(CV_CPU_DISPATCH_COMPILE_AVX512_SKX)
    if (checkHardwareSupport(CV_CPU_AVX512_SKX))
        expected = "AVX-512";
#endif
    EXPECT_EQ(censusVersions().back().name, expected);
}

} // namespace
} // namespace cv::flowfields

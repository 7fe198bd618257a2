// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "kernel_cases.hpp"

#include "frame/halving.hpp"
#include "learned/fit/affine_fit.hpp"
#include "learned/search/cell_matcher.hpp"
#include "paper/cost/descriptor_cost.hpp"
#include "paper/cost/patch_cost.hpp"
#include "paper/describe/blur.hpp"
#include "paper/describe/dense_sift.hpp"
#include "refine/flow_system.hpp"

namespace cv::flowfields {
namespace {

using Trials = std::vector<KernelTrial>;
/// The height of the images that kernels look into.
constexpr int kTrialRows = 21;

/// The same values each time.
Mat noiseImage(Size size, int type, double low, double high, int seed = 1)
{
    Mat values(size, type);
    RNG(seed).fill(values, RNG::UNIFORM, Scalar::all(low), Scalar::all(high));
    return values;
}

/// With the borders.
template <typename Value>
Mat_<Value> wholeRows(const PlaneStack<Value>& stack)
{
    return {stack.size().height * stack.planes(), static_cast<int>(stack.planeStride()),
            stack.row(0) - PlaneStack<Value>::kBorder};
}

template <typename Value>
PlaneStack<Value> noisePlanes(Size size, int planes, double low, double high, int seed = 1)
{
    PlaneStack<Value> stack(size, planes);
    Mat rows = wholeRows(stack);
    noiseImage(rows.size(), rows.type(), low, high, seed).copyTo(rows);
    return stack;
}

LabImage noiseLab(int width, int seed)
{
    BufferPool pool;
    return {noiseImage({width, kTrialRows}, CV_8UC3, 0, 256, seed), pool};
}

/// `call(kernel, out)` fills the planes of a new stack of this size.
template <typename Value, typename Kernel, typename Call>
Trials trialsOf(const KernelVersions<Kernel>& versions, Size size, int planes, const Call& call)
{
    Trials trials;
    for (const KernelVersion<Kernel>& version : versions)
    {
        const PlaneStack<Value> out = noisePlanes<Value>(size, planes, 0, 1);
        trials.push_back(
            {version.name, [=] { call(version.run, out); },
             [=] { return Mat(wholeRows(out).colRange(out.kBorder, out.kBorder + size.width).clone()); }});
    }
    return trials;
}

template <typename To, typename From>
To* rowAs(const PlaneStack<From>& stack)
{
    return reinterpret_cast<To*>(stack.row(0));
}

std::vector<Candidate> noiseCandidates(int width)
{
    RNG random(2);
    std::vector<Candidate> candidates(width);
    for (Candidate& c : candidates)
        c = {random.uniform(0, width), random.uniform(0, kTrialRows),
             random.uniform(0, (width - 1) * kSubpixels + 1),
             random.uniform(0, (kTrialRows - 1) * kSubpixels)};
    return candidates;
}

Trials patchTrials(const KernelVersions<PatchKernel>& versions, int width, int channels)
{
    constexpr int kRadius = 4;
    const Size size(width, kTrialRows);
    const auto frame = [&](int seed) {
        return PatchFrame(
            {noiseImage({width * channels, kTrialRows}, CV_16U, 10000, 22000, seed).reshape(channels)}, size,
            kRadius);
    };
    return trialsOf<int>(
        versions, {width, 1}, 1,
        [=, a = frame(1), b = frame(2), candidates = noiseCandidates(width)](auto* kernel, auto& out) {
            kernel(a.view(), b.view(), kRadius, candidates.data(), width, out.row(0));
        });
}

Trials descriptorTrials(int width)
{
    const auto map = [&](int seed) {
        return FeatureMap{noiseImage({width * 128, kTrialRows}, CV_8U, 0, 256, seed).reshape(128)};
    };
    return trialsOf<int>(
        descriptorDistanceVersions(), {width, 1}, 1,
        [=, a = map(1), b = map(2), candidates = noiseCandidates(width)](auto* kernel, auto& out) {
            kernel(descriptorGrid(a), descriptorGrid(b), candidates.data(), width, out.row(0));
        });
}

std::array<SiftCellFilter, 4> siftFilters(const Mat1f& weights)
{
    return {{{-5, 4, weights[0]}, {-3, 5, weights[1]}, {0, 3, weights[2]}, {2, 4, weights[3]}}};
}

Trials siftRowTrials(int width)
{
    const Mat1f weights = noiseImage({5, 4}, CV_32F, 0, 1),
                values = noiseImage({(width + 2) * kSiftRowLength, 3}, CV_32F, 0, 90);
    return trialsOf<float>(siftRowVersions(), {width * kSiftRowLength, 1}, 1, [=](auto* kernel, auto& out) {
        kernel(values[1], siftFilters(weights).data(), width, 2, out.row(0));
    });
}

Trials siftColumnTrials(int width)
{
    constexpr int kReach = 5;
    const Mat1f weights = noiseImage({5, 4}, CV_32F, 0, 1),
                values = noiseImage({width * kSiftRowLength, 2 * kReach + 1}, CV_32F, 0, 90);
    return trialsOf<int>(siftColumnVersions(), {width * kSiftLength / 4, 1}, 1, [=](auto* kernel, auto& out) {
        const float* rows[2 * kReach + 1];
        for (int y = 0; y < values.rows; ++y)
            rows[y] = values[y];
        kernel(&rows[kReach], siftFilters(weights).data(), width, rowAs<uchar>(out));
    });
}

/// It must leave the value after the row's last as it is.
Trials blurTrials(int width)
{
    const Mat1w rows = noiseImage({width, 7}, CV_16U, 0, 32768);
    return trialsOf<int>(blurRowVersions(), {width / 2 + 1, 1}, 1, [=](auto* kernel, auto& out) {
        const ushort *sources[] = {rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6]},
                     taps[] = {23535, 14000, 6000, 1000};
        kernel({&sources[3], taps, 3}, width, rowAs<ushort>(out));
    });
}

Trials halvingTrials(int width, int channels)
{
    // The result has `width` words.
    const int pixels = divUp(4 * width, channels) * 2 - width % 2;
    const Mat image = noiseImage({pixels, 5}, CV_8UC(channels), 0, 256);
    return trialsOf<int>(
        halveRowVersions(), {width, 1}, 1,
        [=, scratch = Mat1w(2 * channels, pixels + kHalvingMargin)](auto* kernel, auto& out) {
            kernel({{image.ptr(0), image.ptr(1), image.ptr(2), image.ptr(3), image.ptr(4)},
                    pixels,
                    channels,
                    reinterpret_cast<uint16_t*>(scratch.data),
                    rowAs<uchar>(out)});
        });
}

Trials labTrials(int width, int type)
{
    const Mat row = noiseImage({width, 1}, type, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
    return trialsOf<int>(convertToLabVersions(), {2 * width, 1}, 1, [=](auto* kernel, auto& out) {
        std::vector<uint16_t> lab(4 * alignSize(width, 16));
        kernel({row.data, row.depth() == CV_16U, width, row.channels()}, lab.data());
        std::copy_n(lab.data(), 4 * width, rowAs<uint16_t>(out));
    });
}

Trials compactDescriptorTrials(int width)
{
    const int stride = static_cast<int>(alignSize(width, 16)), words = kCompactLength / 4;
    const LabImage image = noiseLab(width, 1);
    Trials trials;
    for (const auto& version : describeCompactVersions())
    {
        Mat1i descriptors(kTrialRows, stride * words), keys(kTrialRows, stride);
        Mat1f scratch(kCompactScratchRows, width + 32, 0.f);
        const auto run = [=]() mutable {
            version.run({image.pixels(), 0, kTrialRows, descriptors.data, keys[0], 1 << 20, stride,
                         scratch[0], scratch.cols});
        };
        trials.push_back({version.name, run, [=] {
                              Mat both;
                              hconcat(descriptors.colRange(0, width * words), keys.colRange(0, width), both);
                              return both;
                          }});
    }
    return trials;
}

Trials matchTrials(int width)
{
    const FramePair pair{noiseImage({2 * width, kTrialRows}, CV_8UC3, 0, 256, 1),
                         noiseImage({2 * width, kTrialRows}, CV_8UC3, 0, 256, 2)};
    CompactDescriptors::describe(pair, false);
    const CompactDescriptors own = pair.first.form<CompactDescriptors>(),
                             other = pair.second.form<CompactDescriptors>();
    const PlaneStack<int> flows = noisePlanes<int>({width, 1}, 7, -12, 12);
    return trialsOf<int>(takeBetterMatchesVersions(), {width, 1}, 3, [=](auto* kernel, auto& out) {
        const auto candidate = [&](int k) {
            return CandidateRow{flows.row(0, k), flows.row(0, k + 1), flows.row(0, k + 2),
                                flows.row(0, k + 3)};
        };
        const CandidateRow candidates[] = {candidate(0), candidate(1), candidate(2), candidate(3)};
        // About as low as the best of four random costs, so that some cells keep their flow.
        std::fill_n(out.row(0, 2), width, 1100);
        kernel({own.at(0, 8), other.at(0, 0), 2 * width, kTrialRows, own.stride(), 8, width}, candidates, 4,
               bestRowOf(out, 0));
    });
}

/// Some of its results do not fit 16 bits.
Trials layerTrials(int width)
{
    constexpr int kTaps = 72, kOutputs = 16;
    const Mat inputs = noiseImage({2 * width + 64, kTaps + kOutputs}, CV_16S, -20000, 20000),
              weights = noiseImage({2 * kTaps, kOutputs}, CV_16S, -1500, 1500),
              biases = noiseImage({kOutputs, 1}, CV_32S, -1e6, 1e6);
    const PlaneStack<int> addend = noisePlanes<int>({width, 1}, kOutputs / 2, -2e9, 2e9);
    return trialsOf<int>(applyLayerVersions(), {width, 1}, kOutputs / 2, [=](auto* kernel, auto& out) {
        const int* rows[kTaps];
        for (int t = 0; t < kTaps; ++t)
            rows[t] = inputs.ptr<int>(t) + t % 3;
        kernel({rows, kTaps, weights.ptr<int>(), biases.ptr<int>(), kOutputs,
                width % 2 ? addend.row(0) : nullptr, out.row(0), static_cast<int>(out.planeStride()),
                width % 3 ? 0 : SHRT_MIN},
               width);
    });
}

Trials rowPairTrials(int width)
{
    constexpr int kTaps = 24, kOutputs = 16;
    const Mat inputs = noiseImage({2 * width + 64, 4 * kTaps + 1}, CV_16S, -20000, 20000),
              weights = noiseImage({8 * kTaps, kOutputs}, CV_16S, -2500, 2500),
              biases = noiseImage({kOutputs, 1}, CV_32S, -1e6, 1e6);
    const PlaneStack<int> addend = noisePlanes<int>({width, 2}, kOutputs / 2, -2e9, 2e9);
    return trialsOf<int>(applyLayerToRowPairVersions(), {width, 2}, kOutputs / 2,
                         [=](auto* kernel, auto& out) {
                             const int* rows[4 * kTaps];
                             for (int t = 0; t < 4 * kTaps; ++t)
                                 rows[t] = inputs.ptr<int>(t) + t % 3;
                             kernel({rows, kTaps, weights.ptr<int>(), biases.ptr<int>(), kOutputs,
                                     width % 2 ? addend.row(0) : nullptr, out.row(0),
                                     static_cast<int>(out.planeStride()), width % 3 ? 0 : SHRT_MIN},
                                    static_cast<int>(out.rowStride()), width);
                         });
}

Trials cueTrials(int width)
{
    return trialsOf<int>(encodeCuesVersions(), {width, 1}, 1,
                         [=, in = noisePlanes<float>({width, 1}, 2, -300, 300)](auto* kernel, auto& out) {
                             kernel(in.row(0, 0), 0.01f, in.row(0, 1), 40, width, out.row(0));
                         });
}

Trials oddsTrials(int width)
{
    return trialsOf<float>(decodeOddsVersions(), {width, 1}, 4,
                           [=, in = noisePlanes<int>({width, 1}, 1, -2e8, 2e8)](auto* kernel, auto& out) {
                               for (const int asProbability : {0, 1})
                                   kernel(in.row(0), asProbability, width, out.row(0, 2 * asProbability),
                                          out.row(0, 2 * asProbability + 1));
                           });
}

Trials filterTrials(int width, bool areRows)
{
    constexpr int kLines = kFilterLines - 1;
    const Size size = areRows ? Size(width, kLines) : Size(kLines, width);
    const PlaneStack<float> start = noisePlanes<float>(size, kMoments, -1, 1),
                            links = noisePlanes<float>(size, 1, 0, 1),
                            scratch({(width + 8) * kFilterScratch, 1}, 1);
    return trialsOf<float>(filterVersions(), size, kMoments, [=](auto* kernel, auto& out) {
        wholeRows(start).copyTo(wholeRows(out));
        kernel({out.row(0), links.row(0), out.planeStride(), out.rowStride(), links.rowStride(), areRows,
                kLines, width, scratch.row(0)});
    });
}

Trials solveTrials(int width)
{
    return trialsOf<float>(
        solveAffineVersions(), {width, 1}, 3,
        [=, in = noisePlanes<float>({width, 1}, kMoments + 2, 0.5, 9)](auto* kernel, auto& out) {
            kernel(in.row(0), in.row(0, kMoments), in.row(0, kMoments + 1), in.planeStride(), width,
                   out.row(0));
        });
}

Trials warpTrials(int width, bool isSpline)
{
    BufferPool pool;
    const LabImage lab = noiseLab(width, 1);
    return trialsOf<float>(warpVersions(), {width, 1}, 3,
                           [=, image = isSpline ? lab.asSpline(pool) : lab,
                            flow = noisePlanes<float>({width, 1}, 2, -14, 14)](auto* kernel, auto& out) {
                               kernel(image.pixels(), 9, 1 + width % 2, flow.row(0, 0), flow.row(0, 1), width,
                                      out.row(0), out.planeStride());
                           });
}

/// The kernels of the refinement take any rows of positive numbers: `row(k)` is one of 30.
template <typename Kernel, typename Call>
Trials refinementTrials(const KernelVersions<Kernel>& versions, int width, Size outSize, int planes,
                        const Call& call)
{
    const PlaneStack<float> in = noisePlanes<float>({width, 1}, 30, 0.1, 9);
    return trialsOf<float>(versions, outSize, planes,
                           [=, image = noiseLab(width, 1)](Kernel* kernel, const PlaneStack<float>& out) {
                               call(
                                   kernel, [&](int k) { return in.row(0, k); }, image, out);
                           });
}

Trials compareTrials(int width)
{
    return refinementTrials(compareColoursVersions(), width, {width, 1}, 6,
                            [=](auto* kernel, auto row, auto& image, auto& out) {
                                kernel(image.row(3)->val, row(0), out.planeStride(), width, out.row(0));
                            });
}

Trials dataTermTrials(int width)
{
    return refinementTrials(
        dataTermVersions(), width, {width, 1}, 5, [=](auto* kernel, auto row, auto&, auto& out) {
            kernel({row(0), row(6), row(12), out.planeStride(), row(18), row(19), row(20), 2, width, 10},
                   {0.3f, 1, 0.5f, 0.01f, 3}, width,
                   {out.row(0, 0), out.row(0, 1), out.row(0, 2), out.row(0, 3), out.row(0, 4)});
        });
}

Trials linkTrials(int width)
{
    return refinementTrials(
        weighLinksVersions(), width, {width, 1}, 3, [=](auto* kernel, auto row, auto& image, auto& out) {
            kernel({image.row(3)->val, row(0), row(1)}, {image.row(4)->val, row(2), row(3)}, row(4), row(5),
                   {1.3f, 14, 0.01f, 1}, width, {out.row(0, 0), out.row(0, 1), out.row(0, 2)});
        });
}

Trials equationTrials(int width)
{
    return refinementTrials(
        setEquationsVersions(), width, {divUp(width, 2), 1}, 2 * kEquationPlanes,
        [=](auto* kernel, auto row, auto&, auto& out) {
            const auto links = [&](int k) { return LinkRow{row(k), row(k + 1), row(k + 2)}; };
            kernel(
                {{row(0), row(1), row(2), row(3), row(4)}, links(5), links(8), links(11), row(14), row(15)},
                width, out.row(0), out.planeStride());
        });
}

Trials relaxationTrials(int width)
{
    return refinementTrials(relaxVersions(), width, {width, 1}, 6,
                            [=](auto* kernel, auto row, auto&, auto& out) {
                                std::copy_n(row(20), 5 * out.planeStride() + width, out.row(0));
                                kernel({out.row(0, 1), out.row(0, 4), row(0), row(1), out.planeStride(),
                                        row(2), row(3), row(5), row(6), row(7), row(8), row(9), row(10)},
                                       1.8f, width);
                            });
}

} // namespace

std::vector<KernelCase> kernelCases()
{
    return {{"blur", blurTrials},
            {"sift-row", siftRowTrials},
            {"sift-column", siftColumnTrials},
            {"census", [](int width) { return patchTrials(censusVersions(), width, 3); }},
            {"patch-distance", [](int width) { return patchTrials(patchDistanceVersions(), width, 12); }},
            {"descriptor-distance", descriptorTrials},
            {"compact-descriptor", compactDescriptorTrials},
            {"halve-grey", [](int width) { return halvingTrials(width, 1); }},
            {"halve-colour", [](int width) { return halvingTrials(width, 3); }},
            {"lab", [](int width) { return labTrials(width, CV_8UC3); }},
            {"lab-deep-grey", [](int width) { return labTrials(width, CV_16UC1); }},
            {"compact-match", matchTrials},
            {"cues", cueTrials},
            {"layer", layerTrials},
            {"layer, two rows", rowPairTrials},
            {"odds", oddsTrials},
            {"filter pass-rows", [](int width) { return filterTrials(width, true); }},
            {"filter pass-columns", [](int width) { return filterTrials(width, false); }},
            {"solve", solveTrials},
            {"warp", [](int width) { return warpTrials(width, false); }},
            {"warp-spline", [](int width) { return warpTrials(width, true); }},
            {"compare-colours", compareTrials},
            {"data-term", dataTermTrials},
            {"links", linkTrials},
            {"equations", equationTrials},
            {"relaxation", relaxationTrials}};
}

std::vector<std::string> disagreeingVersions(const KernelCase& kernel, int width)
{
    std::vector<std::string> versions;
    Mat expected;
    for (const KernelTrial& trial : kernel.trials(width))
    {
        trial.run();
        if (expected.empty())
            expected = trial.result();
        else if (!Frame(trial.result()).isSameImage(expected))
            versions.push_back(trial.version);
    }
    return versions;
}

} // namespace cv::flowfields

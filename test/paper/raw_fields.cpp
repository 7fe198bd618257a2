#include "baselines.hpp"
#include "evaluation/metrics.hpp"
#include "experiments.hpp"
#include "report.hpp"

#include "paper/filter/median.hpp"

namespace flowfields::io {
namespace {

using stages::Field;

constexpr int kMedianRadius = 4, kExactSamples = 100;

/// One row of a table: the share within `near` pixels, the endpoint error capped at `cap`, the endpoint
/// error, and that after interpolation.
struct RawRow
{
    std::string label;
    cv::Vec4d paper;
    std::vector<double> columns[4] = {};

    /// Measures the pixels in `mask`, or else the visible ones. `dense` may be empty.
    void add(const cv::Mat2f& field, const cv::Mat2f& dense, const TestPair& pair, double near, double cap,
             cv::Mat1b mask = {})
    {
        mask = mask.empty() ? pair.visible : mask;
        cv::Vec3d sums;
        double count = 0;
        for (int i = 0; i < field.size().area(); ++i)
            if (!std::isnan(pair.truth(i)[0]) && (mask.empty() || mask(i)))
            {
                const double error = cv::norm(field(i) - pair.truth(i));
                CV_Assert(std::isfinite(error));
                sums += cv::Vec3d(error <= near ? 100 : 0, std::min(error, cap), error);
                ++count;
            }
        for (int i = 0; i < 3; ++i)
            columns[i].push_back(sums[i] / count);
        columns[3].push_back(dense.empty() ? NAN : measureErrors(dense, pair.truth, pair.visible).endpoint);
    }

    double mean(int column) const { return arithmeticMean(columns[column]); }

    void print(int decimals) const
    {
        printFigures(label, {{mean(0), paper[0]},
                             {mean(1), paper[1], decimals},
                             {mean(2), paper[2]},
                             {mean(3), paper[3], decimals}});
    }
};

} // namespace

void compareRawFieldsOnSintel(const Pairs& pairs)
{
    printHeading("Raw fields on Sintel, non-occluded", pairs.size(),
                 {"% within 3 px", "EPE10", "EPE", "dense EPE"});
    RawRow scales[] = {{"k = 0", {79.13, 2.29, 32.51, 2.81}},
                       {"k = 1", {86.88, 1.57, 14.65, 2.27}},
                       {"k = 2", {88.79, 1.36, 8.84, 2.08}},
                       {"k = 3", {89.20, 1.30, 6.04, 2.04}}};
    RawRow median{"k = 3 and median", {92.17, 0.91, 4.41, 2.13}},
        tree{"He and Sun", {68.05, 3.38, 59.11, 3.41}},
        exact{"exact nearest (sampled)", {60.20, 4.18, 110.30, NAN}};
    for (const NamedPair& named : pairs)
    {
        const TestPair pair = named.load();
        for (int k = 0; k <= 3; ++k)
        {
            const stages::PaperOptions options = conferenceOptions(k);
            const stages::DescribedPair frames = described(pair, options);
            const auto add = [&](RawRow& row, const std::vector<Field>& fields) {
                row.add(fields[0].flow, denseFlowOf(frames, fields, options), pair, 3, 10);
            };
            std::vector<Field> fields = searchPair(frames, 2, options);
            add(scales[k], fields);
            if (k < 3)
                continue;
            for (Field& field : fields)
                field.flow = weightedMedian(field, kMedianRadius);
            add(median, fields);
            add(tree, propagationAssistedFields(frames, options, 2));
            const cv::Mat1b sampled = randomPixels(pair.visible, kExactSamples);
            exact.add(exactNearestNeighbours(frames, options, sampled), {}, pair, 3, 10, sampled);
        }
    }
    for (const RawRow& row : {median, scales[3], scales[2], scales[1], scales[0], tree, exact})
        row.print(2);
    const auto isWorse = [](const RawRow& a, const RawRow& b) { return a.mean(0) < b.mean(0); };
    printClaim("each scale adds inliers", std::is_sorted(std::begin(scales), std::end(scales), isWorse));
    printClaim("the median adds inliers", isWorse(scales[3], median));
    printClaim("the median makes the dense flow worse", median.mean(3) > scales[3].mean(3));
    printClaim("even k = 0 has fewer outliers than He and Sun's field", isWorse(tree, scales[0]));
    printClaim("the exact nearest neighbour has the most outliers", isWorse(exact, tree));
}

void compareRawFieldsOnMiddlebury(const Pairs& pairs)
{
    printHeading("Raw fields on Middlebury", pairs.size(), {"% within 1 px", "EPE3", "EPE", "dense EPE"});
    RawRow rows[] = {{"k = 0", {81.93, 0.670, 12.33, 0.240}},
                     {"k = 1", cv::Vec4d::all(NAN)},
                     {"k = 2", {86.81, 0.508, 2.32, 0.240}},
                     {"k = 3", {87.08, 0.499, 1.16, 0.239}}};
    for (int k = 3; k >= 0; --k)
    {
        for (const NamedPair& named : pairs)
        {
            const TestPair pair = named.load();
            const stages::PaperOptions options = conferenceOptions(k);
            const stages::DescribedPair frames = described(pair, options);
            const std::vector<Field> fields = searchPair(frames, 2, options);
            rows[k].add(fields[0].flow, denseFlowOf(frames, fields, options), pair, 1, 3);
        }
        rows[k].print(3);
    }
    printClaim("scales cost no accuracy on small motions", rows[3].mean(0) >= rows[0].mean(0));
}

void compareSchedules(const Pairs& pairs)
{
    printHeading("Raw fields on Sintel by schedule, r = 4", pairs.size(),
                 {"% within 3 px", "EPE10", "EPE", "matching error"});
    const std::pair<const char*, int> presets[] = {{"conference", stages::FlowFields::PRESET_ORIGINAL},
                                                   {"Flow Fields+", stages::FlowFields::PRESET_PLUS}};
    std::vector<double> shares;
    for (const auto& [label, preset] : presets)
    {
        stages::PaperOptions options =
            planOf(stages::presetOptions(preset, stages::FlowFields::DATA_CENSUS)).paper;
        options.cost = {4, 3};
        options.seeds.patchRadius = 4;
        RawRow row{label, cv::Vec4d::all(NAN)};
        for (const NamedPair& named : pairs)
        {
            const TestPair pair = named.load();
            const Field field = rawField(pair, options);
            row.add(field.flow, {}, pair, 3, 10);
            row.columns[3].back() = cv::mean(field.error, pair.visible)[0];
        }
        row.print(2);
        shares.push_back(row.mean(0));
    }
    printClaim("the longer schedule adds inliers (not the paper's claim)", shares[1] > shares[0]);
}

} // namespace flowfields::io

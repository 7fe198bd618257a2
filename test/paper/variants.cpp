#include "evaluation/methods.hpp"
#include "evaluation/metrics.hpp"
#include "experiments.hpp"
#include "report.hpp"
#include "setup.hpp"

#include "api/parameters.hpp"

#include <optional>

namespace flowfields::io {
namespace {

struct Variant
{
    std::string label;
    /// The contents of a parameter file.
    std::string settings;
    double paperError, paperSeconds;
};

/// The share of all two variants that we order as the paper does, in per cent.
double agreementOf(const std::vector<Figure>& figures)
{
    double agreeing = 0, all = 0;
    for (const Figure& a : figures)
        for (const Figure& b : figures)
            if (a.paper < b.paper)
            {
                agreeing += a.ours < b.ours;
                ++all;
            }
    return 100 * agreeing / all;
}

/// Prints the table, and returns each variant's error. `errorOf` gives the paper's measure. Times are those
/// of the search, as shares of the first variant's. All variants get one interpolator and one
/// refinement. EdgeAwareInterpolator would thin the matches of q = 3 to nearly as few as q = 4 gives.
std::vector<double> compareVariants(const std::vector<Variant>& variants, const Pairs& pairs,
                                    double (*errorOf)(const FlowErrors&))
{
    std::vector<std::vector<double>> errors(variants.size()), endpoints(variants.size()),
        seconds(variants.size());
    for (const NamedPair& named : pairs)
    {
        const TestPair pair = named.load();
        for (size_t i = 0; i < variants.size(); ++i)
        {
            const cv::FileStorage file(
                "%YAML:1.0\n---\n{minMotionEvidence: 0, minCoverage: 0, interpolation: geodesic, "
                "refinement: color, refinementIterations: 6, " +
                    variants[i].settings + "}\n",
                cv::FileStorage::MEMORY);
            const stages::PaperOptions options =
                planOf(stages::withParameters({}, stages::parametersIn(file.root()))).paper;
            std::optional<stages::DescribedPair> frames;
            std::vector<stages::Field> fields;
            seconds[i].push_back(secondsOf([&] {
                fields =
                    searchPair(frames.emplace(described(pair, options)), options.consistency.checks, options);
            }));
            const FlowErrors measured = measureErrors(denseFlowOf(*frames, fields, options), pair.truth);
            errors[i].push_back(errorOf(measured));
            endpoints[i].push_back(measured.endpoint);
        }
    }
    std::vector<Figure> byError, byGeometricMean, byTime;
    std::vector<double> means;
    for (size_t i = 0; i < variants.size(); ++i)
    {
        means.push_back(arithmeticMean(errors[i]));
        byError.push_back({means[i], variants[i].paperError, 3});
        byGeometricMean.push_back({geometricMean(endpoints[i]), variants[i].paperError});
        byTime.push_back({arithmeticMean(seconds[i]) / arithmeticMean(seconds[0]),
                          variants[i].paperSeconds / variants[0].paperSeconds});
        printFigures(variants[i].label, {byError[i], {byGeometricMean[i].ours, NAN, 3}, byTime[i]});
    }
    printFigures("% ordered as in the paper", {{agreementOf(byError), NAN, 0},
                                               {agreementOf(byGeometricMean), NAN, 0},
                                               {agreementOf(byTime), NAN, 0}});
    return means;
}

} // namespace

void compareVariantsOnSintel(const Pairs& pairs)
{
    printHeading("Variants on Sintel, with census", pairs.size(), {"EPE", "gEPE", "search time"});
    const std::string plus = "dataTerm: census, preset: plus", fast = plus + "-fast", thin = fast + "-x2",
                      original = "preset: original", twoWay = ", consistencyChecks: 2";
    compareVariants({{"+", plus, 2.410, 14.0},
                     {"+ no sub-scales", plus + ", useSubScales: 0", 2.438, 11.4},
                     {"+ Fast, c x 2", fast + twoWay, 2.448, 6.7},
                     {"+ Fast, c x 1", fast, 2.461, 4.5},
                     {"+ Fast x2, c x 2", thin + twoWay, 2.526, 1.8},
                     {"+ Fast x2, c x 1", thin, 2.535, 1.2},
                     {"+ Fast x2, q = 8", thin + ", cellSize: 8, minCellSurvivors: 32", 2.693, 1.2},
                     {"original, tuned r",
                      original + ", patchRadius: 4, secondPatchRadius: 3, seedPatchRadius: 4", 2.574, 6.1},
                     {"original", original, 2.587, 14.2}},
                    pairs, [](const FlowErrors& errors) { return errors.endpoint; });
}

void compareVariantsOnKitti(const Pairs& pairs)
{
    printHeading("Variants on KITTI, with SIFT", pairs.size(), {"% beyond 3 px", "gEPE", "search time"});
    const std::string plus = "dataTerm: sift, preset: plus", fast = plus + "-fast", thin = fast + "-x2",
                      twoWay = ", consistencyChecks: 2", flow = "preset: original, dataTerm: sift-flow";
    const std::vector<double> errors =
        compareVariants({{"+, F2", plus, 21.22, 25.8},
                         {"+ no sub-scales, F2", plus + ", useSubScales: 0", 21.36, 21.1},
                         {"+ Fast, c x 2, F2", fast + twoWay + ", scaleSpace: f2", 21.82, 10.8},
                         {"+ Fast, c x 1, F2", fast + ", scaleSpace: f2", 21.98, 8.4},
                         {"+ Fast, c x 1, F2F", fast, 21.96, 6.5},
                         {"+ Fast, c x 1, F1", fast + ", scaleSpace: f1", NAN, NAN},
                         {"+ Fast x2, c x 2, F2F", thin + twoWay, 23.34, 4.0},
                         {"+ Fast x2, c x 1, F2F", thin, 23.54, 3.1},
                         {"original, SIFT flow, F1", flow, 24.74, 39.4},
                         {"original, SIFT flow, F2", flow + ", scaleSpace: f2", NAN, NAN}},
                        pairs, [](const FlowErrors& measured) { return 100 - measured.within3; });
    printClaim("SIFT is better with F2 than with F1", errors[3] < errors[5]);
    printClaim("F2F is within a twentieth of F2, or better", errors[4] < 1.05 * errors[3]);
    printClaim("SIFT flow is better with F1 than with F2", errors[8] < errors[9]);
    printClaim("SIFT with F2 is better than SIFT flow with F1", errors[0] < errors[8]);
}

} // namespace flowfields::io

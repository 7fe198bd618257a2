#include "experiments.hpp"
#include "report.hpp"
#include "setup.hpp"

#include "paper/filter/consistency.hpp"
#include "paper/filter/regions.hpp"

namespace flowfields::io {
namespace {

/// A sample is an outlier beyond this error, in pixels.
constexpr double kOutlier = 5;
constexpr int kThresholds = 22;

struct FilterCurve
{
    std::string label;
    int checks;
    bool removesRegions;
    /// The inliers and the outliers removed, from the loosest threshold to the strictest.
    cv::Point2d removed[kThresholds] = {};

    /// The percentage of outliers removed where that of inliers is `lost`. NaN if no threshold gives it.
    double outliersAt(double lost, cv::Point2d all) const
    {
        const double inliers = lost / 100 * all.x;
        for (int i = 1; i < kThresholds; ++i)
            if (const cv::Point2d a = removed[i - 1], b = removed[i]; a.x <= inliers && inliers < b.x)
                return 100 * (a.y + (b.y - a.y) * (inliers - a.x) / (b.x - a.x)) / all.y;
        return NAN;
    }
};

} // namespace

void compareFilters(const Pairs& pairs)
{
    printHeading("Per cent of outliers removed on Sintel, by inliers lost", pairs.size(),
                 {"4 %", "6 %", "10 %", "20 %"});
    FilterCurve curves[] = {
        {"one-way check", 1, false}, {"two-way check", 2, false}, {"two-way check and regions", 2, true}};
    cv::Point2d all;
    for (const NamedPair& named : pairs)
    {
        const TestPair pair = named.load();
        const stages::PaperOptions options = conferenceOptions(3);
        const std::vector<stages::Field> fields = searchPair(described(pair, options), 2, options);
        cv::Mat1f parts[2], errors;
        cv::split(fields[0].flow - pair.truth, parts);
        cv::magnitude(parts[0], parts[1], errors);
        cv::patchNaNs(errors, -1);
        const cv::Mat inliers = (errors >= 0) & (errors <= kOutlier), outliers = errors > kOutlier;
        all += cv::Point2d(cv::countNonZero(inliers), cv::countNonZero(outliers));
        for (FilterCurve& curve : curves)
            for (int i = 0; i < kThresholds; ++i)
            {
                const auto threshold = static_cast<float>(256 * std::pow(0.7, i));
                cv::Mat1b valid =
                    checkConsistency(fields[0], {fields.begin() + 1, fields.begin() + 1 + curve.checks},
                                     {curve.checks, threshold})
                        .valid;
                if (curve.removesRegions)
                    removeSmallRegions(fields[0], options.regions, valid);
                curve.removed[i] +=
                    cv::Point2d(cv::countNonZero(inliers & ~valid), cv::countNonZero(outliers & ~valid));
            }
    }
    for (const FilterCurve& curve : curves)
        printFigures(curve.label, {{curve.outliersAt(4, all), NAN},
                                   {curve.outliersAt(6, all), NAN},
                                   {curve.outliersAt(10, all), NAN},
                                   {curve.outliersAt(20, all), NAN}});
    printClaim("at 10 %, the second check removes more outliers",
               curves[1].outliersAt(10, all) > curves[0].outliersAt(10, all));
    printClaim("at 10 %, so does the region filter",
               curves[2].outliersAt(10, all) > curves[1].outliersAt(10, all));
}

} // namespace flowfields::io

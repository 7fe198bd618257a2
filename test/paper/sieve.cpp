#include "evaluation/metrics.hpp"
#include "evaluation/scenes.hpp"
#include "experiments.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/views/flow_view.hpp"
#include "report.hpp"
#include "setup.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

constexpr int kCoarsestStep = 8;

SieveStep measureStep(const std::string& name, const stages::Field& field, const TestPair& pair)
{
    cv::Mat2f flow(stages::gridSize(field.frameSize, kCoarsestStep)), truth(flow.size());
    cv::Vec3d counts;
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
        {
            const cv::Point pixel = cv::Point(x, y) * kCoarsestStep;
            flow(y, x) = field.flow(field.nearestSample(pixel));
            truth(y, x) = pair.visible(pixel) ? pair.truth(pixel) : cv::Vec2f::all(NAN);
            if (const double error = cv::norm(flow(y, x) - truth(y, x)); !std::isnan(error))
                counts += cv::Vec3d(1, error > 3, error > 10);
        }
    return {name, 100 * counts[1] / counts[0], 100 * counts[2] / counts[0], colourError(flow, truth)};
}

} // namespace

std::vector<SieveStep> sieveSteps(const TestPair& pair)
{
    // The search is deterministic, so a schedule that is cut short shows the full one's state at that point.
    const stages::PaperOptions options = conferenceOptions(3);
    stages::DescribedPair frames = described(pair, options);
    const std::vector<stages::Scale> full = frames.schedule;
    frames.schedule = {full[0]};
    frames.schedule[0].searchRadii.clear();
    std::vector<SieveStep> steps = {measureStep("seeds", searchPair(frames, 0, options)[0], pair)};
    frames.schedule.clear();
    for (const stages::Scale& scale : full)
    {
        frames.schedule.push_back(scale);
        steps.push_back(
            measureStep(cv::format("n = %d", scale.gridStep), searchPair(frames, 0, options)[0], pair));
    }
    return steps;
}

void showSieve(const Pairs& pairs)
{
    printHeading("The outlier sieve on Sintel, non-occluded", pairs.size(),
                 {"% beyond 3 px", "% beyond 10 px"});
    std::vector<SieveStep> means;
    for (const NamedPair& named : pairs)
    {
        const std::vector<SieveStep> steps = sieveSteps(named.load());
        means.resize(std::max(means.size(), steps.size()));
        for (size_t i = 0; i < steps.size(); ++i)
        {
            means[i].name = steps[i].name;
            means[i].beyond3 += steps[i].beyond3 / static_cast<double>(pairs.size());
            means[i].beyond10 += steps[i].beyond10 / static_cast<double>(pairs.size());
        }
    }
    for (const SieveStep& step : means)
        printFigures(step.name, {{step.beyond3, NAN}, {step.beyond10, NAN}});
    printClaim("every scale removes distant outliers",
               std::is_sorted(means.begin(), means.end(),
                              [](const auto& a, const auto& b) { return a.beyond10 > b.beyond10; }));
}

void writeSieveImage(const Path& path)
{
    SceneOptions scene = sceneKinds().at(1).second;
    scene.noise = 3;
    std::vector<cv::Mat> panels;
    for (const SieveStep& step : sieveSteps(generateScene(scene, 1)))
    {
        cv::Mat panel;
        cv::resize(step.errors, panel, {}, 2, 2, cv::INTER_NEAREST);
        cv::copyMakeBorder(panel, panel, 20, 2, 2, 2, cv::BORDER_CONSTANT, cv::Scalar::all(255));
        cv::putText(panel, cv::format("%s: %.1f %% > 10 px", step.name.c_str(), step.beyond10), {4, 14},
                    cv::FONT_HERSHEY_SIMPLEX, 0.42, cv::Scalar::all(0), 1, cv::LINE_AA);
        panels.push_back(panel);
    }
    cv::Mat image;
    cv::hconcat(panels, image);
    writeFile(path, encodeImage(image, path));
}

} // namespace flowfields::io

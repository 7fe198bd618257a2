#include "methods.hpp"

#include <opencv2/imgproc.hpp>
#include <opencv2/optflow.hpp>

namespace flowfields::io {
namespace {

std::vector<Method> peers()
{
    using cv::DISOpticalFlow;
    return {{"dis-ultrafast", DISOpticalFlow::create(DISOpticalFlow::PRESET_ULTRAFAST), 1},
            {"dis-fast", DISOpticalFlow::create(DISOpticalFlow::PRESET_FAST), 1},
            {"dis-medium", DISOpticalFlow::create(DISOpticalFlow::PRESET_MEDIUM), 1},
            {"farneback", cv::FarnebackOpticalFlow::create(), 1},
            {"deepflow", cv::optflow::createOptFlow_DeepFlow(), 1},
            {"rlof", cv::optflow::createOptFlow_DenseRLOF(), 3}};
}

} // namespace

cv::Mat Method::prepare(const cv::Mat& frame) const
{
    cv::Mat result = frame;
    if (channels != 0 && frame.depth() != CV_8U)
        cv::normalize(frame, result, 0, 255, cv::NORM_MINMAX, CV_8U);
    if (channels != 0 && channels != frame.channels())
        cv::cvtColor(result, result, channels == 1 ? cv::COLOR_BGR2GRAY : cv::COLOR_GRAY2BGR);
    return result;
}

Method createMethod(const std::string& name, const Path& parameters)
{
    for (const Method& peer : peers())
        if (peer.name == name)
            return peer;
    const size_t colon = name.find(':');
    const std::string preset = name.substr(0, colon);
    const std::vector<std::string> presets = namesOf("preset");
    if (std::find(presets.begin(), presets.end(), preset) == presets.end())
        throw UsageError("unknown method '" + name + "': use " + methodHelp());
    return {name, Settings(preset, colon == std::string::npos ? "" : name.substr(colon + 1), parameters)
                      .algorithm()
                      .clone()};
}

std::string methodHelp()
{
    std::string help;
    for (const Method& peer : peers())
        help += peer.name + ", ";
    return help + "or PRESET[:DATA] with a preset among " + listed(namesOf("preset"));
}

double secondsOf(const std::function<void()>& call)
{
    cv::TickMeter clock;
    clock.start();
    call();
    clock.stop();
    return clock.getTimeSec();
}

} // namespace flowfields::io

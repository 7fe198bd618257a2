// Shows the flow of a camera or a video in a window, until a key is pressed: flowfields_live [CAMERA | VIDEO]
#include <opencv2/flowfields.hpp>
#include <opencv2/highgui.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/videoio.hpp>

#include <iostream>

namespace {

/// Hue is the direction, and the saturation is full at `longest` pixels.
cv::Mat imageOfFlow(const cv::Mat& flow, double longest)
{
    cv::Mat parts[2], length, angle, image;
    cv::split(flow, parts);
    cv::cartToPolar(parts[0], parts[1], length, angle, true);
    cv::merge(std::vector<cv::Mat>{angle, cv::min(length / longest, 1), cv::Mat::ones(flow.size(), CV_32F)},
              image);
    cv::cvtColor(image, image, cv::COLOR_HSV2BGR);
    image.convertTo(image, CV_8U, 255);
    return image;
}

} // namespace

int main(int argc, char** argv)
{
    const std::string source = argc > 1 ? argv[1] : "0";
    const bool isCamera = source.size() == 1 && std::isdigit(static_cast<unsigned char>(source[0]));
    cv::VideoCapture video;
    cv::Mat previous, current, flow, shown;
    if (argc > 2 || !(isCamera ? video.open(source[0] - '0') : video.open(source)) || !video.read(previous))
    {
        std::cerr << "Cannot read " << (isCamera ? "camera " : "") << source
                  << ".\nUsage: flowfields_live [CAMERA | VIDEO], with a camera's number or a video's name\n";
        return 2;
    }
    using cv::optflow::FlowFields;
    const cv::Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_REALTIME);
    // A camera sets the pace itself, and a file is played at about its own rate.
    const double frameTime = isCamera ? 0 : 1000 / std::max(video.get(cv::CAP_PROP_FPS), 5.);
    for (int key = -1; key < 0 && video.read(current); cv::swap(previous, current))
    {
        cv::TickMeter clock;
        clock.start();
        algorithm->calc(previous, current, flow);
        clock.stop();
        cv::hconcat(current, imageOfFlow(flow, current.cols / 100.), shown);
        cv::putText(shown, cv::format("%.1f ms", clock.getTimeMilli()), {current.cols + 10, 25},
                    cv::FONT_HERSHEY_SIMPLEX, 0.7, cv::Scalar());
        cv::imshow("Flow Fields", shown);
        key = cv::waitKey(std::max(cvRound(frameTime - clock.getTimeMilli()), 1));
    }
}

// Flow, backward flow and confidence from one search: flowfields_confidence FIRST SECOND TRUSTED.png
#include <opencv2/flowfields.hpp>
#include <opencv2/imgcodecs.hpp>

#include <iostream>

int main(int argc, char** argv)
{
    if (argc != 4)
    {
        std::cerr << "Usage: flowfields_confidence FIRST SECOND TRUSTED.png\n";
        return 2;
    }
    using cv::optflow::FlowFields;
    const cv::Mat first = cv::imread(argv[1]), second = cv::imread(argv[2]);
    cv::Mat flow, backward, confidence;
    FlowFields::create(FlowFields::PRESET_ACCURATE)->calcAll(first, second, flow, backward, confidence);

    // The confidence is low where a pixel is hidden in the second frame, or leaves it.
    const cv::Mat trusted = confidence > 0.5;
    const cv::Scalar there = cv::mean(flow, trusted), back = cv::mean(backward);
    std::cout << cv::format("The trusted pixels move by %.1f, %.1f on average.\n", there[0], there[1])
              << cv::format("The mean backward flow is %.1f, %.1f.\n", back[0], back[1]);
    return cv::imwrite(argv[3], trusted) ? 0 : 1;
}

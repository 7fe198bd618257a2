// The smallest useful program: flowfields_minimal FIRST SECOND OUT.flo
#include <opencv2/flowfields.hpp>
#include <opencv2/imgcodecs.hpp>

#include <iostream>

int main(int argc, char** argv)
{
    if (argc != 4)
    {
        std::cerr << "Usage: flowfields_minimal FIRST SECOND OUT.flo\n";
        return 2;
    }
    const cv::Mat first = cv::imread(argv[1]), second = cv::imread(argv[2]);
    cv::Mat flow;
    using cv::optflow::FlowFields;
    FlowFields::create(FlowFields::PRESET_ULTRAFAST)->calc(first, second, flow);
    return cv::writeOpticalFlow(argv[3], flow) ? 0 : 1;
}

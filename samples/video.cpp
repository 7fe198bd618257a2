// The mean motion from each frame of a video to the next: flowfields_video VIDEO
#include <opencv2/flowfields.hpp>
#include <opencv2/videoio.hpp>

#include <iostream>

int main(int argc, char** argv)
{
    cv::VideoCapture video;
    cv::Mat previous, current, flow;
    if (argc != 2 || !video.open(argv[1]) || !video.read(previous))
    {
        std::cerr << "Usage: flowfields_video VIDEO, with a video that OpenCV can read\n";
        return 2;
    }
    // One object serves the whole video: it keeps each frame's features for the next pair.
    using cv::optflow::FlowFields;
    const cv::Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_ULTRAFAST);
    for (int frame = 1; video.read(current); ++frame)
    {
        algorithm->calc(previous, current, flow);
        const cv::Scalar motion = cv::mean(flow);
        std::cout << cv::format("frame %d: %.1f, %.1f\n", frame, motion[0], motion[1]);
        cv::swap(previous, current);
    }
}

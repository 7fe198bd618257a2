// A user's program: it succeeds if it finds a known shift.
#include <opencv2/flowfields.hpp>

int main()
{
    cv::Mat image(100, 140, CV_8UC3);
    cv::randu(image, 0, 256);
    cv::Mat flow;
    cv::optflow::createOptFlow_FlowFields()->calc(image(cv::Rect(8, 4, 128, 96)),
                                                  image(cv::Rect(0, 0, 128, 96)), flow);
    return cv::norm(flow.at<cv::Vec2f>(40, 60) - cv::Vec2f(8, 4)) < 0.1 ? 0 : 1;
}

// Our matches in another interpolator: flowfields_matches FIRST SECOND OUT.flo
#include <opencv2/flowfields.hpp>
#include <opencv2/imgcodecs.hpp>

#include <iostream>

int main(int argc, char** argv)
{
    if (argc != 4)
    {
        std::cerr << "Usage: flowfields_matches FIRST SECOND OUT.flo\n";
        return 2;
    }
    const cv::Mat first = cv::imread(argv[1]), second = cv::imread(argv[2]);
    using cv::optflow::FlowFields;
    const cv::Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_PLUS_FAST);
    std::vector<cv::Point2f> from, to;
    algorithm->calcMatches(first, second, from, to);
    std::cout << from.size() << " matches\n";

    // Any SparseMatchInterpolator takes them. Pass those of ximgproc to setInterpolator instead, which sees
    // to their limits.
    cv::Mat flow;
    cv::optflow::createGeodesicInterpolator()->interpolate(first, from, second, to, flow);
    return cv::writeOpticalFlow(argv[3], flow) ? 0 : 1;
}

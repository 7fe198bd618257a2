#include "scale_space.hpp"

#include "../common/field.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields
{

FeatureMap downsample(const Mat& image, int factor)
{
    if (factor == 1)
        return {image};
    const Size small = gridSize(image.size(), factor), whole = small * factor;
    Mat padded;
    if (whole == image.size())
        padded = image;
    else
        copyMakeBorder(image, padded, 0, whole.height - image.rows, 0, whole.width - image.cols,
                       BORDER_REPLICATE | BORDER_ISOLATED);
    FeatureMap map{Mat(), factor, 0.5f * static_cast<float>(factor - 1)};
    resize(padded, map.values, small, 0, 0, INTER_AREA);
    return map;
}

FeatureMap upsample(const FeatureMap& map, Size frameSize)
{
    if (map.step == 1)
        return map;
    Mat whole;
    resize(map.values, whole, map.values.size() * map.step, 0, 0, INTER_LANCZOS4);
    return {whole(Rect(Point(), frameSize))};
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "scale_space.hpp"

#include "../common/field.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

FeatureMap downsample(const Mat& image, int factor)
{
    if (factor == 1)
        return {image};
    FeatureMap map{Mat(gridSize(image.size(), factor), image.type()), factor,
                   0.5f * static_cast<float>(factor - 1)};
    // The whole blocks and the partial ones apart, so that only thin strips are copied.
    const Size whole(image.cols / factor, image.rows / factor);
    for (const Range rows : {Range(0, whole.height), Range(whole.height, map.values.rows)})
        for (const Range columns : {Range(0, whole.width), Range(whole.width, map.values.cols)})
        {
            const Rect blocks(columns.start, rows.start, columns.size(), rows.size());
            if (blocks.empty())
                continue;
            const Rect pixels(blocks.tl() * factor, blocks.size() * factor);
            Mat part = image(pixels & Rect(Point(), image.size()));
            if (part.size() != pixels.size())
                copyMakeBorder(part.clone(), part, 0, pixels.height - part.rows, 0, pixels.width - part.cols,
                               BORDER_REPLICATE);
            resize(part, map.values(blocks), blocks.size(), 0, 0, INTER_AREA);
        }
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

Mat halved(const Mat& image)
{
    Mat small;
    pyrDown(image, small, Size(), BORDER_REPLICATE);
    return small;
}

} // namespace cv::flowfields

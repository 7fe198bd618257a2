// Where a GeoTIFF lies on the map.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

/// The values of the GeoTIFF tags. All are empty for any other image.
struct Georeference
{
    std::vector<double> pixelScale, tiePoints, transformation, keyNumbers;
    std::vector<uint16_t> keys;
    std::string keyTexts;

    bool isEmpty() const { return tiePoints.empty() && transformation.empty(); }
    /// The place of the same ground after the image was resized.
    Georeference resized(cv::Size from, cv::Size to) const;
};

/// An image, grey or BGR, with its georeference.
struct SourceFrame
{
    cv::Mat pixels;
    Georeference georeference = {};
    /// Whether a video's decoder has patched it up, or a frame that it depends on.
    bool isDamaged = false;
    /// When a stream shows it, in seconds. Other sources know all their times in advance.
    double time = 0;
};

/// Where the first frame's pixel (0, 0) lies in the second, or (0, 0) unless both are on a map. Throws as
/// `alignOnMap` does.
cv::Point2d offsetOnMap(const Georeference& first, cv::Size firstSize, const Georeference& second,
                        cv::Size secondSize, const std::string& firstName, const std::string& secondName);

/// If the two frames are different cuts of one grid on the map, gives the second the first's place and size,
/// with NaN where it has no data. Throws, with their names, if they do not overlap or their grids differ.
void alignOnMap(SourceFrame& first, SourceFrame& second, const std::string& firstName,
                const std::string& secondName);

/// The depth of floats that holds an image's values exactly.
inline int floatDepthOf(const cv::Mat& image)
{
    return image.depth() == CV_32S || image.depth() == CV_64F ? CV_64F : CV_32F;
}

} // namespace flowfields::io

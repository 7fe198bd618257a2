#include "bands.hpp"

#include <tiff.h>

namespace tools {

Bands bandsOfPicture(const cv::Mat& picture)
{
    const int depth = picture.depth();
    const SampleFormat format{depth == CV_8U || depth == CV_16U ? SampleFormat::Unsigned
                              : depth < CV_32F                  ? SampleFormat::Signed
                                                                : SampleFormat::Float,
                              8 * static_cast<int>(picture.elemSize1())};
    Bands all{{}, picture.channels() >= 3};
    for (int i = 0; i < picture.channels(); ++i)
        cv::extractChannel(picture, all.bands.emplace_back(Band{{}, format}).values,
                           all.isColour && i < 3 ? 2 - i : i);
    if (picture.channels() == 4)
        all.extraSamples = {EXTRASAMPLE_UNASSALPHA};
    return all;
}

cv::Mat pictureOfBands(const Bands& all)
{
    std::vector<cv::Mat> channels(all.bands.size());
    for (size_t i = 0; i < channels.size(); ++i)
        channels[i] = all.bands[all.isColour && i < 3 ? 2 - i : i].values;
    cv::Mat picture;
    cv::merge(channels, picture);
    return picture;
}

cv::Mat1b pixelsWithout(const std::vector<cv::Mat>& bands, double noData)
{
    const int depth = bands[0].depth();
    // The tag's digits may be those of a float, rounded either way.
    const double tolerance = depth == CV_32F && std::isfinite(noData) ? 1e-6 * std::abs(noData) : 0;
    const bool needsAll = depth == CV_8U || noData == 0;
    cv::Mat1b missing(bands[0].size(), needsAll ? 255 : 0);
    for (const cv::Mat& band : bands)
    {
        cv::Mat values;
        band.convertTo(values, CV_64F);
        const cv::Mat isMarked = (values >= noData - tolerance) & (values <= noData + tolerance);
        missing = needsAll ? cv::Mat(missing & isMarked) : cv::Mat(missing | isMarked);
    }
    return missing;
}

} // namespace tools

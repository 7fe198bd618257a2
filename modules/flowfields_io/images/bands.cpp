#include "bands.hpp"

#include <tiff.h>

namespace flowfields::io {

Bands bandsOfImage(const cv::Mat& image)
{
    const int depth = image.depth();
    const SampleFormat format{depth == CV_8U || depth == CV_16U ? SampleFormat::Unsigned
                              : depth < CV_32F                  ? SampleFormat::Signed
                                                                : SampleFormat::Float,
                              8 * static_cast<int>(image.elemSize1())};
    Bands all{{}, image.channels() >= 3};
    for (int i = 0; i < image.channels(); ++i)
        cv::extractChannel(image, all.bands.emplace_back(Band{{}, format}).values,
                           all.isColour && i < 3 ? 2 - i : i);
    if (image.channels() == 4)
        all.extraSamples = {EXTRASAMPLE_UNASSALPHA};
    return all;
}

cv::Mat imageOfBands(const Bands& all)
{
    std::vector<cv::Mat> channels(all.bands.size());
    for (size_t i = 0; i < channels.size(); ++i)
        channels[i] = all.bands[all.isColour && i < 3 ? 2 - i : i].values;
    cv::Mat image;
    cv::merge(channels, image);
    return image;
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

std::vector<cv::Mat1b> missingInEachBand(const Bands& page)
{
    std::vector<cv::Mat1b> masks(page.bands.size());
    for (size_t i = 0; i < masks.size(); ++i)
    {
        const cv::Mat& own = page.bands[i].values;
        if (page.noData && page.isColour && i < 3 && (own.depth() == CV_8U || page.noData == 0.))
            masks[i] = pixelsWithout({page.bands[0].values, page.bands[1].values, page.bands[2].values},
                                     *page.noData);
        else if (page.noData)
            masks[i] = pixelsWithout({own}, *page.noData);
        if (!page.valid.empty())
            masks[i] = masks[i].empty() ? cv::Mat(page.valid == 0) : cv::Mat(masks[i] | (page.valid == 0));
    }
    return masks;
}

cv::Mat upright(const cv::Mat& image, int orientation)
{
    const cv::Mat turned = orientation >= ORIENTATION_LEFTTOP ? cv::Mat(image.t()) : image;
    // Once they are transposed, the orientations 5 to 8 are mirrored as 1 to 4 are.
    const int mirror = (orientation + 3) % 4;
    cv::Mat mirrored;
    if (mirror > 0)
        cv::flip(turned, mirrored, mirror == 1 ? 1 : mirror == 2 ? -1 : 0);
    return mirror > 0 ? mirrored : turned;
}

} // namespace flowfields::io

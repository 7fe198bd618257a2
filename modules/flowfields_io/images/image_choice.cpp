#include "image_choice.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {

void checkChannel(int channel, int count, const Path& path)
{
    if (channel >= count)
        throw FileError(
            path,
            count == 1
                ? cv::format("it has one channel, so there is no channel %d: leave out --channel", channel)
                : cv::format("it has %d channels, so there is no channel %d: use --channel with 0 to %d",
                             count, channel, count - 1));
}

void checkNoLayer(const ImageChoice& choice, const Path& path)
{
    if (!choice.layer.empty())
        throw FileError(path, "only EXR files have layers: leave out --layer");
}

cv::Mat chosenPart(const cv::Mat& image, const ImageChoice& choice, const Path& path)
{
    checkNoLayer(choice, path);
    if (image.channels() == 4)
    {
        cv::Mat colours;
        cv::cvtColor(image, colours, cv::COLOR_BGRA2BGR);
        return chosenPart(colours, choice, path);
    }
    if (choice.channel < 0 || image.empty())
        return image;
    checkChannel(choice.channel, image.channels(), path);
    cv::Mat band;
    cv::extractChannel(image, band, image.channels() - 1 - choice.channel);
    return band;
}

} // namespace flowfields::io

#include "reference.hpp"

#include "flowfields_io/images/images.hpp"

namespace flowfields::io {
namespace {

SourceFrame frameOfSource(Source& source, int number)
{
    if (!source.reaches(number))
        throw FileError(source.path, cv::format("its frames are 0 to %d, so frame %d cannot be the reference",
                                                source.count() - 1, number));
    SourceFrame frame = source.read(number);
    if (frame.pixels.empty())
        throw FileError(source.labelOf(number), "the reference is damaged: choose another with --reference");
    return frame;
}

/// --channel and --layer choose in the image too, unless it has nothing to choose from.
SourceFrame frameOfImage(const Path& path, ImageChoice choice, double maxMegapixels)
{
    const TiffStack stack = listTiffPages(path);
    if (stack.pages.size() > static_cast<size_t>(stack.channels) ||
        (stack.channels > 1 && choice.channel < 0))
        throw FileError(path, cv::format("it has %zu pages, but a reference is one image: save one page or "
                                         "an average, or choose a channel",
                                         stack.pages.size()));
    const Bands all = readAllBands(path, maxMegapixels);
    if (stack.channels == 1 && all.bands.size() == 1)
        choice.channel = -1;
    if (all.bands.size() <= 4)
        choice.layer.clear();
    return readFrame(path, maxMegapixels, choice);
}

/// Empty if there is none. A bad frame is reported when its turn comes, and a stream cannot look past it.
std::pair<int, cv::Mat> firstReadableFrame(Source& source, const RunOptions& options)
{
    for (int number = options.firstFrame; number <= options.lastFrame && source.reaches(number); ++number)
        try
        {
            if (const cv::Mat pixels = source.read(number).pixels;
                !pixels.empty() || source.kind == Source::Stream)
                return {number, pixels};
        }
        catch (const FileError&)
        {
            if (source.isVideo())
                throw;
        }
    return {};
}

/// The mean and the deviation of the finite values.
cv::Vec2d spreadOf(const cv::Mat& image)
{
    cv::Mat1d values;
    image.reshape(1).convertTo(values, CV_64F);
    cv::Scalar mean, deviation;
    cv::meanStdDev(values, mean, deviation, cv::abs(values) < HUGE_VAL);
    return {mean[0], deviation[0]};
}

} // namespace

Reference::Reference(Source& source, const RunOptions& options)
    : preparer(options.frames, source.options.maxMegapixels), label(options.referenceImage.string())
{
    own = options.referenceImage.empty()
              ? frameOfSource(source, options.reference)
              : frameOfImage(options.referenceImage, options.frames.choice, source.options.maxMegapixels);
    if (label.empty())
        label = source.labelOf(options.reference);
    prepared = preparer.prepare(own, label);
    if (!options.referenceImage.empty())
    {
        const auto [number, first] = firstReadableFrame(source, options);
        if (!first.empty() && own.georeference.isEmpty())
            checkSameSize(own.pixels.size(), first.size(), label, source.labelOf(number));
        if ((takesFloats = !first.empty() && first.depth() != own.pixels.depth()))
        {
            const cv::Vec2d has = spreadOf(own.pixels), wanted = spreadOf(first);
            const double gain = has[1] > 0 && wanted[1] > 0 ? wanted[1] / has[1] : 1;
            prepared.pixels.convertTo(prepared.pixels, floatDepthOf(first), gain, wanted[0] - gain * has[0]);
        }
    }
    // A frame that is cut to the reference's georeference has NaN.
    if (!own.georeference.isEmpty())
        prepared.pixels.convertTo(prepared.pixels, floatDepthOf(prepared.pixels));
}

cv::Mat Reference::fitted(SourceFrame frame, const std::string& name) const
{
    SourceFrame grid = own;
    alignOnMap(grid, frame, label, name);
    checkSameSize(own.pixels.size(), frame.pixels.size(), label, name);
    cv::Mat pixels = preparer.prepare(frame, name).pixels;
    if (takesFloats || !own.georeference.isEmpty())
        pixels.convertTo(pixels, prepared.pixels.depth());
    return convertedLike(prepared.pixels, pixels, label, name);
}

} // namespace flowfields::io

#include "aligned_frames.hpp"

#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/warp.hpp"
#include "flowfields_io/pictures/exr_writer.hpp"
#include "flowfields_io/pictures/pictures.hpp"

#include <sstream>
#include <utility>

namespace tools {
namespace {

cv::Mat2f flowAtSize(const cv::Mat2f& flow, cv::Size size)
{
    if (flow.size() == size)
        return flow;
    cv::Mat2f resized;
    cv::resize(flow, resized, size);
    cv::multiply(resized, cv::Scalar(1. * size.width / flow.cols, 1. * size.height / flow.rows), resized);
    return resized;
}

cv::Mat1b pixelsThatLeave(const cv::Mat2f& flow)
{
    const cv::Rect2f frame(cv::Point2f(-0.5, -0.5), cv::Size2f(flow.size()));
    cv::Mat1b leaves(flow.size());
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
            leaves(y, x) = frame.contains(cv::Point2f(cv::Point(x, y)) + cv::Point2f(flow(y, x))) ? 0 : 255;
    return leaves;
}

/// Floats with NaN for no data, on the reference's grid.
cv::Mat onReferenceGrid(const cv::Mat& values, const cv::Mat1b& missing, const MapPlace& ownPlace,
                        cv::Size size, const MapPlace& place)
{
    Frame own{{}, ownPlace};
    values.convertTo(own.pixels, floatDepthOf(values));
    if (!missing.empty())
        own.pixels.setTo(NAN, missing);
    if (Frame reference{{}, place}; !place.isEmpty())
    {
        reference.pixels = cv::Mat::zeros(size, CV_8U);
        alignOnMap(reference, own, "the reference", "the frame");
    }
    return own.pixels;
}

} // namespace

WholeFrame alignedFrame(WholeFrame frame, const cv::Mat2f& anyFlow, cv::Size size, const MapPlace& place)
{
    const cv::Mat2f flow = flowAtSize(anyFlow, size);
    const cv::Mat1b leaves = pixelsThatLeave(flow);
    for (Bands& page : frame)
    {
        std::vector<cv::Mat> all(page.bands.size());
        std::transform(page.bands.begin(), page.bands.end(), all.begin(), std::mem_fn(&Band::values));
        const cv::Mat1b missing = page.noData ? pixelsWithout(all, *page.noData) : cv::Mat1b();
        for (Band& band : page.bands)
        {
            const int depth = band.values.depth();
            const cv::Mat values = pulledBack(onReferenceGrid(band.values, missing, page.place, size, place),
                                              flow, depth == CV_32S ? cv::INTER_NEAREST : cv::INTER_LINEAR);
            // Only NaN fails this comparison.
            const cv::Mat isUnknown = leaves | ~(values >= -HUGE_VAL);
            band.values = cv::Mat();
            values.convertTo(band.values, depth);
            band.values.setTo(page.noData.value_or(band.format.kind == SampleFormat::Float ? NAN : 0),
                              isUnknown);
        }
        page.place = place;
    }
    return frame;
}

Contents encodeAlignedFrame(const WholeFrame& frame, const Path& folder, const Catalogue& source, int number)
{
    const auto pathWith = [&](const char* extension) {
        return folder / Path(source.nameOf(number) + extension);
    };
    const Band& first = frame[0].bands[0];
    if (!first.name.empty())
        return {{pathWith(".exr"), encodeExr(frame[0].bands)}};
    if (first.format.kind == SampleFormat::Unsigned &&
        (source.isVideo() || !isTiff(readEnds(source.pictureOf(number).file, 4, 0).head)))
        return {{pathWith(".png"), encodePicture(pictureOfBands(frame[0]), pathWith(".png"))}};
    std::stringstream stream;
    TiffWriter writer(stream, pathWith(".tif"), 1, frame);
    for (const Bands& page : frame)
        writer.addPage(page);
    return {{pathWith(".tif"), stream.str()}};
}

AlignedStack::AlignedStack(const Path& path_, int frames, WholeFrame reference_)
    : path(path_), file(path), spool(path),
      stream(file.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary),
      spoolStream(spool.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary),
      reference(std::move(reference_))
{
    writer = std::make_unique<TiffWriter>(stream, path, frames, reference);
}

void AlignedStack::addEarlier(const WholeFrame& frame)
{
    for (Bands& page : spooled.emplace_back(frame))
        for (Band& band : page.bands)
        {
            const cv::Mat values = std::exchange(band.values, {});
            spooledBands.push_back({spoolStream.tellp(), values.size(), values.type()});
            if (!spoolStream.write(values.ptr<char>(), values.dataend - values.datastart))
                throw FileError(path, "cannot be written: is the disk full?");
        }
}

void AlignedStack::writeUpToReference()
{
    for (; !spooled.empty(); spooled.pop_back())
    {
        for (auto page = spooled.back().rbegin(); page != spooled.back().rend(); ++page)
            for (auto band = page->bands.rbegin(); band != page->bands.rend();
                 ++band, spooledBands.pop_back())
            {
                cv::Mat& values = band->values;
                values.create(spooledBands.back().size, spooledBands.back().type);
                if (!spoolStream.seekg(spooledBands.back().start)
                         .read(values.ptr<char>(), values.dataend - values.datastart))
                    throw FileError(path, "cannot be written: is the disk full?");
            }
        for (const Bands& page : spooled.back())
            writer->addPage(page);
    }
    for (const Bands& page : std::exchange(reference, {}))
        writer->addPage(page);
}

void AlignedStack::addLater(const WholeFrame& frame)
{
    writeUpToReference();
    for (const Bands& page : frame)
        writer->addPage(page);
}

void AlignedStack::commit()
{
    writeUpToReference();
    writer.reset();
    stream.close();
    if (!stream)
        throw FileError(path, "cannot be written: is the disk full?");
    file.commit();
}

} // namespace tools

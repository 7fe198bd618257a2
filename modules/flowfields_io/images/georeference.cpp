#include "georeference.hpp"

#include "map_system.hpp"

#include <opencv2/imgproc.hpp>

#include <optional>

namespace flowfields::io {
namespace {

constexpr int kRasterType = 1025;

constexpr size_t kTiePointLength = 6, kTransformationLength = 16, kKeyLength = 4;
/// Grids that agree to within this many pixels are the same.
constexpr double kSameGrid = 1e-3;

/// Of a key that is a code, or 0.
int codeOf(const Georeference& georeference, int key)
{
    for (size_t at = kKeyLength; at + kKeyLength <= georeference.keys.size(); at += kKeyLength)
        if (georeference.keys[at] == key && georeference.keys[at + 1] == 0)
            return georeference.keys[at + 3];
    return 0;
}

/// How far the tags' position 0 lies from the image's corner: it is the first pixel's centre in some files.
double originOf(const Georeference& georeference)
{
    constexpr int kPixelIsPoint = 2;
    return codeOf(georeference, kRasterType) == kPixelIsPoint ? 0.5 : 0;
}

/// From pixels, counted from the image's corner, to the map. Nothing if there are only control points.
std::optional<cv::Matx33d> gridOf(const Georeference& georeference)
{
    const std::vector<double>&m = georeference.transformation, &tie = georeference.tiePoints,
          &scale = georeference.pixelScale;
    const cv::Matx33d fromCorner(1, 0, -originOf(georeference), 0, 1, -originOf(georeference), 0, 0, 1);
    if (m.size() == kTransformationLength)
        return cv::Matx33d(m[0], m[1], m[3], m[4], m[5], m[7], 0, 0, 1) * fromCorner;
    if (tie.size() >= kTiePointLength && scale.size() >= 2)
        return cv::Matx33d(scale[0], 0, tie[3] - tie[0] * scale[0], 0, -scale[1], tie[4] + tie[1] * scale[1],
                           0, 0, 1) *
               fromCorner;
    return {};
}

/// The weights of cubic convolution at a fraction, for the pixels from -1 to 2. A whole pixel needs only
/// itself. The list is a column in OpenCV 4 and a row in OpenCV 5.
cv::Mat1d tapsAt(double t)
{
    if (t < kSameGrid)
        return cv::Mat1d::ones(1, 1);
    return cv::Mat1d({-t * (1 - t) * (1 - t) / 2, 1 + t * t * (1.5 * t - 2.5), t * (0.5 + t * (2 - 1.5 * t)),
                      -t * t * (1 - t) / 2});
}

/// Pixel p of the result is p + `offset` of the image.
cv::Mat cutOf(const cv::Mat& image, cv::Point2d offset, cv::Size size)
{
    const cv::Point whole(cvFloor(offset.x + kSameGrid), cvFloor(offset.y + kSameGrid));
    const cv::Mat1d alongX = tapsAt(offset.x - whole.x), alongY = tapsAt(offset.y - whole.y);
    cv::Mat values, cut(size, CV_MAKETYPE(floatDepthOf(image), image.channels()), cv::Scalar::all(NAN));
    image.convertTo(values, cut.depth());
    cv::sepFilter2D(values, values, -1, alongX, alongY, {alongX.total() > 1, alongY.total() > 1}, 0,
                    cv::BORDER_REPLICATE);
    const cv::Rect shared = cv::Rect(whole, size) & cv::Rect({}, image.size());
    values(shared).copyTo(cut(shared - whole));
    return cut;
}

} // namespace

Georeference Georeference::resized(cv::Size from, cv::Size to) const
{
    Georeference georeference = *this;
    const double factors[] = {1. * from.width / to.width, 1. * from.height / to.height},
                 origin = originOf(georeference);
    for (size_t axis = 0; axis < 2; ++axis)
    {
        if (axis < georeference.pixelScale.size())
            georeference.pixelScale[axis] *= factors[axis];
        for (size_t at = axis; at < georeference.tiePoints.size(); at += kTiePointLength)
            georeference.tiePoints[at] = (georeference.tiePoints[at] + origin) / factors[axis] - origin;
        for (size_t row = 0; row < 2 && georeference.transformation.size() == kTransformationLength; ++row)
        {
            double* values = &georeference.transformation[4 * row];
            values[3] += values[axis] * origin * (factors[axis] - 1);
            values[axis] *= factors[axis];
        }
    }
    return georeference;
}

cv::Point2d offsetOnMap(const Georeference& first, cv::Size size, const Georeference& second,
                        cv::Size otherSize, const std::string& firstName, const std::string& secondName)
{
    const std::optional<cv::Matx33d> own = gridOf(first), other = gridOf(second);
    if (!own || !other)
        return {};
    const auto refuse = [&](const std::string& cause) {
        throw FileError(secondName, "by their GeoTIFF tags, it and " + firstName + " " + cause +
                                        ": put both on one grid, as gdalwarp does");
    };
    if (const std::string difference = differenceOfSystems(first, second); !difference.empty())
        refuse(difference);
    if (*own == *other)
        return {};
    // From the first's pixels to the second's.
    const cv::Matx33d step = other->inv() * *own;
    const cv::Vec2d drift =
        (step.get_minor<2, 2>(0, 0) - cv::Matx22d::eye()) * cv::Vec2d(size.width, size.height);
    if (!(cv::norm(drift) < 10 * kSameGrid))
        refuse("have pixels of different sizes or directions");
    const cv::Point2d offset(step(0, 2), step(1, 2));
    if (!(offset.x > 1 - size.width && offset.y > 1 - size.height && offset.x < otherSize.width - 1 &&
          offset.y < otherSize.height - 1))
        refuse("do not overlap on the map");
    return cv::norm(offset) < kSameGrid ? cv::Point2d() : offset;
}

void alignOnMap(SourceFrame& first, SourceFrame& second, const std::string& firstName,
                const std::string& secondName)
{
    const cv::Size size = first.pixels.size();
    const cv::Point2d offset = offsetOnMap(first.georeference, size, second.georeference,
                                           second.pixels.size(), firstName, secondName);
    if (!gridOf(first.georeference) || !gridOf(second.georeference) ||
        (offset == cv::Point2d() && size == second.pixels.size()))
        return;
    // Both become floats, which keeps their values on one scale.
    second = {cutOf(second.pixels, offset, size), first.georeference};
    first.pixels = cutOf(first.pixels, {}, size);
}

} // namespace flowfields::io

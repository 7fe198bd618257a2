// An image with all that its file holds, for writing it again. A SourceFrame has only what the flow needs.
#pragma once

#include "georeference.hpp"
#include "tiff/calibration.hpp"

#include <memory>
#include <optional>

namespace flowfields::io {

/// How a file stores a value.
struct SampleFormat
{
    enum Kind
    {
        Unsigned,
        Signed,
        Float
    } kind;
    /// 8, 16, 32 or 64.
    int bits;

    bool operator==(const SampleFormat& other) const { return kind == other.kind && bits == other.bits; }
};

struct Band
{
    /// One channel, of a depth that holds the format's values.
    cv::Mat values;
    SampleFormat format;
    /// Only EXR files name their bands.
    std::string name = {};
    int part = 0;
    /// Whether its numbers name objects or classes, so that they must not be interpolated.
    bool isLabel = false;
};

/// The headers of the parts of an EXR file, with all their attributes.
struct ExrHeaders;

struct Bands
{
    /// If the image is in colour, the first three are red, green and blue.
    std::vector<Band> bands;
    bool isColour = false;
    /// What a TIFF says of its last bands, such as that one is alpha.
    std::vector<uint16_t> extraSamples = {};
    std::optional<double> noData = {};
    Georeference georeference = {};
    /// GDAL's mask, which is 0 where there is no data. It may be empty.
    cv::Mat1b valid = {};
    /// TIFF's code of what the values mean, unless they are grey or RGB, and its table of reds, greens and
    /// blues.
    std::optional<uint16_t> meaning = {};
    std::vector<uint16_t> colourTable = {};
    Calibration calibration = {};
    std::shared_ptr<const ExrHeaders> exrHeaders = {};
};

/// Of a grey, BGR or BGRA image.
Bands bandsOfImage(const cv::Mat& image);

/// The reverse of that.
cv::Mat imageOfBands(const Bands& bands);

/// 255 where a pixel has no data. A real colour may well have 0, or any value of 8 bits, in one band, so all
/// bands must have such a `noData`. For other values one band is enough.
cv::Mat1b pixelsWithout(const std::vector<cv::Mat>& bands, double noData);

/// Each band has gaps of its own, except that colours lack a `noData` of 0 or of 8 bits only together. Each
/// mask may be empty.
std::vector<cv::Mat1b> missingInEachBand(const Bands& page);

/// Turned and mirrored as TIFF's and EXIF's orientation from 1 to 8 says.
cv::Mat upright(const cv::Mat& image, int orientation);

/// A frame with all its bands. A hyperstack has a page for each channel, and all else has one.
using WholeFrame = std::vector<Bands>;

} // namespace flowfields::io

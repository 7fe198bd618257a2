// A picture with all that its file holds, for writing it again. A Frame has only what the flow needs.
#pragma once

#include "map_place.hpp"

#include <optional>

namespace tools {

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
    /// One channel, of a depth that holds the format's values. CV_32S is for numbers that name objects, which
    /// must not be interpolated.
    cv::Mat values;
    SampleFormat format;
    /// Only EXR files name their bands.
    std::string name = {};
};

struct Bands
{
    /// If the picture is in colour, the first three are red, green and blue.
    std::vector<Band> bands;
    bool isColour = false;
    /// What a TIFF says of its last bands, such as that one is alpha.
    std::vector<uint16_t> extraSamples = {};
    std::optional<double> noData = {};
    MapPlace place = {};
};

/// Of a grey, BGR or BGRA picture.
Bands bandsOfPicture(const cv::Mat& picture);

/// The reverse of that.
cv::Mat pictureOfBands(const Bands& bands);

/// 255 where a pixel has no data. A real colour may well have 0, or any value of 8 bits, in one band, so all
/// bands must have such a `noData`. For other values one band is enough.
cv::Mat1b pixelsWithout(const std::vector<cv::Mat>& bands, double noData);

} // namespace tools

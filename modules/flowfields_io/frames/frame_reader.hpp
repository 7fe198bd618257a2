#pragma once

#include "catalogue.hpp"
#include "flowfields_io/pictures/map_place.hpp"
#include "flowfields_io/video/video_reader.hpp"

namespace tools {

/// The frames of a catalogue, which must outlive it. Ascending numbers are the fastest.
class FrameReader
{
public:
    FrameReader(const Catalogue& catalogue, double maxMegapixels);

    /// Empty for a damaged frame of a video. A picture that cannot be read throws a FileError.
    Frame read(int frame) const;

private:
    const Catalogue& catalogue;
    double maxMegapixels;
    VideoReader video;
};

} // namespace tools

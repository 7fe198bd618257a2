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

    /// Empty for a lost frame of a video, and for a damaged one unless that is kept. A picture that cannot be
    /// read throws a FileError.
    Frame read(int frame) const;

    /// The video's frames with all their colours. It is empty for pictures.
    static VideoReader videoOf(const Catalogue& catalogue, double maxMegapixels);

private:
    const Catalogue& catalogue;
    double maxMegapixels;
    VideoReader video;
};

} // namespace tools

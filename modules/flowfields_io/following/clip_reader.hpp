#pragma once

#include "flowfields_io/frames/frame_reader.hpp"
#include "flowfields_io/pictures/bands.hpp"

#include <map>

namespace tools {

/// A frame with all its bands. A hyperstack has a page for each channel, and all else has one.
using WholeFrame = std::vector<Bands>;

/// Reads frames for the flow and for aligning, forwards or backwards. The catalogue must outlive it.
class ClipReader
{
public:
    ClipReader(const Catalogue& source, double maxMegapixels);

    /// The chosen channel or layer. It is empty for a damaged frame of a video, and a bad picture throws.
    Frame frameAt(int number);
    /// Whatever is chosen.
    WholeFrame wholeFrameAt(int number);
    /// That of pictures is taken from the first that is asked for.
    const Presentation& presentationAt(int number);

private:
    Frame videoFrameAt(int number);

    const Catalogue& source;
    const double maxMegapixels;
    VideoReader video;
    /// A video is decoded forwards from a key frame, so a step back decodes several frames at once.
    std::map<int, Frame> decoded;
    /// One for each channel of a hyperstack, or the source itself. Empty until a whole frame is read.
    std::vector<Catalogue> channels;
    /// What the first page of the last file says of all its pages.
    std::string describedFile;
    TiffStack description;
    Presentation ofPictures;
};

} // namespace tools

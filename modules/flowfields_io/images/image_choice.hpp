#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

/// Which part of a file is the frame: what --channel, --layer and --damaged say.
struct ImageChoice
{
    /// A band of an image or a channel of a hyperstack, from 0. With -1 it is all the colours.
    int channel = -1;
    /// Of an EXR file. If it is empty, the file's main colours.
    std::string layer = {};
    /// Whether a damaged frame of a video is taken as the decoder gives it.
    bool keepsDamaged = false;
};

/// Throws unless a file with `count` channels has this one.
void checkChannel(int channel, int count, const Path& path);

/// Throws if a layer is chosen, for a file that can have none.
void checkNoLayer(const ImageChoice& choice, const Path& path);

/// The chosen part of a grey or BGR image, whose channels count from red, as in its file. Alpha is left
/// out.
cv::Mat chosenPart(const cv::Mat& image, const ImageChoice& choice, const Path& path);

} // namespace flowfields::io

// Reading and writing image files as cameras and editors save them.
#pragma once

#include "bands.hpp"
#include "image_choice.hpp"
#include "tiff/tiff_pages.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

enum class Alpha
{
    Dropped,
    Kept
};

/// The bytes of an image file as grey, BGR or BGRA at its own depth, turned upright. `path` names it in
/// errors.
cv::Mat decodeImage(std::string_view bytes, const Path& path, Alpha alpha = Alpha::Dropped);

/// The highest limit that the library takes.
constexpr double kMostMegapixels = 1000;

/// A grey or BGR frame at the file's own depth, turned upright as its EXIF data says. A size past the limit
/// is refused from the header. Of a TIFF file it is the first page, unless another is given.
SourceFrame readFrame(const Path& path, double maxMegapixels = kMostMegapixels,
                      const ImageChoice& choice = {}, TiffPage page = {});

/// The same image with all its bands, alpha too.
Bands readAllBands(const Path& path, double maxMegapixels, TiffPage page = {});

/// Whether the extension is that of a still image.
bool hasImageExtension(const Path& path);

/// Throws, with the names of two frames, if their sizes differ.
void checkSameSize(cv::Size first, cv::Size second, const std::string& firstName,
                   const std::string& secondName);

/// Gives two frames one type: colour beside grey becomes grey, and two depths become float from 0 to 1.
/// Throws, with their names, if their sizes differ.
void unifyFrames(cv::Mat& first, cv::Mat& second, const std::string& firstName,
                 const std::string& secondName);

/// The frame with the type of `model`, and with the same white. Throws, with their names, if their sizes
/// differ.
cv::Mat convertedLike(const cv::Mat& model, cv::Mat frame, const std::string& modelName,
                      const std::string& name);

/// Reads and unifies two frames.
std::pair<cv::Mat, cv::Mat> readFramePair(const Path& first, const Path& second);

/// Throws unless the extension is that of an image format that can be written.
void checkImageName(const Path& path);

/// The bytes of an image file in the format of the path's extension.
std::string encodeImage(const cv::Mat& image, const Path& path, const std::vector<int>& settings = {});

} // namespace flowfields::io

// Frames that are pulled back onto the reference, with all their bands at their own depth.
#pragma once

#include "clip_reader.hpp"
#include "flowfields_io/files/pending_file.hpp"

namespace flowfields::io {

/// `resampling` is OpenCV's flag. Labels are never interpolated, and no value leaves the range of its band.
/// What has left the frame becomes the file's value for no data, or else NaN in floats and 0 in whole
/// numbers. `size` and `georeference` are the reference's, and the flow may have another size.
WholeFrame alignedFrame(WholeFrame frame, const cv::Mat2f& flow, cv::Size size,
                        const Georeference& georeference, int resampling);

/// A file in the folder that keeps all of the frame: EXR for an EXR, TIFF for a TIFF or for floats, and else
/// PNG.
Contents encodeAlignedFrame(const WholeFrame& frame, const Path& folder, const FrameIndex& source,
                            int number);

} // namespace flowfields::io

// Frames that are pulled back onto the reference, with all their bands at their own depth.
#pragma once

#include "flowfields_io/images/bands.hpp"

namespace flowfields::io {

/// `resampling` is OpenCV's flag. Labels are never interpolated, and no value leaves the range of its band.
/// What has left the frame becomes the file's value for no data, or else NaN in floats and 0 in whole
/// numbers. `size` and `georeference` are the reference's, and the flow may have another size.
WholeFrame alignedFrame(WholeFrame frame, const cv::Mat2f& flow, cv::Size size,
                        const Georeference& georeference, int resampling);

} // namespace flowfields::io

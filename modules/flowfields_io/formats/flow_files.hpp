// Flows as files, in the format of their extension.
#pragma once

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/images/georeference.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

/// The extensions without their dots.
std::vector<std::string> flowFormats();

/// Throws a UsageError unless the extension is that of a format, with a `bound` above 0 for "jpg" alone. The
/// bound is the flow that becomes 255, and its negative becomes 0.
void checkFlowName(const Path& path, double bound);

/// The path itself, or for NAME.jpg the two files flow_x_NAME.jpg and flow_y_NAME.jpg.
std::vector<Path> filesOfFlow(const Path& path);

/// The files of a flow with their bytes. Only a TIFF records the georeference. The flow must outlive the
/// result.
Contents encodeFlow(const cv::Mat2f& flow, const Path& path, double bound = 0,
                    const Georeference& georeference = {});
/// As one .flo or .npy, by the `format`.
void writeFlowToStandardOutput(const cv::Mat2f& flow, const std::string& format);

cv::Mat2f readFlow(const Path& path, double bound = 0);

/// Whether a file that this program wrote is there, and is not cut short. It reads little more than the two
/// ends.
bool isWholeFile(const Path& path);

} // namespace flowfields::io

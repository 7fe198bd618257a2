// The parameters that users set and store: their names, their ranges and the file format.
#pragma once

#include "options.hpp"

namespace cv::flowfields {

/// Throws a cv::Exception that names the first parameter out of range.
void checkParameters(const Options& options);

void writeParameters(const Options& options, FileStorage& storage);

/// `options` with the values that `node` holds. A node that names a preset or a data term starts from their
/// defaults. The extractor, the interpolator and the edge map are not stored, and are kept.
Options readParameters(const FileNode& node, const Options& options);

} // namespace cv::flowfields

// Nearest-neighbour fields, which look for the lowest matching error and know nothing of motion. They use the
// data term of the pair's finest scale.
#pragma once

#include "setup.hpp"

namespace flowfields::io {

/// He and Sun's propagation-assisted kd-tree (CVPR 2012): one scan, in which each pixel tries the leaf of its
/// own patch, and the leaves of the patches that its left and upper neighbours' matches suggest. Returns the
/// forward field and `backwardFields` backward ones.
std::vector<stages::Field> propagationAssistedFields(const stages::DescribedPair& pair,
                                                     const stages::PaperOptions& options, int backwardFields);

/// The flow to the best of all pixels of the second frame, for the pixels of the mask. NaN elsewhere.
cv::Mat2f exactNearestNeighbours(const stages::DescribedPair& pair, const stages::PaperOptions& options,
                                 const cv::Mat1b& mask);

/// A mask of `count` random pixels of `mask`, or of all if it has fewer.
cv::Mat1b randomPixels(const cv::Mat1b& mask, size_t count);

} // namespace flowfields::io

#pragma once

#include "consistency.hpp"

namespace cv::flowfields {

/// One match per cell that has enough survivors: the one with the smallest forward-backward error. Where a
/// cell holds fewer samples than q x q, at the border or on a thinned field, the same share must survive.
Matches sparsify(const Field& field, const Survivors& survivors, const SparsifyOptions& options);

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the public calls compute. Arguments and results are at the frames' own size. `hints` is empty, or a
// flow that adds seeds. The cache only saves time.
#pragma once

#include "dense_flow.hpp"

namespace cv::flowfields {

/// The forward field without the backward ones.
Field computeField(const FramePair& frames, const Mat2f& hints, const Options& options, FeatureCache& cache);

Matching computeMatching(const FramePair& frames, const Mat2f& hints, const Options& options,
                         FeatureCache& cache);

DenseFlow computeFlow(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                      Workspace& workspace);

} // namespace cv::flowfields

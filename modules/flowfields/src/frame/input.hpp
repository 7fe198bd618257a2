// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The input contract: whatever the caller passes becomes two frames, or a clear error.
#pragma once

#include "frame_pair.hpp"

namespace cv::flowfields {

/// What errors call the two frames.
struct FrameNames
{
    const char *first = "I0", *second = "I1";
};

/// Checks the frames. Those of 8 bits may share the caller's memory, and other depths get one ToneCurve for
/// both. A pixel with NaN in any channel has no data, and is filled smoothly.
FramePair prepareFrames(InputArray first, InputArray second, float maxMegapixels, const BufferPool& pool = {},
                        const FrameNames& names = {});

/// Throws if there is an edge map, and it does not have the size of the frame that errors call `frameName`.
void checkEdgeMapSize(const Mat& edgeMap, Size frameSize, const char* frameName);

} // namespace cv::flowfields

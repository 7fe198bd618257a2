// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "interpolation.hpp"

#include "geodesic.hpp"
#include "stripes.hpp"
#include "ximgproc_guard.hpp"

#include <utility>

namespace cv::flowfields {

using optflow::FlowFields;

void checkEdgeMapSize(const InterpolationOptions& options, Size frameSize, const char* frameName)
{
    if (const Mat& edges = options.edgeMap; !edges.empty() && edges.size() != frameSize)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("the edge map is %dx%d but %s is %dx%d: set the edge map of this frame, or clear it with "
                   "noArray()",
                   edges.cols, edges.rows, frameName, frameSize.width, frameSize.height));
}

Mat2f interpolateMatches(const FrameView& first, const FrameView& second, const Matches& matches,
                         const InterpolationOptions& options)
{
    CV_INSTRUMENT_REGION();
    const FramePair frames{first.bytes, second.bytes};
    if (options.interpolator)
        return interpolateWithXimgproc(frames, matches, options);
    if (options.method == FlowFields::INTERPOLATION_EDGE_AWARE)
        return interpolateWithXimgproc(
            frames, options.dropStripes ? withoutStripes(matches, toGrey(first.bytes)) : matches, options);
    return interpolateGeodesically(
        first.lab, options.edgeMap, matches,
        options.method == FlowFields::INTERPOLATION_GEODESIC ? GeodesicOptions() : GeodesicOptions::fast());
}

Matches reversedMatches(const Matches& matches, Size frameSize)
{
    Matches reversed;
    Mat1b occupied(frameSize, uchar(0));
    for (int i = 0; i < matches.size(); ++i)
        if (const Point source = targetPixel({}, matches.to[i], frameSize);
            !std::exchange(occupied(source), 1))
            reversed.add(source, Point2f(source) - matches.flow(i));
    return reversed;
}

} // namespace cv::flowfields

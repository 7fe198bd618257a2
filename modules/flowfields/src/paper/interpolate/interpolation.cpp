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

Mat2f interpolateMatches(const FramePair& pair, const Matches& matches, const InterpolationOptions& options)
{
    CV_INSTRUMENT_REGION();

    if (options.interpolator)
        return interpolateWithXimgproc(pair, matches, options);
    if (options.method == FlowFields::INTERPOLATION_EDGE_AWARE)
        return interpolateWithXimgproc(
            pair, options.dropStripes ? withoutStripes(matches, toGrey(pair.first.bytes())) : matches,
            options);
    return interpolateGeodesically(
        pair.first.lab().matrix(), pair.edgeMap, matches,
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

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "holes.hpp"

#include "../paper/interpolate/geodesic.hpp"

namespace cv::flowfields {

void bridgeHoles(const Frame& first, const MissingData& missing, int scale, Mat2f& flow)
{
    constexpr int kLeastSoundMatches = 4;
    const int spacing = 3 * scale;
    const Mat1b sources = withMargins(missing.first, scale), targets = withMargins(missing.second, scale);
    Mat1b isDoubtful(flow.size());
    Matches sound;
    for (int y = 0; y < flow.rows; ++y)
        for (int x = 0; x < flow.cols; ++x)
        {
            const bool stays = staysInFrame({x, y}, flow(y, x), flow.size());
            isDoubtful(y, x) =
                sources(y, x) || (stays && targets(targetPixel({x, y}, flow(y, x), flow.size())));
            if (const Point2f pixel = Point(x, y);
                stays && !isDoubtful(y, x) && x % spacing == 0 && y % spacing == 0)
                sound.add(pixel, pixel + Point2f(flow(y, x)));
        }
    if (sound.size() >= kLeastSoundMatches)
        interpolateGeodesically(first.lab().matrix(), {}, sound, GeodesicOptions()).copyTo(flow, isDoubtful);
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "known.hpp"

namespace cv::flowfields {
namespace {

Matches avoiding(const Matches& matches, const Mat1b& sources, const Mat1b& targets)
{
    return matches.filtered([&](int i) {
        return !sources(Point(matches.from[i])) && !targets(targetPixel({}, matches.to[i], targets.size()));
    });
}

} // namespace

Matches betweenKnownPixels(const Matches& matches, const MissingData& missing)
{
    if (!missing.isAny())
        return matches;
    constexpr double kLeastInnerShare = 0.05;
    Matches known = avoiding(matches, missing.first, missing.second),
            inner = avoiding(known, withMargins(missing.first), withMargins(missing.second));
    return std::move(inner.size() >= kLeastInnerShare * known.size() ? inner : known);
}

void clearMissingSamples(const Field& field, const MissingData& missing, Mat1b& valid)
{
    for (int y = 0; y < valid.rows && missing.isAny(); ++y)
        for (int x = 0; x < valid.cols; ++x)
            if (const Point pixel = Point(x, y) * field.step;
                missing.first(pixel) || missing.second(targetPixel(pixel, field.flow(y, x), field.frameSize)))
                valid(y, x) = 0;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "reversal.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {
namespace {

class MeshCanvas
{
public:
    explicit MeshCanvas(const Track& track_)
        : drawn{Mat2f(track_.flow.size(), Vec2f()), Mat1f(track_.flow.size(), -1.f)}, track(track_)
    {
    }

    /// The square from this pixel to the next ones.
    void drawSquare(Point at)
    {
        const Point right = at + Point(1, 0), below = at + Point(0, 1), last = at + Point(1, 1);
        if (isWhole(at, {1, 0}) && isWhole(below, {1, 0}) && isWhole(at, {0, 1}) && isWhole(right, {0, 1}))
        {
            drawTriangle(at, right, below);
            drawTriangle(last, below, right);
        }
        else
            for (const Point corner : {at, right, below, last})
                drawPixel(corner);
    }

    /// A thing that is one pixel thin has no whole square. It gives way to a square that is as visible.
    void drawPixel(Point at)
    {
        if (staysInFrame(at, track.flow(at), track.flow.size()))
            put(targetPixel(at, track.flow(at), track.flow.size()), -track.flow(at),
                0.95f * track.visibility(at));
    }

    /// The visibility is negative where nothing was drawn.
    Track drawn;

private:
    /// A zoom or a rotation changes the flow as much along the edges before and after this one, and a tear
    /// does not.
    bool isWhole(Point at, Point step) const
    {
        constexpr float kAlwaysWhole = 1, kLongestEdge = 16;
        const auto change = [&](Point from) {
            const Rect frame({}, track.flow.size());
            return frame.contains(from) && frame.contains(from + step)
                       ? track.flow(from + step) - track.flow(from)
                       : track.flow(at + step) - track.flow(at);
        };
        const Vec2f own = change(at);
        const double length = norm(own, NORM_INF);
        return length < kAlwaysWhole ||
               (length < kLongestEdge && norm(own - change(at - 3 * step), NORM_INF) < length / 2 &&
                norm(own - change(at + 3 * step), NORM_INF) < length / 2);
    }

    void put(Point at, const Vec2f& flow, float visibility)
    {
        if (visibility <= drawn.visibility(at))
            return;
        drawn.flow(at) = flow;
        drawn.visibility(at) = visibility;
    }

    void drawTriangle(Point a, Point b, Point c)
    {
        constexpr float kSlack = 2e-3f;
        const Vec2f corner = positionOf(a) + track.flow(a),
                    toB = positionOf(b - a) + track.flow(b) - track.flow(a),
                    toC = positionOf(c - a) + track.flow(c) - track.flow(a);
        const float area = toB[0] * toC[1] - toB[1] * toC[0];
        const auto range = [&](int axis, int side) {
            const auto within = [&](float place) {
                return std::clamp(place, -1.f, static_cast<float>(side));
            };
            return Range(
                std::max(cvCeil(within(corner[axis] + std::min({0.f, toB[axis], toC[axis]}) - kSlack)), 0),
                std::min(cvFloor(within(corner[axis] + std::max({0.f, toB[axis], toC[axis]}) + kSlack)) + 1,
                         side));
        };
        const Range across = range(0, drawn.flow.cols), down = range(1, drawn.flow.rows);
        for (Point at(0, down.start); at.y < down.end && area > 1e-4f; ++at.y)
            for (at.x = across.start; at.x < across.end; ++at.x)
            {
                const Vec2f offset = positionOf(at) - corner;
                const float ofB = (offset[0] * toC[1] - offset[1] * toC[0]) / area,
                            ofC = (toB[0] * offset[1] - toB[1] * offset[0]) / area, ofA = 1 - ofB - ofC;
                if (std::min({ofA, ofB, ofC}) >= -kSlack)
                    put(at, -(track.flow(a) * ofA + track.flow(b) * ofB + track.flow(c) * ofC),
                        std::clamp(track.visibility(a) * ofA + track.visibility(b) * ofB +
                                       track.visibility(c) * ofC,
                                   0.f, 1.f));
            }
    }

    const Track& track;
};

} // namespace

Track reversedTrack(const Track& track)
{
    const Size size = track.flow.size();
    MeshCanvas canvas(track);
    for (Point at; at.y < size.height; ++at.y)
        for (at.x = 0; at.x < size.width; ++at.x)
            at.x + 1 < size.width&& at.y + 1 < size.height ? canvas.drawSquare(at) : canvas.drawPixel(at);
    Track back = canvas.drawn;

    // A gap continues the zoom or turn of the whole image.
    const AffineFlow overall = overallFlowOf(back.flow, back.visibility, {});
    const BufferPool pool;
    const Mat1f weights =
        mapOfPixels(size, pool, [&](Point at) { return static_cast<float>(back.visibility(at) >= 0); });
    const Mat2f rest = completedSmoothly(
        mapOfPixels(size, pool,
                    [&](Point at) { return (back.flow(at) - flowAt(overall, at)) * weights(at); }),
        weights);
    forEachPixel(size, [&](Point at) {
        if (weights(at) > 0)
            return;
        back.flow(at) = rest(at) + flowAt(overall, at);
        back.visibility(at) = 0;
    });
    return back;
}

} // namespace cv::flowfields

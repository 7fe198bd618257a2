// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "candidate.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {

std::pair<Vec2f, float> stepAt(const Step& step, const Vec2f& position, const LabImage& seen,
                               const Vec4w& colour)
{
    const Size size = step.flow.size();
    const float x = std::clamp(position[0], 0.f, static_cast<float>(size.width - 1)),
                y = std::clamp(position[1], 0.f, static_cast<float>(size.height - 1));
    const int left = static_cast<int>(x), top = static_cast<int>(y),
              right = std::min(left + 1, size.width - 1), bottom = std::min(top + 1, size.height - 1);
    const Point corners[] = {{left, top}, {right, top}, {left, bottom}, {right, bottom}};
    const float dx = x - static_cast<float>(left), dy = y - static_cast<float>(top);
    float shares[] = {(1 - dx) * (1 - dy), dx * (1 - dy), (1 - dx) * dy, dx * dy};
    const Vec2f falling = step.flow(corners[0]) - step.flow(corners[3]),
                rising = step.flow(corners[1]) - step.flow(corners[2]);
    if (falling.dot(falling) + rising.dot(rising) > 1)
        for (int i = 0; i < 4; ++i)
        {
            const Vec4w &a = colour, &b = seen.row(corners[i].y)[corners[i].x];
            const int distance = std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
            shares[i] = (shares[i] + 0.05f) / (4 + static_cast<float>(distance) / kLabUnit);
            shares[i] *= shares[i] * shares[i];
        }
    Vec2f motion;
    float confidence = 0, total = 0;
    for (int i = 0; i < 4; ++i)
    {
        motion += step.flow(corners[i]) * shares[i];
        confidence += step.confidence(corners[i]) * shares[i];
        total += shares[i];
    }
    return {motion * (1 / total), confidence / total};
}

TrackCandidate continued(const Visit& from, const Step& step, size_t now, const Frame& reference)
{
    const Size size = reference.size();
    const auto span = static_cast<float>(now - from.number);
    if (from.number == 0)
        return {step.flow, step.confidence, from.positions, from.shown, span, true};
    const LabImage &own = reference.lab(), &seen = from.frame.lab();
    TrackCandidate next{reference.pool().take<Vec2f>(size), reference.pool().take<float>(size),
                        from.positions, from.shown, span};
    forEachPixel(size, [&](Point at) {
        const Vec2f flow = from.positions.flow(at);
        const auto [motion, confidence] = stepAt(step, positionOf(at) + flow, seen, own.row(at.y)[at.x]);
        next.flow(at) = flow + motion;
        next.confidence(at) = staysInFrame(at, flow, size) ? confidence : 0;
    });
    return next;
}

} // namespace cv::flowfields

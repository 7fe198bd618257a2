// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/imgproc.hpp>

namespace cv {
namespace flowfields {

/// Overlapping discs of all sizes, which have the statistics of a photograph.
inline Mat3b deadLeaves(Size size, int seed)
{
    RNG random(0xDEAD + 104729ULL * seed);
    const auto randomColour = [&](const Scalar& around, double brightness, double tint) {
        Scalar colour = around + Scalar::all(random.uniform(-brightness, brightness));
        for (int channel = 0; channel < 3; ++channel)
            colour[channel] += random.uniform(-tint, tint);
        return colour;
    };
    const Scalar base = randomColour(Scalar::all(128), 30, 40);
    Mat3b image(size);
    image.setTo(base);
    for (int i = 0; i < size.area() / 25 + 4; ++i)
    {
        const int x = random.uniform(0, size.width), y = random.uniform(0, size.height);
        const int radius = cvRound(1.5 / std::sqrt(random.uniform(0.002, 1.)));
        circle(image, {x, y}, radius, randomColour(base, 60, 20), FILLED, LINE_AA);
    }
    GaussianBlur(image, image, {}, 0.6);
    return image;
}

} // namespace flowfields
} // namespace cv

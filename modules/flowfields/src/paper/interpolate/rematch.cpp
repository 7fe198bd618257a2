// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "rematch.hpp"

#include "../../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {

WarpedFrame::WarpedFrame(const Mat& second, const Mat2f& estimate) : image(second.size(), second.type())
{
    flow.create(estimate.size());
    // cv::remap takes fewer than 2^15 pixels a side, so each tile reads the part of the frame that it needs.
    constexpr int kTile = 128, kMaxSide = SHRT_MAX - 1;
    const Size tiles = gridSize(image.size(), kTile),
               window(std::min(second.cols, kMaxSide), std::min(second.rows, kMaxSide));
    parallelFor(tiles.area(), [&](int i) {
        const Rect tile = Rect(i % tiles.width * kTile, i / tiles.width * kTile, kTile, kTile) &
                          Rect(Point(), image.size());
        const Point origin(std::clamp(tile.x - kMaxSide / 2, 0, second.cols - window.width),
                           std::clamp(tile.y - kMaxSide / 2, 0, second.rows - window.height));
        // The small steps between adjacent models would become edges in the picture.
        GaussianBlur(estimate(tile), flow(tile), Size(), 2.);
        Mat2f positions(tile.size());
        for (int y = 0; y < tile.height; ++y)
            for (int x = 0; x < tile.width; ++x)
                positions(y, x) =
                    Point2f(tile.tl() + Point(x, y) - origin) + Point2f(flow(tile.y + y, tile.x + x));
        remap(second(Rect(origin, window)), image(tile), positions, noArray(), INTER_CUBIC, BORDER_REPLICATE);
    });
}

Matches WarpedFrame::unwarp(const Matches& matches) const
{
    Matches unwarped;
    for (int i = 0; i < matches.size(); ++i)
    {
        const Point2f target = matches.to[i] + Point2f(flow(targetPixel({}, matches.to[i], flow.size())));
        if (staysInFrame({}, target, flow.size()))
            unwarped.add(matches.from[i], target);
    }
    return unwarped;
}

Field WarpedFrame::unwarp(const Field& field) const
{
    Field unwarped{field.frameSize, field.step, Mat2f(field.flow.size()), field.error};
    parallelFor(field.flow.rows, [&](int y) {
        for (int x = 0; x < field.flow.cols; ++x)
            unwarped.flow(y, x) =
                field.flow(y, x) + flow(targetPixel(Point(x, y) * field.step, field.flow(y, x), flow.size()));
    });
    return unwarped;
}

} // namespace cv::flowfields

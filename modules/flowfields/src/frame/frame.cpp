// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "frame.hpp"

#include "../common/parallel.hpp"
#include "halving.hpp"

#include <opencv2/imgproc.hpp>

#include <cstring>
#include <map>

namespace cv::flowfields {

struct Frame::State
{
    Mat pixels;
    Mat1b missing;
    BufferPool pool;
    Mat bytes = {};
    LabImage lab = {};
    Frame half = {};
    std::map<std::type_index, std::shared_ptr<void>> forms = {};
};

Frame::Frame(Mat pixels_, Mat1b missing_, BufferPool pool_)
    : state(std::make_shared<State>(State{std::move(pixels_), std::move(missing_), std::move(pool_)}))
{
}

Frame Frame::detached() const
{
    const Mat copy = pool().take(size(), pixels().type());
    parallelForRows(size(), 0.3, [&](Range rows) { pixels().rowRange(rows).copyTo(copy.rowRange(rows)); });
    return withPixels(copy);
}

bool Frame::isSameImage(const Frame& other) const
{
    const auto isSame = [](const Mat& a, const Mat& b) {
        return a.size() == b.size() && a.type() == b.type() &&
               (a.empty() || std::memcmp(a.data, b.data, a.total() * a.elemSize()) == 0);
    };
    return !other.empty() && isSame(pixels(), other.pixels()) && isSame(missing(), other.missing());
}

const BufferPool& Frame::pool() const
{
    return state->pool;
}

const Mat& Frame::pixels() const
{
    return state->pixels;
}

const Mat1b& Frame::missing() const
{
    return state->missing;
}

const Mat& Frame::bytes() const
{
    if (pixels().depth() == CV_8U)
        return pixels();
    if (state->bytes.empty())
        pixels().convertTo(state->bytes, CV_8U, 1. / kDeepLevel);
    return state->bytes;
}

const LabImage& Frame::lab() const
{
    if (state->lab.size().empty())
        state->lab = LabImage(pixels(), pool());
    return state->lab;
}

const Frame& Frame::level(int halvings) const
{
    if (halvings == 0)
        return *this;
    if (state->half.empty())
        state->half = {halved(pixels(), pool()), missing().empty() ? Mat() : halved(missing()) > 127, pool()};
    return state->half.level(halvings - 1);
}

std::shared_ptr<void>& Frame::placeOf(std::type_index type) const
{
    return state->forms[type];
}

Mat1b toGrey(const Mat& bytes)
{
    if (bytes.channels() == 1)
        return bytes;
    Mat1b grey;
    cvtColor(bytes, grey, COLOR_BGR2GRAY);
    return grey;
}

Mat3b toBgr(const Mat& bytes)
{
    if (bytes.channels() == 3)
        return bytes;
    Mat3b bgr;
    cvtColor(bytes, bgr, COLOR_GRAY2BGR);
    return bgr;
}

} // namespace cv::flowfields

// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "lab_image.hpp"

#include <memory>
#include <typeindex>

namespace cv::flowfields {

/// An image with every form of it that the stages read. Each form is made once, when it is first asked for,
/// and copies of a frame share them. Only one thread may ask at a time.
class Frame
{
public:
    Frame() = default;
    /// `pixels` are continuous, grey or BGR, and must not change while the frame is in use. They have 8 bits,
    /// or 16 of which kDeepLevel is one level of the 8. The forms take their memory from `pool`.
    Frame(Mat pixels, Mat1b missing = {}, BufferPool pool = {});

    /// Another image with the same missing pixels, whose forms go into the same pool.
    Frame withPixels(Mat other) const { return {std::move(other), missing(), pool()}; }
    /// A frame with a copy of the pixels, which the caller may then overwrite.
    Frame detached() const;
    bool isSameImage(const Frame& other) const;

    bool empty() const { return !state; }
    Size size() const { return pixels().size(); }
    const BufferPool& pool() const;
    const Mat& pixels() const;
    /// 255 where the image has no data and was filled in. It may be empty if there is no such pixel.
    const Mat1b& missing() const;

    /// The pixels with 8 bits.
    const Mat& bytes() const;
    const LabImage& lab() const;
    /// The frame halved so many times. Its pixel (x, y) is pixel (x, y) * 2^halvings of this one.
    const Frame& level(int halvings) const;

    /// The place for a form that a later stage makes, such as descriptors. It starts as `Form()`.
    template <typename Form>
    Form& form() const
    {
        std::shared_ptr<void>& place = placeOf(typeid(Form));
        if (!place)
            place = std::make_shared<Form>();
        return *static_cast<Form*>(place.get());
    }

private:
    struct State;
    std::shared_ptr<void>& placeOf(std::type_index type) const;

    std::shared_ptr<State> state;
};

/// The value of one level of 8 bits in a frame's pixels.
inline int levelOf(const Mat& pixels)
{
    return pixels.depth() == CV_8U ? 1 : kDeepLevel;
}

/// Grey or BGR bytes as grey.
Mat1b toGrey(const Mat& bytes);

/// Grey or BGR bytes as BGR.
Mat3b toBgr(const Mat& bytes);

} // namespace cv::flowfields

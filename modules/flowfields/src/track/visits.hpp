// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "candidate.hpp"

namespace cv::flowfields {

/// The few earlier frames from which a flow may start. A frame stays for as long as it is the last that shows
/// some tracks, and otherwise the frames thin out with age. The reference always stays.
class Visits
{
public:
    explicit Visits(Visit reference) : all{std::move(reference)} {}

    const Visit& first() const { return all.front(); }
    const Visit& last() const { return all.back(); }
    Visit& last() { return all.back(); }

    /// Of those before the last, the one whose flow promises to help the most tracks of `now`. There must be
    /// one.
    const Visit& chooseFor(const Visit& now);
    void add(Visit next);

private:
    std::vector<Visit> all;
};

} // namespace cv::flowfields

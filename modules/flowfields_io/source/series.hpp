// What the names of a folder's frames say beyond their order.
#pragma once

#include "frame_order.hpp"

namespace flowfields::io {

/// A number for each name, from 0 in the order of their first appearance. Names belong to different series if
/// they count through the same numbers, but differ in a word (left and right) or in a number that a word
/// marks as a channel, a camera or a position (Ch1 and Ch2).
std::vector<int> seriesOf(const std::vector<NameParts>& names);

/// For each name, the numbers that count the frames of its series.
std::vector<std::vector<double>> countersOf(const std::vector<NameParts>& names);

/// For each name of one series, whether its number lies much further from the one before than is usual, or
/// starts anew.
std::vector<bool> gapsBefore(const std::vector<NameParts>& names);

} // namespace flowfields::io

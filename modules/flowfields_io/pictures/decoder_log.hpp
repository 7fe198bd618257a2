#pragma once

#include <functional>
#include <string>

namespace tools {

/// Runs `decode`, and returns what libjpeg, libpng and OpenCV print meanwhile in place of showing it. They
/// write straight to the standard error, and tell of some damage in no other way. Other threads' lines are
/// passed on.
std::string complaintsDuring(const std::function<void()>& decode);

} // namespace tools

#pragma once

#include <istream>

namespace tools {

/// How long an MP4 or QuickTime file says that it plays, in seconds. Its frame count does not tell: a trimmed
/// file keeps frames that it never shows. Infinite if the file is cut short or does not say.
double statedMp4Seconds(std::istream& file);

} // namespace tools

#pragma once

#include "flowfields_io/files/files.hpp"

#include <functional>

namespace tools {

/// Throws unless the extension is that of a video format that `writeFlowVideo` knows.
void checkVideoName(const Path& path);

/// Shows flow files as a colour video. It reads them twice, to find one colour scale for all.
void writeFlowVideo(const Path& path, int count, const std::function<Path(int)>& flowFile,
                    double framesPerSecond);

} // namespace tools

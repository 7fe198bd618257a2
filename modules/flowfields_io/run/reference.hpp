#pragma once

#include "flowfields_io/options/run_options.hpp"
#include "flowfields_io/source/source.hpp"

namespace flowfields::io {

/// The frame or the image that is followed, and what makes the other frames fit it.
class Reference
{
public:
    /// Throws if it cannot be read. An image takes the brightness of the source's first frame if their
    /// depths differ.
    Reference(Source& source, const RunOptions& options);

    /// A frame on the reference's grid, masked and resized, and of the type of `prepared`. Throws, with its
    /// name, if it does not fit.
    cv::Mat fitted(SourceFrame frame, const std::string& name) const;

    /// As it was read, and as the tracker gets it.
    SourceFrame own, prepared;

private:
    const FramePreparer preparer;
    std::string label;
    /// Whether an image's depth has made floats of all frames.
    bool takesFloats = false;
};

} // namespace flowfields::io

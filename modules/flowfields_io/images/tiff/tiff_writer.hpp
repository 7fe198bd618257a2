#pragma once

#include "flowfields_io/images/bands.hpp"
#include "tiff_file.hpp"

namespace flowfields::io {

/// Writes a stack page by page, without loss. ImageJ and tifffile find its times and channels.
class TiffWriter
{
public:
    /// Each of the `times` has as many pages as `example`, and they are about as large. The stream must
    /// outlive this. `path` names the file in errors.
    TiffWriter(std::iostream& stream, const Path& path, int times, const std::vector<Bands>& example);

    void addPage(const Bands& page);

private:
    void addMask(const cv::Mat1b& valid);

    const TiffFile file;
    /// For the first page.
    std::string description;
};

} // namespace flowfields::io

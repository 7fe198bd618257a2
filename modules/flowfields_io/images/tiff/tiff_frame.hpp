#pragma once

#include "flowfields_io/images/bands.hpp"
#include "tiff_pages.hpp"

namespace flowfields::io {

/// A page as a grey or BGR frame at its own depth, and upright. Extra samples such as alpha are left out. If
/// the file declares a value or a mask for no data, the frame has floats, with NaN there. A size past the
/// limit is refused from the tags.
SourceFrame readTiffPage(std::iostream& stream, const Path& path, const TiffPage& page, double maxMegapixels);

/// All the bands of a page, upright. A page whose values need a conversion to be seen, such as YCbCr or Lab,
/// gives its colours.
Bands readTiffBands(std::iostream& stream, const Path& path, TiffPage page, double maxMegapixels);

} // namespace flowfields::io

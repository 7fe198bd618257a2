// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

/// Asks the processor to fetch `base[index]` into its cache. That need not be a valid element.
template <typename Element>
static inline void prefetch([[maybe_unused]] const Element* base, [[maybe_unused]] ptrdiff_t index)
{
#ifdef __GNUC__
    // Pointer arithmetic past the array would be undefined.
    const uintptr_t address = reinterpret_cast<uintptr_t>(base) + index * sizeof(Element);
    __builtin_prefetch(reinterpret_cast<const void*>(address)); // NOLINT(performance-no-int-to-ptr)
#endif
}

} // namespace cv::flowfields

#include "video_stream.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/images/tiff/tiff_pages.hpp"

namespace flowfields::io {

bool canBeReadForwards(InputStream& input)
{
    if (isTiff(input.peek(8)))
        return false;
    // An MP4 is a row of boxes, each of which begins with its length and its kind.
    constexpr uint64_t kLongestPreamble = 1 << 20;
    for (uint64_t at = 0; input.peek(at + 8).size() == at + 8;)
    {
        const std::string kind(input.peek(at + 8).substr(at + 4));
        if (kind != "ftyp" && kind != "free" && kind != "wide" && kind != "skip" && kind != "uuid")
            return kind != "mdat";
        const uint64_t length = numberAt(input.peek(at + 8), at, 4, ByteOrder::Big);
        if (length < 8 || (at += length) > kLongestPreamble)
            return false;
    }
    return true;
}

} // namespace flowfields::io

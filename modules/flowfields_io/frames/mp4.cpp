#include "mp4.hpp"

#include <cmath>
#include <cstdint>
#include <string>

namespace tools {
namespace {

uint64_t readBigEndian(std::istream& file, int bytes)
{
    uint64_t value = 0;
    for (int i = 0; i < bytes; ++i)
        value = value << 8 | static_cast<uint8_t>(file.get());
    return value;
}

/// A file is a row of boxes, each with a size and a name, and some boxes are such rows. This moves into the
/// named box of the row that starts here and ends at `end`, and returns that box's end. It returns 0 if there
/// is none, or if a box overruns the row.
uint64_t enterBox(std::istream& file, uint64_t end, const std::string& wanted)
{
    std::streampos inside = 0;
    uint64_t found = 0;
    for (auto at = static_cast<uint64_t>(file.tellg()); at + 8 <= end;)
    {
        uint64_t size = readBigEndian(file.seekg(static_cast<std::streamoff>(at)), 4);
        std::string name(4, '\0');
        file.read(name.data(), 4);
        size = size == 0 ? end - at : size == 1 ? readBigEndian(file, 8) : size;
        if (!file || size < 8 || size > end - at)
            return 0;
        at += size;
        if (name == wanted)
        {
            inside = file.tellg();
            found = at;
        }
    }
    file.seekg(inside);
    return found;
}

} // namespace

double statedMp4Seconds(std::istream& file)
{
    const std::streamoff size = file.seekg(0, std::ios::end).tellg();
    if (size < 0 || enterBox(file, enterBox(file.seekg(0), size, "moov"), "mvhd") == 0)
        return INFINITY;
    // After the version come two dates, the ticks a second, and the duration.
    const int width = readBigEndian(file, 4) >> 24 == 1 ? 8 : 4;
    const uint64_t ticks = readBigEndian(file.ignore(2 * width), 4), duration = readBigEndian(file, width);
    return file && ticks > 0 ? static_cast<double>(duration) / static_cast<double>(ticks) : INFINITY;
}

} // namespace tools

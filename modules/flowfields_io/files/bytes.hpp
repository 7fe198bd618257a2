#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace flowfields::io {

enum class ByteOrder
{
    Little,
    Big
};

/// The unsigned number of `length` bytes at a place, or 0 if they lie beyond the end.
inline uint64_t numberAt(std::string_view bytes, uint64_t at, size_t length, ByteOrder order)
{
    uint64_t value = 0;
    for (size_t i = 0; i < length && at <= bytes.size() && length <= bytes.size() - at; ++i)
        value = value << 8 |
                static_cast<unsigned char>(bytes[at + (order == ByteOrder::Big ? i : length - 1 - i)]);
    return value;
}

inline std::string bytesOfNumber(uint64_t value, size_t length, ByteOrder order)
{
    std::string bytes(length, '\0');
    for (size_t i = 0; i < length; ++i, value >>= 8)
        bytes[order == ByteOrder::Big ? length - 1 - i : i] = static_cast<char>(value & 0xFF);
    return bytes;
}

inline bool startsWith(std::string_view bytes, std::string_view start)
{
    return bytes.substr(0, start.size()) == start;
}

inline bool endsWith(std::string_view bytes, std::string_view end)
{
    return bytes.size() >= end.size() && bytes.substr(bytes.size() - end.size()) == end;
}

} // namespace flowfields::io

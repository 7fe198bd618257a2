#pragma once

#include <filesystem>
#include <string>

namespace flowfields::io {

#if defined(__MINGW32__) && defined(__GLIBCXX__)
/// With MinGW's GCC 12.2, a path gives its name as UTF-8 but takes it as Latin-1.
/// So text becomes a Path before it is joined to another one, or passed to std::filesystem.
struct Path : std::filesystem::path
{
    Path() = default;
    Path(std::filesystem::path other) : path(std::move(other)) {}
    Path(const std::string& name) : path(std::filesystem::u8path(name)) {}
    Path(const char* name) : path(std::filesystem::u8path(name)) {}
};
#else
using Path = std::filesystem::path;
#endif

} // namespace flowfields::io

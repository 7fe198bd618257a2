// libtiff's handle on a C++ stream, with its messages kept from the user.
#pragma once

#include "flowfields_io/files/files.hpp"
#include "flowfields_io/images/georeference.hpp"

#include <tiffio.h>

#include <iostream>
#include <memory>
#include <optional>

namespace flowfields::io {

class TiffFile
{
public:
    /// `mode` is libtiff's. The stream must outlive this. Throws if it has no TIFF's header.
    TiffFile(std::iostream& stream, Path path, const char* mode = "rhc");
    TiffFile(const TiffFile&) = delete;
    TiffFile& operator=(const TiffFile&) = delete;
    ~TiffFile() { TIFFClose(handle); }

    TIFF* get() const { return handle; }

    /// Reads the tags that lie at this place in the file. Throws if they are damaged.
    void goTo(uint64_t directory) const;

    /// `Value` is the type that libtiff gives for the tag.
    template <typename Value>
    Value number(uint32_t tag, Value fallback = 0) const
    {
        TIFFGetFieldDefaulted(handle, tag, &fallback);
        return fallback;
    }

    /// Empty if the tag is absent.
    std::string text(uint32_t tag) const;

    Georeference georeference() const;
    void setGeoreference(const Georeference& georeference) const;
    /// The value that GDAL's tag declares.
    std::optional<double> noData() const;
    void setNoData(double value) const;

    /// The bytes of all strips of the page.
    uint64_t storedSize() const;
    /// Throws if they lie beyond the end.
    std::string bytesAt(uint64_t at, uint64_t count) const;
    uint64_t length() const { return fileLength; }

    [[noreturn]] void failAsDamaged() const
    {
        throwIfMemoryRanOut();
        throw FileError(path, "the TIFF file is truncated or damaged");
    }

    const Path path;

private:
    template <typename Value>
    std::vector<Value> list(uint32_t tag, TIFFDataType type) const;

    std::iostream& stream;
    uint64_t fileLength = 0;
    TIFF* handle = nullptr;
};

} // namespace flowfields::io

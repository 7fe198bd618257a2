// Most formats of flows also hold users' images and arrays.
#pragma once

#include "flowfields_io/files/files.hpp"

namespace flowfields::io {

enum class Evidence
{
    /// It is quick, and takes a flow that is cut short for a flow. An image of 16-bit or float RGB passes
    /// too.
    Header,
    Values
};

/// Whether the file exists, and is an image or an array that is no flow in the format of its extension.
bool isOtherThanFlow(const Path& file, Evidence evidence);

} // namespace flowfields::io

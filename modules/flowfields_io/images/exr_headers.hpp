#pragma once

#include <ImfHeader.h>

#include <vector>

namespace flowfields::io {

struct ExrHeaders
{
    std::vector<Imf::Header> parts;
};

} // namespace flowfields::io

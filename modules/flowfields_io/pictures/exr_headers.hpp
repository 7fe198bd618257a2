#pragma once

#include <ImfHeader.h>

#include <vector>

namespace tools {

struct ExrHeaders
{
    std::vector<Imf::Header> parts;
};

} // namespace tools

#include "fingerprint.hpp"

#include <opencv2/core.hpp>

#include <algorithm>
#include <fstream>

namespace tools {

std::string fingerprint(const Path& path, const std::string& prefix)
{
    constexpr std::streamoff kBlocks = 16, kBlockSize = 1024;
    std::ifstream file(path.c_str(), std::ios::binary | std::ios::ate);
    const std::streamoff size = file.tellg();
    std::string sample = prefix + std::to_string(size),
                block(std::clamp<std::streamoff>(size, 0, kBlockSize), '\0');
    const auto length = static_cast<std::streamoff>(block.size());
    for (std::streamoff i = 0;
         i < kBlocks && file.seekg((size - length) * i / (kBlocks - 1)).read(block.data(), length); ++i)
        sample += block;
    return hashOf(sample);
}

std::string hashOf(std::string_view bytes)
{
    uint64_t hash = 0xCBF29CE484222325ULL;
    for (const unsigned char byte : bytes)
        hash = (hash ^ byte) * 0x100000001B3ULL;
    return cv::format("%016llx", static_cast<unsigned long long>(hash));
}

} // namespace tools

#include "fingerprint.hpp"

#include <opencv2/core.hpp>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <fstream>

namespace flowfields::io {
namespace {

std::string digitsOf(uint64_t hash)
{
    return cv::format("%016llx", static_cast<unsigned long long>(hash));
}

} // namespace

std::string fingerprint(const Path& path, const std::string& prefix)
{
    XXH3_state_t state;
    XXH3_64bits_reset(&state);
    XXH3_64bits_update(&state, prefix.data(), prefix.size());
    char block[1 << 16];
    // A file that cannot be read is named when its frame is needed.
    for (const Path& part : {path, Path(path.string() + ".msk")})
        for (std::ifstream file(part.c_str(), std::ios::binary); file.read(block, sizeof block).gcount() > 0;)
            XXH3_64bits_update(&state, block, file.gcount());
    return digitsOf(XXH3_64bits_digest(&state));
}

std::string fingerprintOfBytes(std::string_view bytes)
{
    return digitsOf(XXH3_64bits(bytes.data(), bytes.size()));
}

std::string sampledFingerprint(const Path& path, const std::string& prefix)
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
    return digitsOf(hash);
}

} // namespace flowfields::io

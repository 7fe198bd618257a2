#include "pixel_store.hpp"

#include <memory>

namespace flowfields::io {

PixelStore::Kept PixelStore::keep(const cv::Mat& pixels)
{
    constexpr std::streamsize kMostInMemory = 200'000'000;
    const auto size = static_cast<std::streamsize>(pixels.total() * pixels.elemSize());
    if (inMemory > kMostInMemory && size > 0)
        return keepInFile(pixels.isContinuous() ? pixels : pixels.clone(), size);
    inMemory += size;
    const std::shared_ptr<void> room(nullptr, [this, size](void*) { inMemory -= size; });
    return [pixels, room] { return pixels; };
}

PixelStore::Kept PixelStore::keepInFile(const cv::Mat& pixels, std::streamsize size)
{
    if (!file)
        stream.open(file.emplace(path).temporaryPath().c_str(),
                    std::ios::in | std::ios::out | std::ios::binary);
    const auto gap = gaps.extract(size);
    const std::streamoff start =
        gap ? gap.mapped() : static_cast<std::streamoff>(stream.seekp(0, std::ios::end).tellp());
    if (!stream.seekp(start).write(pixels.ptr<char>(), size))
        failToWrite(path);
    const std::shared_ptr<void> room(nullptr, [this, size, start](void*) { gaps.emplace(size, start); });
    return [this, room, start, size, shape = pixels.size(), type = pixels.type()] {
        cv::Mat values(shape, type);
        if (!stream.seekg(start).read(values.ptr<char>(), size))
            failToWrite(path);
        return values;
    };
}

} // namespace flowfields::io

#include "stored_image.hpp"

#include <png.h>

#include <cerrno>
#include <vector>

namespace flowfields::io {
namespace {

class PngDecoder
{
public:
    explicit PngDecoder(std::string_view bytes) : unread(bytes)
    {
        png = png_create_read_struct(
            PNG_LIBPNG_VER_STRING, nullptr, [](png_structp own, png_const_charp) { png_longjmp(own, 1); },
            [](png_structp, png_const_charp) {});
        if (!(info = png_create_info_struct(png)))
        {
            png_destroy_read_struct(&png, nullptr, nullptr);
            throw std::bad_alloc();
        }
        png_set_read_fn(png, &unread, [](png_structp own, png_bytep data, size_t count) {
            auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(own));
            if (rest.copy(reinterpret_cast<char*>(data), count) < count)
                png_error(own, "truncated");
            rest.remove_prefix(count);
        });
    }
    PngDecoder(const PngDecoder&) = delete;
    PngDecoder& operator=(const PngDecoder&) = delete;
    ~PngDecoder() { png_destroy_read_struct(&png, &info, nullptr); }

    /// False if libpng fails. It jumps back here, so no object of this function may need a destructor.
    bool decode(StoredImage& image)
    {
        if (setjmp(png_jmpbuf(png)))
            return false;
        png_read_info(png, info);
        chooseLayout();
        image.pixels.create(
            static_cast<int>(png_get_image_height(png, info)),
            static_cast<int>(png_get_image_width(png, info)),
            CV_MAKETYPE(png_get_bit_depth(png, info) == 16 ? CV_16U : CV_8U, png_get_channels(png, info)));
        for (int y = 0; y < image.pixels.rows; ++y)
            rows.push_back(image.pixels.ptr(y));
        png_read_image(png, rows.data());
        png_read_end(png, info);
        png_uint_32 length = 0;
        if (png_bytep exif = nullptr; png_get_eXIf_1(png, info, &length, &exif))
            image.exif.assign(exif, exif + length);
        return true;
    }

private:
    void chooseLayout()
    {
        const int kind = png_get_color_type(png, info);
        if (kind == PNG_COLOR_TYPE_GRAY)
            png_set_expand_gray_1_2_4_to_8(png);
        else
            png_set_expand(png);
        if (kind == PNG_COLOR_TYPE_GRAY_ALPHA)
            png_set_gray_to_rgb(png);
        png_set_bgr(png);
        // The file has the high byte first.
        png_set_swap(png);
        png_set_interlace_handling(png);
        png_read_update_info(png, info);
    }

    std::string_view unread;
    png_structp png;
    png_infop info;
    std::vector<png_bytep> rows;
};

} // namespace

StoredImage decodePng(std::string_view bytes, const Path& path)
{
    errno = 0;
    StoredImage image;
    if (PngDecoder(bytes).decode(image))
        return image;
    throwIfMemoryRanOut();
    throw FileError(path, bytes.rfind("IEND") == std::string_view::npos ? "the PNG file is truncated"
                                                                        : "the PNG file is damaged");
}

} // namespace flowfields::io

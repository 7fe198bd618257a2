#include "stored_image.hpp"

#include <opencv2/imgproc.hpp>

#include <csetjmp>
#include <cstdio>

#include <jpeglib.h>

#include <jerror.h>

namespace flowfields::io {
namespace {

class JpegDecoder
{
public:
    JpegDecoder()
    {
        jpeg.err = jpeg_std_error(&errors);
        jpeg.client_data = this;
        errors.error_exit = giveUp;
        // libjpeg would go on after these warnings, and the rest of the image would be wrong.
        errors.emit_message = [](j_common_ptr own, int) {
            for (const int damage : {
                     JWRN_JPEG_EOF, JWRN_HIT_MARKER, JWRN_HUFF_BAD_CODE, JWRN_MUST_RESYNC
#if defined(D_ARITH_CODING_SUPPORTED) || JPEG_LIB_VERSION >= 70
                         ,
                         JWRN_ARITH_BAD_CODE
#endif
                 })
                if (own->err->msg_code == damage)
                    giveUp(own);
        };
    }
    JpegDecoder(const JpegDecoder&) = delete;
    JpegDecoder& operator=(const JpegDecoder&) = delete;
    ~JpegDecoder()
    {
        jpeg_destroy_decompress(&jpeg);
    }

    /// Gives grey, RGB or inverted CMYK, or false. libjpeg jumps back here, so no object of this function may
    /// need a destructor.
    bool decode(std::string_view bytes, StoredImage& image)
    {
        if (setjmp(start))
            return false;
        jpeg_create_decompress(&jpeg);
        jpeg_mem_src(&jpeg, reinterpret_cast<const uchar*>(bytes.data()),
                     static_cast<unsigned long>(bytes.size()));
        jpeg_save_markers(&jpeg, JPEG_APP0 + 1, 0xFFFF);
        jpeg_read_header(&jpeg, TRUE);
        constexpr std::string_view kExif("Exif\0\0", 6);
        for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker && image.exif.empty();
             marker = marker->next)
            if (const std::string_view data(reinterpret_cast<char*>(marker->data), marker->data_length);
                data.substr(0, kExif.size()) == kExif)
                image.exif = data.substr(kExif.size());
        jpeg_start_decompress(&jpeg);
        image.pixels.create(static_cast<int>(jpeg.output_height), static_cast<int>(jpeg.output_width),
                            CV_8UC(jpeg.output_components));
        while (jpeg.output_scanline < jpeg.output_height)
        {
            JSAMPROW row = image.pixels.ptr(static_cast<int>(jpeg.output_scanline));
            jpeg_read_scanlines(&jpeg, &row, 1);
        }
        jpeg_finish_decompress(&jpeg);
        return true;
    }

    /// libjpeg's code of why it has failed.
    int failure() const
    {
        return errors.msg_code;
    }

private:
    static void giveUp(j_common_ptr own)
    {
        std::longjmp(static_cast<JpegDecoder*>(own->client_data)->start, 1);
    }

    jpeg_decompress_struct jpeg = {};
    jpeg_error_mgr errors = {};
    std::jmp_buf start = {};
};

} // namespace

StoredImage decodeJpeg(std::string_view bytes, const Path& path)
{
    StoredImage image;
    if (JpegDecoder decoder; !decoder.decode(bytes, image))
    {
        if (decoder.failure() == JERR_OUT_OF_MEMORY)
            throw std::bad_alloc();
        if (decoder.failure() == JERR_SOF_UNSUPPORTED || decoder.failure() == JERR_BAD_PRECISION)
            throw FileError(
                path, "the JPEG file is lossless or has more than 8 bits, which this libjpeg cannot read");
        throw FileError(path, decoder.failure() == JWRN_JPEG_EOF ? "the JPEG file is truncated"
                                                                 : "the JPEG file is damaged");
    }
    cv::Mat& pixels = image.pixels;
    if (pixels.channels() == 4)
    {
        std::vector<cv::Mat> inks;
        cv::split(pixels, inks);
        cv::merge(std::vector<cv::Mat>{inks[2].mul(inks[3], 1. / 255), inks[1].mul(inks[3], 1. / 255),
                                       inks[0].mul(inks[3], 1. / 255)},
                  pixels);
    }
    else if (pixels.channels() == 3)
        cv::cvtColor(pixels, pixels, cv::COLOR_RGB2BGR);
    else if (pixels.channels() != 1)
        throw FileError(path, "the JPEG file is neither grey nor in colour");
    return image;
}

} // namespace flowfields::io

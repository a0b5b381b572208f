/* PNG through libpng. Values are taken as stored: camera.gamma says what they mean. */
#include <png.h>
#include <string.h>

#include "base/memory.h"
#include "format/picture/codecs.h"

typedef struct {
    const Bytes *file;
    size_t offset;
    uint8_t *rows;
    char message[120];
} Stream;

static void on_error(png_structp png, png_const_charp message)
{
    Stream *stream = png_get_error_ptr(png);
    string_copy(stream->message, sizeof stream->message, message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png; /* warnings concern profiles and notes, never pixels */
    (void)message;
}

static void give_bytes(png_structp png, png_bytep bytes, size_t size)
{
    Stream *stream = png_get_io_ptr(png);
    if (size > stream->file->size - stream->offset)
        png_error(png, "it ends early");
    memcpy(bytes, stream->file->data + stream->offset, size);
    stream->offset += size;
}

static void store_row(const uint8_t *row, int channels, int planes, Image *image, int y)
{
    if (channels == 1 && !image->deep) {
        for (int plane = 0; plane < planes; plane++)
            memcpy(image_row(&image[plane], y), row, (size_t)image->width);
        return;
    }
    for (int x = 0; x < image->width; x++) {
        uint32_t sample[4] = {0};
        for (int i = 0; i < channels; i++, row += image->deep ? 2 : 1)
            sample[i] = image->deep ? (uint32_t)(row[0] << 8 | row[1]) : row[0] * 257U;
        for (int plane = 0; plane < planes; plane++) {
            uint32_t value =
                channels < 3 ? sample[0]
                             : codec_plane_value(planes, plane, sample[0], sample[1], sample[2]);
            if (channels % 2 == 0)
                value = codec_on_white(value, sample[channels - 1], 65535);
            codec_store_deep(&image[plane], (size_t)y * (size_t)image->width + (size_t)x, value);
        }
    }
}

static void read_rows(png_structp png, png_infop info, Stream *stream, int planes, Image *image)
{
    png_set_expand(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    /* An interlaced picture fills each row in several passes, so all rows must be kept. */
    size_t row_size = png_get_rowbytes(png, info), stride = passes > 1 ? row_size : 0;
    stream->rows = calloc(passes > 1 ? (size_t)image->height : 1, row_size);
    if (!stream->rows)
        png_error(png, "out of memory");
    for (int pass = 1; pass <= passes; pass++) {
        for (int y = 0; y < image->height; y++) {
            png_read_row(png, stream->rows + y * stride, NULL);
            if (pass == passes)
                store_row(stream->rows + y * stride, png_get_channels(png, info), planes, image, y);
        }
    }
    png_read_end(png, NULL);
}

static bool read_picture(png_structp png, png_infop info, Stream *stream, int planes, Image *image,
                         Error *error)
{
    if (setjmp(png_jmpbuf(png)))
        return FAIL_DAMAGED(error, "PNG", stream->message);
    png_set_read_fn(png, stream, give_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours gives a clearer message */
    png_read_info(png, info);
    *image = (Image){.width = (int)png_get_image_width(png, info),
                     .height = (int)png_get_image_height(png, info)};
    if (!planes)
        return image_check_size(image->width, image->height, error);
    if (!codec_create_planes(image, planes, png_get_bit_depth(png, info) == 16, error))
        return false;
    read_rows(png, info, stream, planes, image);
    return true;
}

bool codec_png_decode(const Bytes *file, int planes, Image *image, Error *error)
{
    Stream stream = {.file = file};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &stream, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    bool ok = info ? read_picture(png, info, &stream, planes, image, error)
                   : FAIL(error, "Close other programs.", "cannot read a PNG: out of memory");
    png_destroy_read_struct(&png, &info, NULL);
    free(stream.rows);
    return ok;
}

static bool encode(const void *pixels, int width, int height, png_uint_32 format, Bytes *file,
                   Error *error)
{
    png_image header = {.version = PNG_IMAGE_VERSION,
                        .width = (png_uint_32)width,
                        .height = (png_uint_32)height,
                        .format = format};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
    text_clear(file);
    if (!png_image_write_to_memory(&header, text_reserve(file, size), &size, 0, pixels, 0, NULL))
        return FAIL(error, "Use a smaller picture.", "cannot make a PNG: %s", header.message);
    text_commit(file, size);
    return true;
}

bool picture_encode_png(const Image *image, Bytes *file, Error *error)
{
    if (image->deep)
        return encode(image->deep, image->width, image->height, PNG_FORMAT_LINEAR_Y, file, error);
    return encode(image->pixels, image->width, image->height, PNG_FORMAT_GRAY, file, error);
}

bool picture_encode_rgb_png(const uint8_t *rgb, int width, int height, Bytes *file, Error *error)
{
    return encode(rgb, width, height, PNG_FORMAT_RGB, file, error);
}

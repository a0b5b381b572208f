/* Windows and OS/2 bitmaps: paletted (plain or run-length coded), and 16, 24 or 32 bits a pixel. */
#include <stdlib.h>
#include <string.h>

#include "format/picture/codecs.h"

enum { FILE_HEADER_SIZE = 14, OS2_HEADER_SIZE = 12, WINDOWS_HEADER_SIZE = 40 };
enum { PLAIN = 0, RUNS_8 = 1, RUNS_4 = 2, BIT_FIELDS = 3, ALPHA_BIT_FIELDS = 6 };

typedef struct {
    const Bytes *file;
    long width, height;
    bool top_down;
    uint32_t bits, coding;
    uint32_t masks[4]; /* red, green, blue, alpha */
    uint32_t palette[256];
    int planes, plane; /* how many are wanted, and the one that is being read */
    size_t raster;
} Bitmap;

/* Little-endian; bytes past the end read as zeros. */
static uint32_t number_at(const Bytes *file, size_t offset, size_t size)
{
    uint32_t number = 0;
    for (size_t i = 0; i < size && offset + i < file->size; i++)
        number |= (uint32_t)(uint8_t)file->data[offset + i] << 8 * i;
    return number;
}

static void read_colours(Bitmap *bitmap, size_t header_size)
{
    static const uint32_t masks_16[] = {0x7C00, 0x3E0, 0x1F, 0},
                          masks_24[] = {0xFF0000, 0xFF00, 0xFF, 0};
    memcpy(bitmap->masks, bitmap->bits == 16 ? masks_16 : masks_24, sizeof bitmap->masks);
    if (bitmap->coding >= BIT_FIELDS) {
        size_t count = header_size >= 56 || bitmap->coding == ALPHA_BIT_FIELDS ? 4 : 3;
        for (size_t i = 0; i < count; i++)
            bitmap->masks[i] = number_at(bitmap->file, 54 + 4 * i, 4);
    }
    size_t offset = FILE_HEADER_SIZE + header_size;
    for (size_t i = 0; i < 256 && offset + 3 <= bitmap->raster; i++) {
        bitmap->palette[i] = number_at(bitmap->file, offset, 3);
        offset += header_size == OS2_HEADER_SIZE ? 3 : 4;
    }
}

static bool is_supported(const Bitmap *bitmap)
{
    uint32_t bits = bitmap->bits;
    if (bitmap->coding == RUNS_8 || bitmap->coding == RUNS_4)
        return bits == (bitmap->coding == RUNS_8 ? 8 : 4);
    if (bitmap->coding == BIT_FIELDS || bitmap->coding == ALPHA_BIT_FIELDS)
        return bits == 16 || bits == 32;
    return bitmap->coding == PLAIN && bits && bits <= 32 && (bits == 24 || !(bits & (bits - 1)));
}

static bool read_header(const Bytes *file, Bitmap *bitmap, Error *error)
{
    size_t header_size = number_at(file, FILE_HEADER_SIZE, 4);
    bool os2 = header_size == OS2_HEADER_SIZE;
    long height = os2 ? (long)number_at(file, 20, 2) : (long)(int32_t)number_at(file, 22, 4);
    *bitmap = (Bitmap){.file = file,
                       .width = (int32_t)number_at(file, 18, os2 ? 2 : 4),
                       .height = labs(height),
                       .top_down = height < 0,
                       .bits = number_at(file, os2 ? 24 : 28, 2),
                       .coding = os2 ? PLAIN : number_at(file, 30, 4),
                       .raster = number_at(file, 10, 4)};
    if ((!os2 && header_size < WINDOWS_HEADER_SIZE) ||
        bitmap->raster < FILE_HEADER_SIZE + header_size || bitmap->raster > file->size)
        return FAIL_DAMAGED(error, "BMP", "its header is not whole");
    if (!is_supported(bitmap))
        return FAIL(error, "Save it as PNG, or as a 24-bit BMP.",
                    "panto does not read a BMP of %u bits with compression %u", bitmap->bits,
                    bitmap->coding);
    read_colours(bitmap, header_size);
    return image_check_size(bitmap->width, bitmap->height, error);
}

static uint8_t *row_of(const Bitmap *bitmap, const Image *image, int stored_row)
{
    return image_row(image, bitmap->top_down ? stored_row : image->height - 1 - stored_row);
}

static uint32_t channel(uint32_t pixel, uint32_t mask)
{
    return mask ? (uint32_t)(((uint64_t)(pixel & mask) * 255 + mask / 2) / mask) : 255;
}

static uint8_t palette_value(const Bitmap *bitmap, uint32_t index)
{
    uint32_t rgb = bitmap->palette[index];
    return (uint8_t)codec_plane_value(bitmap->planes, bitmap->plane, rgb >> 16, rgb >> 8 & 255,
                                      rgb & 255);
}

static uint32_t pixel_at(const Bitmap *bitmap, size_t row_offset, size_t x)
{
    size_t bit = x * bitmap->bits;
    uint32_t pixel = number_at(bitmap->file, row_offset + bit / 8, (bitmap->bits + 7) / 8);
    return bitmap->bits > 8 ? pixel
                            : pixel >> (8 - bitmap->bits - bit % 8) & ((1U << bitmap->bits) - 1);
}

static uint8_t value_at(const Bitmap *bitmap, size_t row_offset, size_t x)
{
    uint32_t pixel = pixel_at(bitmap, row_offset, x);
    if (bitmap->bits <= 8)
        return palette_value(bitmap, pixel);
    const uint32_t *masks = bitmap->masks;
    uint32_t value = codec_plane_value(bitmap->planes, bitmap->plane, channel(pixel, masks[0]),
                                       channel(pixel, masks[1]), channel(pixel, masks[2]));
    return (uint8_t)codec_on_white(value, channel(pixel, masks[3]), 255);
}

/* Some programs declare an alpha channel and leave it all zeros. They mean an opaque picture. */
static bool uses_alpha(const Bitmap *bitmap, size_t stride)
{
    for (long y = 0; bitmap->masks[3] && y < bitmap->height; y++)
        for (long x = 0; x < bitmap->width; x++)
            if (pixel_at(bitmap, bitmap->raster + y * stride, (size_t)x) & bitmap->masks[3])
                return true;
    return false;
}

static void read_rows(const Bitmap *bitmap, size_t stride, Image *image)
{
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            row_of(bitmap, image, y)[x] = value_at(bitmap, bitmap->raster + y * stride, (size_t)x);
}

/* Pairs of a count and a colour; a count of 0 escapes to a command or to literal pixels. */
static bool read_runs(const Bitmap *bitmap, Image *image)
{
    enum { END_OF_ROW, END_OF_PICTURE, SKIP };
    const Bytes *file = bitmap->file;
    long x = 0, y = 0;
    memset(image->pixels, palette_value(bitmap, 0), (size_t)image->width * (size_t)image->height);
    for (size_t at = bitmap->raster; at + 2 <= file->size && y < image->height;) {
        uint32_t count = number_at(file, at, 1), code = number_at(file, at + 1, 1);
        at += 2;
        if (count || code > SKIP) {
            for (uint32_t i = 0; i < (count ? count : code) && x < image->width; i++)
                row_of(bitmap, image, (int)y)[x++] =
                    count ? value_at(bitmap, at - 1, i % (8 / bitmap->bits))
                          : value_at(bitmap, at, i);
            at += count ? 0 : (code * bitmap->bits + 15) / 16 * 2;
        } else if (code == END_OF_PICTURE) {
            return true;
        } else if (code == SKIP) {
            x += number_at(file, at++, 1);
            y += number_at(file, at++, 1);
        } else {
            x = 0;
            y++;
        }
    }
    return y >= image->height;
}

bool codec_bmp_decode(const Bytes *file, int planes, Image *image, Error *error)
{
    Bitmap bitmap;
    if (!read_header(file, &bitmap, error))
        return false;
    *image = (Image){.width = (int)bitmap.width, .height = (int)bitmap.height};
    if (!planes)
        return true;
    bool has_runs = bitmap.coding == RUNS_8 || bitmap.coding == RUNS_4;
    size_t stride = ((size_t)bitmap.width * bitmap.bits + 31) / 32 * 4;
    if (!has_runs && stride * (size_t)bitmap.height > file->size - bitmap.raster)
        return FAIL_DAMAGED(error, "BMP", "it ends early");
    if (!codec_create_planes(image, planes, false, error))
        return false;
    if (!uses_alpha(&bitmap, stride))
        bitmap.masks[3] = 0;
    for (bitmap.planes = planes; bitmap.plane < planes; bitmap.plane++) {
        if (!has_runs)
            read_rows(&bitmap, stride, &image[bitmap.plane]);
        else if (!read_runs(&bitmap, &image[bitmap.plane]))
            return FAIL_DAMAGED(error, "BMP", "it ends early");
    }
    return true;
}

/* The decoders behind format/picture/picture.h. Each fills `planes` images: 1 for grey, or
 * PICTURE_COLOURS. With 0 it fills in the first one's size alone. On failure the caller frees. */
#pragma once

#include "format/picture/picture.h"

bool codec_jpeg_decode(const Bytes *file, int planes, Image *image, Error *error);
bool codec_png_decode(const Bytes *file, int planes, Image *image, Error *error);
bool codec_bmp_decode(const Bytes *file, int planes, Image *image, Error *error);
bool codec_pnm_decode(const Bytes *file, int planes, Image *image, Error *error);
bool codec_jpeg_is_grey(const Bytes *file);

/* Gives each plane pixels, at the size that the first one holds. */
bool codec_create_planes(Image *image, int planes, bool deep, Error *error);

#define FAIL_DAMAGED(error, kind, why)                                                             \
    FAIL(error, "Copy or photograph it again.", "the %s file is damaged or cut short (%s)", kind,  \
         why)

/* JPEG's weights, so that a picture reads the same in every format. Up to 16 bits a channel. */
static inline uint32_t codec_luma(uint32_t red, uint32_t green, uint32_t blue)
{
    return (19595 * red + 38470 * green + 7471 * blue + 32768) >> 16;
}

static inline uint32_t codec_plane_value(int planes, int plane, uint32_t red, uint32_t green,
                                         uint32_t blue)
{
    if (planes == 1)
        return codec_luma(red, green, blue);
    return plane == PICTURE_RED ? red : plane == PICTURE_GREEN ? green : blue;
}

static inline uint32_t codec_on_white(uint32_t value, uint32_t alpha, uint32_t white)
{
    return (value * alpha + white * (white - alpha) + white / 2) / white;
}

static inline void codec_store_deep(Image *image, size_t index, uint32_t value)
{
    if (image->deep)
        image->deep[index] = (uint16_t)value;
    image->pixels[index] = (uint8_t)((value + 128) / 257);
}

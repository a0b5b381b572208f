/* Netpbm's PBM, PGM and PPM, plain (P1 to P3) and raw (P4 to P6). */
#include <string.h>

#include "format/picture/codecs.h"

typedef struct {
    const uint8_t *at, *end;
    bool plain, bitmap;
    int channels;
    uint32_t white;
} Reader;

static void skip_blanks(Reader *reader)
{
    for (bool comment = false; reader->at < reader->end; reader->at++) {
        uint8_t letter = *reader->at;
        comment = letter == '#' || (comment && letter != '\n' && letter != '\r');
        if (!comment && letter != ' ' && (letter < '\t' || letter > '\r'))
            return;
    }
}

static bool read_decimal(Reader *reader, int most_digits, uint32_t *number)
{
    skip_blanks(reader);
    int digits = 0;
    *number = 0;
    for (; digits < most_digits && reader->at < reader->end && *reader->at - (unsigned)'0' < 10;
         digits++)
        *number = *number * 10 + (*reader->at++ - '0');
    return digits > 0;
}

/* The raw raster's size has been checked. */
static bool read_sample(Reader *reader, int x, int width, uint32_t *sample)
{
    if (reader->plain) {
        if (!read_decimal(reader, reader->bitmap ? 1 : 9, sample))
            return false;
    } else if (reader->bitmap) {
        *sample = *reader->at >> (7 - x % 8) & 1;
        reader->at += x % 8 == 7 || x == width - 1;
    } else {
        *sample = *reader->at++;
        if (reader->white > 255)
            *sample = *sample << 8 | *reader->at++;
    }
    if (*sample > reader->white)
        return false;
    *sample = reader->bitmap ? (*sample ? 0 : 65535) /* in a bitmap, 1 is black */
                             : (*sample * 65535 + reader->white / 2) / reader->white;
    return true;
}

static bool read_raster(Reader *reader, int planes, Image *image)
{
    size_t index = 0;
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            uint32_t rgb[3] = {0};
            for (int i = 0; i < reader->channels; i++)
                if (!read_sample(reader, x, image->width, &rgb[i]))
                    return false;
            for (int plane = 0; plane < planes; plane++)
                codec_store_deep(&image[plane], index,
                                 reader->channels == 1
                                     ? rgb[0]
                                     : codec_plane_value(planes, plane, rgb[0], rgb[1], rgb[2]));
            index++;
        }
    }
    return true;
}

static size_t least_row_size(const Reader *reader, size_t width)
{
    if (reader->bitmap && !reader->plain)
        return (width + 7) / 8;
    return width * (size_t)reader->channels * (!reader->plain && reader->white > 255 ? 2 : 1);
}

bool codec_pnm_decode(const Bytes *file, int planes, Image *image, Error *error)
{
    const uint8_t *bytes = (const uint8_t *)file->data;
    int kind = bytes[1] - '1';
    Reader reader = {bytes + 2,     bytes + file->size,    kind < 3,
                     kind % 3 == 0, kind % 3 == 2 ? 3 : 1, 1};
    uint32_t width = 0, height = 0;
    if (!read_decimal(&reader, 9, &width) || !read_decimal(&reader, 9, &height) ||
        (!reader.bitmap && !read_decimal(&reader, 9, &reader.white)) || !reader.white ||
        reader.white > 65535 || reader.at == reader.end)
        return FAIL_DAMAGED(error, "PNM", "its header is not whole");
    if (!image_check_size(width, height, error))
        return false;
    *image = (Image){.width = (int)width, .height = (int)height};
    if (!planes)
        return true;
    /* One blank ends the header; it is CRLF only if the raster is then exactly the right size. */
    size_t left = (size_t)(reader.end - reader.at) - 1;
    size_t wanted = least_row_size(&reader, width) * height;
    if (left < wanted)
        return FAIL_DAMAGED(error, "PNM", "it ends early");
    reader.at += left == wanted + 1 && !memcmp(reader.at, "\r\n", 2) ? 2 : 1;
    if (!codec_create_planes(image, planes, reader.white > 255, error))
        return false;
    return read_raster(&reader, planes, image) ||
           FAIL_DAMAGED(error, "PNM", "a pixel is missing or out of range");
}

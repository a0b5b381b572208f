/* Any bytes, after a format's mark, as a picture. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "format/picture/picture.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline int fuzz_picture(const char *mark, const uint8_t *data, size_t size)
{
    Bytes file = {0};
    Image image = {0};
    int width = 0, height = 0;
    text_add(&file, mark);
    text_add_bytes(&file, data, size);
    /* Large pictures run the same code, only slowly. */
    if (picture_size(&file, &width, &height, &(Error){0}) && width * height < 1000000 &&
        picture_decode(&file, &image, &(Error){0}) &&
        (image.width != width || image.height != height))
        abort();
    Image planes[PICTURE_COLOURS] = {{0}};
    if (image.pixels && !picture_decode_colour(&file, planes, &(Error){0}))
        abort();
    for (int i = 0; i < PICTURE_COLOURS; i++)
        image_free(&planes[i]);
    image_free(&image);
    text_free(&file);
    return 0;
}

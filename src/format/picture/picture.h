/* Picture files, recognised by content: JPEG, PNG, BMP and PNM. Each is read as stored, because a
 * calibration is in sensor pixels; format/picture/exif.h turns one upright. Grey is JPEG's luma,
 * and transparency lies on white. A damaged or truncated file is refused. */
#pragma once

#include "base/image.h"
#include "base/text.h"

enum { PICTURE_RED, PICTURE_GREEN, PICTURE_BLUE, PICTURE_COLOURS };

/* As grey. Safe to call from several threads at once. */
bool picture_decode(const Bytes *file, Image *image, Error *error);
/* A grey file gives three equal planes. Free each with image_free(). */
bool picture_decode_colour(const Bytes *file, Image planes[PICTURE_COLOURS], Error *error);
/* Its header says that it holds no colour, so there is no need to decode three planes. */
bool picture_is_grey(const Bytes *file);
/* A failure's cause names the file. */
bool picture_read(const char *path, Image *image, Error *error);
/* From the header alone. */
bool picture_size(const Bytes *file, int *width, int *height, Error *error);

/* Grey; 16-bit when image->deep is set. Each replaces the contents of `file`. */
bool picture_encode_png(const Image *image, Bytes *file, Error *error);
bool picture_encode_rgb_png(const uint8_t *rgb, int width, int height, Bytes *file, Error *error);
bool picture_encode_jpeg(const Image *image, int quality, Bytes *file, Error *error);

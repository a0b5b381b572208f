#include "format/picture/picture.h"

#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "format/picture/codecs.h"

static bool has(const Bytes *file, size_t offset, const char *mark)
{
    return file->size >= offset + strlen(mark) && !memcmp(file->data + offset, mark, strlen(mark));
}

static bool refuse_other_kind(const Bytes *file, Error *error)
{
    if (!file->size)
        return FAIL(error, "Copy or photograph it again.", "the file is empty");
    if (has(file, 0, "II*") || (has(file, 0, "MM") && has(file, 3, "*")) || has(file, 0, "IIR") ||
        has(file, 0, "IIU") || has(file, 0, "FUJIFILM") || has(file, 4, "ftypcrx"))
        return FAIL(error, "Set the camera's image quality to JPEG, or export it as JPEG or PNG.",
                    "this is a RAW or TIFF picture, which panto does not read");
    if (has(file, 4, "ftyphe") || has(file, 4, "ftypmif1") || has(file, 4, "ftypavif"))
        return FAIL(error,
                    "Set the camera to JPEG (\"Most Compatible\" on an iPhone), or export it as "
                    "JPEG or PNG.",
                    "this is a HEIC or AVIF picture, which panto does not read");
    return FAIL(error, "Save it as JPEG, PNG, BMP or PNM.", "this is no picture that panto reads");
}

bool codec_create_planes(Image *image, int planes, bool deep, Error *error)
{
    int width = image->width, height = image->height;
    for (int plane = 0; plane < planes; plane++)
        if (!image_create(&image[plane], width, height, error) ||
            (deep && !image_add_depth(&image[plane], error)))
            return false;
    return true;
}

static bool decode(const Bytes *file, int planes, Image *image, Error *error)
{
    bool ok = false;
    int images = planes ? planes : 1;
    memset(image, 0, (size_t)images * sizeof *image);
    if (has(file, 0, "\xFF\xD8\xFF"))
        ok = codec_jpeg_decode(file, planes, image, error);
    else if (has(file, 0, "\x89PNG"))
        ok = codec_png_decode(file, planes, image, error);
    else if (has(file, 0, "BM"))
        ok = codec_bmp_decode(file, planes, image, error);
    else if (file->size > 2 && file->data[0] == 'P' && file->data[1] >= '1' && file->data[1] <= '6')
        ok = codec_pnm_decode(file, planes, image, error);
    else
        ok = refuse_other_kind(file, error);
    for (int i = 0; !ok && i < images; i++)
        image_free(&image[i]);
    return ok;
}

bool picture_decode(const Bytes *file, Image *image, Error *error)
{
    return decode(file, 1, image, error);
}

bool picture_decode_colour(const Bytes *file, Image planes[PICTURE_COLOURS], Error *error)
{
    return decode(file, PICTURE_COLOURS, planes, error);
}

bool picture_is_grey(const Bytes *file)
{
    enum { PNG_COLOUR_TYPE_AT = 25, PNG_HAS_COLOUR = 2 };
    if (has(file, 0, "\xFF\xD8\xFF"))
        return codec_jpeg_is_grey(file);
    if (has(file, 0, "\x89PNG"))
        return file->size > PNG_COLOUR_TYPE_AT &&
               !(file->data[PNG_COLOUR_TYPE_AT] & PNG_HAS_COLOUR);
    return has(file, 0, "P1") || has(file, 0, "P2") || has(file, 0, "P4") || has(file, 0, "P5");
}

bool picture_size(const Bytes *file, int *width, int *height, Error *error)
{
    Image header;
    bool ok = decode(file, 0, &header, error);
    *width = header.width;
    *height = header.height;
    return ok;
}

bool picture_read(const char *path, Image *image, Error *error)
{
    Bytes file = {0};
    *image = (Image){0};
    if (!file_read(path, LIMIT_PICTURE_BYTES, &file, error))
        return false;
    bool ok = picture_decode(&file, image, error);
    if (!ok)
        error_prefix(error, "%s", path);
    text_free(&file);
    return ok;
}

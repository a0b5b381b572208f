/* JPEG through libjpeg-turbo. For grey, only the luminance is decoded. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

#include <jerror.h>

#include "base/vectorised.h"
#include "format/picture/codecs.h"

/* Cameras and editors write about ten; thousands would keep the decoder busy for hours. */
enum { MOST_PROGRESSIVE_SCANS = 100 };
/* The decoder reads up to 8 bytes ahead, and real data may end in one zero. */
enum { READ_AHEAD_BYTES = 9 };
/* Real data does not end in this many equal bytes by chance. */
enum { LEAST_FILLER_BYTES = 8 };

typedef struct {
    struct jpeg_error_mgr library; /* first, since libjpeg hands back its address */
    jmp_buf escape;
    const uint8_t *file_start;
    bool padded; /* after a scan */
    char message[JMSG_LENGTH_MAX];
} Faults;

static void on_error(j_common_ptr codec)
{
    Faults *faults = (Faults *)codec->err;
    codec->err->format_message(codec, faults->message);
    longjmp(faults->escape, 1);
}

/* Bytes left over after a scan are padding, or a sign that it was misread. Padding is one value
 * repeated, and the picture ends where it begins. A file whose end was wiped to zeros looks alike,
 * but there the decoder has used a part of the run as data. */
static bool skipped_only_padding(j_decompress_ptr codec)
{
    const uint8_t *start = ((Faults *)codec->err)->file_start, *end = codec->src->next_input_byte;
    const uint8_t *run = end;
    while (run > start && run[-1] == end[-1])
        run--;
    long run_bytes = end - run, used_bytes = run_bytes - codec->err->msg_parm.i[0];
    return used_bytes >= 0 && used_bytes <= READ_AHEAD_BYTES &&
           (!end[-1] || run_bytes >= LEAST_FILLER_BYTES);
}

static bool is_harmless(j_decompress_ptr codec, int warning)
{
    if (warning == JWRN_EXTRANEOUS_DATA && codec->input_scan_number) {
        ((Faults *)codec->err)->padded = true;
        return skipped_only_padding(codec);
    }
    return warning == JWRN_EXTRANEOUS_DATA || warning == JWRN_JFIF_MAJOR ||
           warning == JWRN_ADOBE_XFORM || warning == JWRN_NOT_SEQUENTIAL;
}

/* libjpeg only warns of missing or corrupt data, and fills in grey. */
static void on_message(j_common_ptr codec, int level)
{
    if (level < 0 &&
        !(codec->is_decompressor && is_harmless((j_decompress_ptr)codec, codec->err->msg_code)))
        on_error(codec);
}

static void on_progress(j_common_ptr codec)
{
    if (((j_decompress_ptr)codec)->input_scan_number > MOST_PROGRESSIVE_SCANS)
        ERREXIT1(codec, JERR_BAD_SCAN_SCRIPT, MOST_PROGRESSIVE_SCANS);
}

static struct jpeg_error_mgr *catch_faults(Faults *faults)
{
    jpeg_std_error(&faults->library);
    faults->library.error_exit = on_error;
    faults->library.emit_message = on_message;
    return &faults->library;
}

static void read_inks(j_decompress_ptr codec, int planes, Image *image)
{
    JSAMPARRAY inks =
        codec->mem->alloc_sarray((j_common_ptr)codec, JPOOL_IMAGE, 4 * codec->output_width, 1);
    unsigned flip = codec->saw_Adobe_marker ? 0 : 255; /* Adobe stores light; others, ink */
    for (int y = 0; y < image->height; y++) {
        jpeg_read_scanlines(codec, inks, 1);
        const uint8_t *ink = inks[0];
        for (int x = 0; x < image->width; x++, ink += 4) {
            for (int plane = 0; plane < planes; plane++) {
                uint32_t colour =
                    codec_plane_value(planes, plane, ink[0] ^ flip, ink[1] ^ flip, ink[2] ^ flip);
                image_row(&image[plane], y)[x] = (uint8_t)((colour * (ink[3] ^ flip) + 127) / 255);
            }
        }
    }
}

VECTORISED static void split_colours(uint8_t *restrict red, uint8_t *restrict green,
                                     uint8_t *restrict blue, const uint8_t *restrict rgb,
                                     size_t width)
{
    for (size_t x = 0; x < width; x++) {
        red[x] = rgb[3 * x];
        green[x] = rgb[3 * x + 1];
        blue[x] = rgb[3 * x + 2];
    }
}

static void read_colour(j_decompress_ptr codec, Image *image)
{
    JSAMPARRAY rgb =
        codec->mem->alloc_sarray((j_common_ptr)codec, JPOOL_IMAGE, 3 * codec->output_width, 1);
    for (int y = 0; y < image->height; y++) {
        jpeg_read_scanlines(codec, rgb, 1);
        split_colours(image_row(&image[PICTURE_RED], y), image_row(&image[PICTURE_GREEN], y),
                      image_row(&image[PICTURE_BLUE], y), rgb[0], codec->output_width);
    }
}

static void read_grey(j_decompress_ptr codec, Image *image)
{
    enum { BATCH = 16 };
    while (codec->output_scanline < codec->output_height) {
        JSAMPROW rows[BATCH];
        JDIMENSION count = 0;
        for (; count < BATCH && codec->output_scanline + count < codec->output_height; count++)
            rows[count] = image_row(image, (int)(codec->output_scanline + count));
        jpeg_read_scanlines(codec, rows, count);
    }
}

/* A progressive file whose later scans were wiped looks like a padded one with fewer scans. */
static bool lacks_scans(j_decompress_ptr codec)
{
    for (int component = 0; codec->coef_bits && component < codec->num_components; component++)
        for (int i = 0; i < DCTSIZE2; i++)
            if (codec->coef_bits[component][i])
                return true;
    return false;
}

static bool read_picture(j_decompress_ptr codec, const Bytes *file, int planes, Image *image,
                         Error *error)
{
    Faults *faults = (Faults *)codec->err;
    if (setjmp(faults->escape))
        return FAIL_DAMAGED(error, "JPEG", faults->message);
    jpeg_mem_src(codec, (const unsigned char *)file->data, file->size);
    jpeg_read_header(codec, TRUE);
    *image = (Image){.width = (int)codec->image_width, .height = (int)codec->image_height};
    if (!planes)
        return image_check_size(image->width, image->height, error);
    for (int plane = 0; plane < planes; plane++)
        if (!image_create_unfilled(&image[plane], codec->image_width, codec->image_height, error))
            return false;
    codec->out_color_space = codec->num_components == 4 ? JCS_CMYK
                             : planes == 1              ? JCS_GRAYSCALE
                                                        : JCS_RGB;
    jpeg_start_decompress(codec); /* which reads all of a progressive file's scans */
    if (faults->padded && lacks_scans(codec))
        return FAIL_DAMAGED(error, "JPEG", "its last scans are missing");
    if (codec->out_color_space == JCS_CMYK)
        read_inks(codec, planes, image);
    else if (codec->out_color_space == JCS_RGB)
        read_colour(codec, image);
    else
        read_grey(codec, image);
    jpeg_finish_decompress(codec);
    return true;
}

bool codec_jpeg_decode(const Bytes *file, int planes, Image *image, Error *error)
{
    Faults faults = {.file_start = (const uint8_t *)file->data};
    struct jpeg_progress_mgr progress = {.progress_monitor = on_progress};
    struct jpeg_decompress_struct codec = {.err = catch_faults(&faults)};
    if (setjmp(faults.escape))
        return FAIL(error, "Close other programs.", "cannot read a JPEG: %s", faults.message);
    jpeg_create_decompress(&codec);
    codec.progress = &progress;
    bool ok = read_picture(&codec, file, planes, image, error);
    jpeg_destroy_decompress(&codec);
    return ok;
}

static bool has_one_component(j_decompress_ptr codec, const Bytes *file)
{
    if (setjmp(((Faults *)codec->err)->escape))
        return false;
    jpeg_create_decompress(codec);
    jpeg_mem_src(codec, (const unsigned char *)file->data, file->size);
    jpeg_read_header(codec, TRUE);
    return codec->num_components == 1;
}

bool codec_jpeg_is_grey(const Bytes *file)
{
    Faults faults = {.file_start = (const uint8_t *)file->data};
    struct jpeg_decompress_struct codec = {.err = catch_faults(&faults)};
    bool grey = has_one_component(&codec, file);
    jpeg_destroy_decompress(&codec);
    return grey;
}

static bool write_picture(j_compress_ptr codec, const Image *image, int quality, FILE *stream)
{
    if (setjmp(((Faults *)codec->err)->escape))
        return false;
    jpeg_create_compress(codec);
    jpeg_stdio_dest(codec, stream);
    codec->image_width = (JDIMENSION)image->width;
    codec->image_height = (JDIMENSION)image->height;
    codec->input_components = 1;
    codec->in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(codec);
    jpeg_set_quality(codec, quality, TRUE);
    jpeg_start_compress(codec, TRUE);
    for (int y = 0; y < image->height; y++)
        jpeg_write_scanlines(codec, (JSAMPROW[]){image_row(image, y)}, 1);
    jpeg_finish_compress(codec);
    return true;
}

static ssize_t collect(void *file, const char *bytes, size_t size)
{
    text_add_bytes(file, bytes, size);
    return (ssize_t)size;
}

bool picture_encode_jpeg(const Image *image, int quality, Bytes *file, Error *error)
{
    Faults faults = {.message = "out of memory"};
    struct jpeg_compress_struct codec = {.err = catch_faults(&faults)};
    text_clear(file);
    FILE *stream = fopencookie(file, "w", (cookie_io_functions_t){.write = collect});
    bool ok = stream && write_picture(&codec, image, quality, stream);
    jpeg_destroy_compress(&codec);
    if (stream)
        fclose(stream);
    return ok || FAIL(error, "Use a smaller picture.", "cannot make a JPEG: %s", faults.message);
}

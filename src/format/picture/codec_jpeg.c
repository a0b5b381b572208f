/* JPEG through libjpeg-turbo. Only luminance is decoded. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

#include <jerror.h>

#include "format/picture/codecs.h"

/* Cameras and editors write about ten; thousands would keep the decoder busy for hours. */
enum { MOST_PROGRESSIVE_SCANS = 100 };

typedef struct {
    struct jpeg_error_mgr library; /* first, since libjpeg hands back its address */
    jmp_buf escape;
    char message[JMSG_LENGTH_MAX];
} Faults;

static void on_error(j_common_ptr codec)
{
    Faults *faults = (Faults *)codec->err;
    codec->err->format_message(codec, faults->message);
    longjmp(faults->escape, 1);
}

/* libjpeg only warns of missing or corrupt data, and fills in grey. Zeros that pad a header are
 * harmless; bytes left over after a scan mean that it was misread. */
static void on_message(j_common_ptr codec, int level)
{
    int code = codec->err->msg_code;
    bool in_header = codec->is_decompressor && !((j_decompress_ptr)codec)->input_scan_number;
    bool harmless = code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
                    code == JWRN_NOT_SEQUENTIAL || (code == JWRN_EXTRANEOUS_DATA && in_header);
    if (level < 0 && !harmless)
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

static void read_inks(j_decompress_ptr codec, Image *image)
{
    JSAMPARRAY inks =
        codec->mem->alloc_sarray((j_common_ptr)codec, JPOOL_IMAGE, 4 * codec->output_width, 1);
    unsigned flip = codec->saw_Adobe_marker ? 0 : 255; /* Adobe stores light; others, ink */
    for (int y = 0; y < image->height; y++) {
        jpeg_read_scanlines(codec, inks, 1);
        const uint8_t *ink = inks[0];
        for (int x = 0; x < image->width; x++, ink += 4) {
            uint32_t colour = codec_luma(ink[0] ^ flip, ink[1] ^ flip, ink[2] ^ flip);
            image_row(image, y)[x] = (uint8_t)((colour * (ink[3] ^ flip) + 127) / 255);
        }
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

static bool read_picture(j_decompress_ptr codec, const Bytes *file, bool header_only, Image *image,
                         Error *error)
{
    Faults *faults = (Faults *)codec->err;
    if (setjmp(faults->escape))
        return FAIL_DAMAGED(error, "JPEG", faults->message);
    jpeg_mem_src(codec, (const unsigned char *)file->data, file->size);
    jpeg_read_header(codec, TRUE);
    *image = (Image){.width = (int)codec->image_width, .height = (int)codec->image_height};
    if (header_only)
        return image_check_size(image->width, image->height, error);
    if (!image_create(image, image->width, image->height, error))
        return false;
    codec->out_color_space = codec->num_components == 4 ? JCS_CMYK : JCS_GRAYSCALE;
    jpeg_start_decompress(codec);
    if (codec->out_color_space == JCS_CMYK)
        read_inks(codec, image);
    else
        read_grey(codec, image);
    jpeg_finish_decompress(codec);
    return true;
}

bool codec_jpeg_decode(const Bytes *file, bool header_only, Image *image, Error *error)
{
    Faults faults;
    struct jpeg_progress_mgr progress = {.progress_monitor = on_progress};
    struct jpeg_decompress_struct codec = {.err = catch_faults(&faults)};
    if (setjmp(faults.escape))
        return FAIL(error, "Close other programs.", "cannot read a JPEG: %s", faults.message);
    jpeg_create_decompress(&codec);
    codec.progress = &progress;
    bool ok = read_picture(&codec, file, header_only, image, error);
    jpeg_destroy_decompress(&codec);
    return ok;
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

/* Pictures written and read back, and damaged ones. Other programs' files are in the system tests.
 */
#include <stdio.h>

#include <jpeglib.h>

#include "base/memory.h"
#include "base/random.h"
#include "format/picture/picture.h"
#include "support/unit.h"

static Error error;

static Image noise(int width, int height, bool deep)
{
    Image image;
    Random random = {5};
    require(image_create(&image, width, height, NULL) && (!deep || image_add_depth(&image, NULL)),
            "no memory");
    for (int i = 0; i < width * height; i++) {
        image.pixels[i] = (uint8_t)random_bits(&random);
        if (deep)
            image.deep[i] = (uint16_t)random_bits(&random);
    }
    return image;
}

static bool decodes(const void *bytes, size_t size, Image *image)
{
    Bytes file = {0};
    text_add_bytes(&file, bytes, size);
    bool ok = picture_decode(&file, image, &error);
    text_free(&file);
    return ok;
}

TEST(png_keeps_every_bit)
{
    for (int deep = 0; deep < 2; deep++) {
        Image image = noise(37, 21, deep), again;
        Bytes file = {0};
        assert_succeeds(picture_encode_png(&image, &file, &error), error);
        assert_succeeds(picture_decode(&file, &again, &error), error);
        if (deep)
            assert_memory_equal(image.deep, again.deep, sizeof(uint16_t) * 37 * 21);
        else
            assert_memory_equal(image.pixels, again.pixels, 37 * 21);
        image_free(&image);
        image_free(&again);
        text_free(&file);
    }
}

TEST(a_file_cut_short_anywhere_is_refused)
{
    Image image = noise(24, 16, false), again;
    Bytes files[3] = {{0}};
    assert_true(picture_encode_jpeg(&image, 90, &files[0], NULL));
    assert_true(picture_encode_png(&image, &files[1], NULL));
    text_add(&files[2], "P5 24 16 255\n");
    text_add_bytes(&files[2], image.pixels, 24 * (size_t)16);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        for (size_t size = 0; size < files[i].size; size++)
            require(!decodes(files[i].data, size, &again), "file %zu read at %zu bytes", i, size);
        assert_succeeds(picture_decode(&files[i], &again, &error), error);
        image_free(&again);
        text_free(&files[i]);
    }
    image_free(&image);
}

/* The file with `wiped` bytes before its end marker replaced by `added` bytes of `filler`. */
static bool decodes_with_tail(const Bytes *file, size_t wiped, size_t added, int filler,
                              Image *image)
{
    Bytes changed = {0};
    text_add_bytes(&changed, file->data, file->size - 2 - wiped);
    for (size_t i = 0; i < added; i++)
        text_add_char(&changed, (char)(filler < 0 ? 1 + i % 100 : (size_t)filler));
    text_add(&changed, "\xFF\xD9");
    bool ok = picture_decode(&changed, image, &error);
    text_free(&changed);
    return ok;
}

TEST(padding_before_a_jpegs_end_is_harmless_but_a_wiped_end_is_not)
{
    enum { VARIED = -1 };
    Image image = noise(48, 32, false), clean, again;
    Bytes file = {0};
    for (int quality = 60; quality < 100; quality += 3) {
        assert_true(picture_encode_jpeg(&image, quality, &file, NULL));
        assert_true(picture_decode(&file, &clean, NULL));
        for (size_t added = 1; added < 5000; added += added < 20 ? 1 : added) {
            const int fillers[] = {0, 0xFF, added < 8 ? 0 : ' '};
            for (size_t i = 0; i < COUNT_OF(fillers); i++) {
                assert_succeeds(decodes_with_tail(&file, 0, added, fillers[i], &again), error);
                assert_memory_equal(clean.pixels, again.pixels, 48 * 32);
                image_free(&again);
            }
        }
        assert_false(decodes_with_tail(&file, 0, 40, VARIED, &again));
        assert_false(decodes_with_tail(&file, 100, 0, 0, &again));
        assert_false(decodes_with_tail(&file, 100, 4000, 0, &again));
        image_free(&clean);
    }
    image_free(&image);
    text_free(&file);
}

static void assert_colours(const void *bytes, size_t size, const char *red_green_blue)
{
    Bytes file = {0};
    Image planes[PICTURE_COLOURS];
    text_add_bytes(&file, bytes, size);
    assert_succeeds(picture_decode_colour(&file, planes, &error), error);
    for (size_t i = 0; i < PICTURE_COLOURS; i++) {
        assert_memory_equal(planes[i].pixels, red_green_blue + 2 * i, 2);
        image_free(&planes[i]);
    }
    text_free(&file);
}

TEST(colour_comes_as_three_planes)
{
    Bytes png = {0};
    assert_true(picture_encode_rgb_png((const uint8_t *)"adgbeh", 2, 1, &png, NULL));
    assert_colours(png.data, png.size, "abdegh");
    assert_colours("P6 2 1 255 adgbeh", 17, "abdegh");
    assert_colours("P5 2 1 255 ab", 13, "ababab");
    text_free(&png);
}

TEST(a_colour_jpeg_keeps_its_colours)
{
    struct jpeg_error_mgr faults;
    struct jpeg_compress_struct codec = {.err = jpeg_std_error(&faults)};
    unsigned char *bytes = NULL, row[] = {200, 100, 50, 200, 100, 50};
    unsigned long size = 0;
    jpeg_create_compress(&codec);
    jpeg_mem_dest(&codec, &bytes, &size);
    codec.image_width = 2;
    codec.image_height = 1;
    codec.input_components = 3;
    codec.in_color_space = JCS_RGB;
    jpeg_set_defaults(&codec);
    jpeg_set_quality(&codec, 100, TRUE);
    jpeg_start_compress(&codec, TRUE);
    jpeg_write_scanlines(&codec, (JSAMPROW[]){row}, 1);
    jpeg_finish_compress(&codec);
    jpeg_destroy_compress(&codec);
    assert_colours(bytes, size, "\xC8\xC8\x64\x64\x32\x32");
    free(bytes);
}

TEST(a_bitmaps_alpha_lies_on_white_unless_it_is_all_zeros)
{
    enum { RASTER = 70 };
    uint8_t bitmap[RASTER + 8] = {
        'B',      'M',        [10] = RASTER, [14] = 56,  [18] = 2,   [22] = 1, [28] = 32,
        [30] = 3, [56] = 255, [59] = 255,    [62] = 255, [69] = 255, 'g',      'd',
        'a',      0,          'h',           'e',        'b',        0};
    assert_colours(bitmap, sizeof bitmap, "abdegh");
    bitmap[RASTER + 3] = 255;
    assert_colours(bitmap, sizeof bitmap, "a\377d\377g\377");
}

TEST(plain_pnm_reads_with_comments)
{
    const char *const files[] = {"P1 # c\n2 1\n10", "P2\r\n2 1\r\n#c\r\n7\r\n0 7", "P4 2 1\n\x80",
                                 "P3 2 1 999 0 0 0 999 999 999"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Image image;
        assert_succeeds(decodes(files[i], strlen(files[i]), &image), error);
        assert_memory_equal(image.pixels, "\0\xFF", 2);
        image_free(&image);
    }
}

TEST(other_kinds_say_what_to_change)
{
    Image image;
    assert_false(decodes("II*\0\x10\0\0\0CR\2\0", 12, &image));
    assert_contains(error.cause, "RAW");
    assert_false(decodes("\0\0\0\x18"
                         "ftypcrx ",
                         12, &image));
    assert_contains(error.cause, "RAW");
    assert_false(decodes("\0\0\0\x18"
                         "ftypheic",
                         12, &image));
    assert_contains(error.cause, "HEIC");
    assert_contains(error.remedy, "JPEG");
}

TEST(a_picture_past_the_limit_is_refused_from_its_header)
{
    Image image = noise(8, 8, false), again;
    Bytes file = {0};
    assert_true(picture_encode_jpeg(&image, 90, &file, NULL));
    char *frame = memmem(file.data, file.size, "\xFF\xC0", 2);
    require(frame, "no frame header");
    memset(frame + 5, 0x70, 4);
    assert_false(picture_decode(&file, &again, &error));
    assert_contains(error.cause, "28784 x 28784 pixels is past the limit");
    assert_false(decodes("P5 999999999 999999999 255\n", 27, &again));
    assert_contains(error.cause, "past the limit");
    image_free(&image);
    text_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(png_keeps_every_bit),
        cmocka_unit_test(a_file_cut_short_anywhere_is_refused),
        cmocka_unit_test(padding_before_a_jpegs_end_is_harmless_but_a_wiped_end_is_not),
        cmocka_unit_test(colour_comes_as_three_planes),
        cmocka_unit_test(a_colour_jpeg_keeps_its_colours),
        cmocka_unit_test(a_bitmaps_alpha_lies_on_white_unless_it_is_all_zeros),
        cmocka_unit_test(plain_pnm_reads_with_comments),
        cmocka_unit_test(other_kinds_say_what_to_change),
        cmocka_unit_test(a_picture_past_the_limit_is_refused_from_its_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

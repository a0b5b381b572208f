/* Pictures written and read back, and damaged ones. Other programs' files are in the system tests.
 */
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
        cmocka_unit_test(plain_pnm_reads_with_comments),
        cmocka_unit_test(other_kinds_say_what_to_change),
        cmocka_unit_test(a_picture_past_the_limit_is_refused_from_its_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

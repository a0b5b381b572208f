/* The orientation tag in both containers and byte orders, damaged tags, and turning pictures. */
#include "base/memory.h"
#include "base/random.h"
#include "format/picture/exif.h"
#include "support/unit.h"

enum { TIFF_BYTES = 34 };

static void add_number(Bytes *file, uint32_t number, int size, bool little)
{
    for (int i = 0; i < size; i++)
        text_add_char(file, (char)(number >> 8 * (little ? i : size - 1 - i)));
}

/* Another segment or chunk comes first, and another tag. The orientation ends the file. */
static Bytes tagged(bool png, bool little, uint32_t orientation)
{
    static const char jpeg_head[] = "\xFF\xD8\xFF\xE1\0\6http\0\xFF\xFF\xE1\0\52Exif\0\0",
                      png_head[] = "\x89PNG\r\n\x1A\n\0\0\0\1IDATxsums\0\0\0\42eXIf";
    const uint32_t fields[][2] = {{42, 2}, {8, 4},           {2, 2}, {0x100, 2}, {3, 2},
                                  {1, 4},  {5, 2},           {0, 2}, {0x112, 2}, {3, 2},
                                  {1, 4},  {orientation, 2}, {0, 2}};
    Bytes file = {0};
    text_add_bytes(&file, png ? png_head : jpeg_head,
                   (png ? sizeof png_head : sizeof jpeg_head) - 1);
    text_add(&file, little ? "II" : "MM");
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        add_number(&file, fields[i][0], (int)fields[i][1], little);
    return file;
}

TEST(the_tag_is_read_from_jpeg_and_png_in_both_byte_orders)
{
    for (int kind = 0; kind < 4; kind++) {
        for (uint32_t value = 0; value < 10; value++) {
            Bytes file = tagged(kind & 1, kind & 2, value);
            assert_int_equal(exif_orientation(&file), value >= 1 && value <= 8 ? value : 1);
            while (file.size--)
                assert_int_equal(exif_orientation(&file), EXIF_UPRIGHT);
            text_free(&file);
        }
    }
}

TEST(a_directory_past_the_tags_end_is_not_read)
{
    Bytes file = tagged(true, true, 6);
    file.data[file.size - TIFF_BYTES - 5]--; /* the chunk's length */
    assert_int_equal(exif_orientation(&file), EXIF_UPRIGHT);
    text_free(&file);
}

TEST(damaged_lengths_and_offsets_stay_inside_the_file)
{
    Random random = {9};
    for (int i = 0; i < 5000; i++) {
        Bytes file = tagged(i & 1, i & 2, 6);
        Bytes exact = {memory_copy(file.data, file.size, 1), file.size, file.size};
        size_t at = random_bits(&random) % (file.size - 3);
        memset(exact.data + at, i & 4 ? 0xFF : (uint8_t)random_bits(&random),
               1 + random_bits(&random) % 4);
        assert_in_range(exif_orientation(&exact), EXIF_UPRIGHT, EXIF_TURN_ANTICLOCKWISE);
        text_free(&exact);
        text_free(&file);
    }
}

TEST(each_orientation_turns_the_picture_upright)
{
    const char *const wanted[] = {"abcdef", "cbafed", "fedcba", "defabc",
                                  "adbecf", "daebfc", "fcebda", "cfbead"};
    for (int tag = 1; tag <= 8; tag++) {
        Image image;
        require(image_create(&image, 3, 2, NULL) && image_add_depth(&image, NULL), "no memory");
        for (int i = 0; i < 6; i++)
            image.deep[i] = image.pixels[i] = (uint8_t)('a' + i);
        assert_true(exif_turn_upright(&image, (ExifOrientation)tag, NULL));
        assert_int_equal(image.width, tag < 5 ? 3 : 2);
        assert_memory_equal(image.pixels, wanted[tag - 1], 6);
        for (int i = 0; i < 6; i++)
            assert_int_equal(image.deep[i], image.pixels[i]);
        image_free(&image);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tag_is_read_from_jpeg_and_png_in_both_byte_orders),
        cmocka_unit_test(a_directory_past_the_tags_end_is_not_read),
        cmocka_unit_test(damaged_lengths_and_offsets_stay_inside_the_file),
        cmocka_unit_test(each_orientation_turns_the_picture_upright),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

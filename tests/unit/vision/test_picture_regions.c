/* Reduction, morphology, thresholds, blobs and contours, against plain slow versions of each. */
#include "support/unit.h"

#include "base/median.h"
#include "base/random.h"
#include "vision/raster/blobs.h"
#include "vision/raster/contour.h"
#include "vision/raster/lighting.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"
#include "vision/raster/tile_match.h"

static Image noise(Random *random, int least_side)
{
    Image image;
    require(image_create(&image, least_side + random_below(random, 50),
                         least_side + random_below(random, 20), NULL),
            "no picture");
    for (int i = 0; i < image.width * image.height; i++)
        image.pixels[i] = (uint8_t)random_below(random, 256);
    return image;
}

TEST(a_cell_is_the_root_mean_square_of_its_block)
{
    Random random = {1};
    for (int round = 0; round < 64; round++) {
        int factor = 1 + round % 16;
        Image image = noise(&random, 16), cells;
        assert_true(reduce_light(&image, factor, &cells, NULL));
        for (int i = 0; i < cells.width * cells.height; i++) {
            double squares = 0;
            int left = i % cells.width * factor, top = i / cells.width * factor;
            for (int y = top; y < top + factor; y++)
                for (int x = left; x < left + factor; x++)
                    squares += pow(image_row(&image, y)[x], 2);
            assert_near(cells.pixels[i], sqrt(squares) / factor, 0.501);
        }
        image_free(&image);
        image_free(&cells);
    }
}

TEST(dilation_takes_the_brightest_neighbour_and_erosion_the_darkest)
{
    Random random = {2};
    for (int round = 0; round < 20; round++) {
        Image image = noise(&random, 1), bright = image, dark = image;
        int radius = round % 3, count = image.width * image.height;
        bright.pixels = memory_copy(image.pixels, (size_t)count, 1);
        dark.pixels = memory_copy(image.pixels, (size_t)count, 1);
        grey_dilate(&bright, radius);
        grey_erode(&dark, radius);
        for (int i = 0; i < count; i++) {
            int most = 0, least = 255;
            for (int j = 0; j < count; j++)
                if (abs(i % image.width - j % image.width) <= radius &&
                    abs(i / image.width - j / image.width) <= radius) {
                    most = image.pixels[j] > most ? image.pixels[j] : most;
                    least = image.pixels[j] < least ? image.pixels[j] : least;
                }
            assert_int_equal(bright.pixels[i], most);
            assert_int_equal(dark.pixels[i], least);
        }
        image_free(&image);
        image_free(&bright);
        image_free(&dark);
    }
}

/* Wipes out the dark region at a pixel, checking that all of it is in one blob. Returns its area.
 */
static size_t flood(Image *image, const Blobs *blobs, int blob, int x, int y, int threshold)
{
    if (x < 0 || y < 0 || x >= image->width || y >= image->height ||
        image_row(image, y)[x] >= threshold)
        return 0;
    assert_int_equal(blobs_at(blobs, x, y), blob);
    image_row(image, y)[x] = 255;
    size_t area = 1;
    for (int i = 0; i < 9; i++)
        area += flood(image, blobs, blob, x + i % 3 - 1, y + i / 3 - 1, threshold);
    return area;
}

TEST(blobs_are_the_connected_regions_and_contours_enclose_them)
{
    Random random = {3};
    for (int round = 0; round < 40; round++) {
        Image image = noise(&random, 1);
        int threshold = 60 + random_below(&random, 140), count = image.width * image.height;
        Blobs blobs = blobs_find(&image, threshold, BLOBS_DARK);
        Patches patches = contours_find(&image, threshold);
        assert_int_equal(patches.count, blobs.blobs.count);
        for (int i = 0; i < count; i += 3) {
            int x = i % image.width, y = i / image.width, blob = blobs_at(&blobs, x, y);
            for (size_t patch = 0; patch < patches.count; patch++)
                assert_int_equal(patch_contains(&patches.items[patch], vec2(x, y + 1e-6)),
                                 (int)patch == blob);
        }
        int found = 0;
        for (int i = 0; i < count; i++) {
            size_t area = flood(&image, &blobs, found, i % image.width, i / image.width, threshold);
            if (area)
                assert_int_equal(blobs.blobs.items[found++].area, area);
        }
        assert_int_equal(found, blobs.blobs.count);
        patches_free(&patches);
        blobs_free(&blobs);
        image_free(&image);
    }
}

TEST(otsu_splits_the_valley_and_quantiles_match_counting)
{
    Histogram histogram = {.counts = {[40] = 300, [41] = 100, [200] = 600}, .total = 1000};
    assert_int_equal(histogram_otsu(&histogram), 121);
    assert_int_equal(histogram_quantile(&histogram, 0.35), 41);
    Random random = {4};
    for (size_t count = 1; count < 60; count++) {
        float values[60];
        for (size_t i = 0; i < count; i++)
            values[i] = (float)random_below(&random, 20);
        float median = quantile_of(values, count, 0.5);
        size_t below = 0, above = 0;
        for (size_t i = 0; i < count; i++) {
            below += values[i] < median;
            above += values[i] > median;
        }
        assert_true(2 * below <= count && 2 * above <= count);
    }
}

TEST(lighting_follows_a_slope_and_carries_on_behind_an_object)
{
    Image image;
    require(image_create(&image, 400, 200, NULL), "no picture");
    for (int y = 0; y < 200; y++)
        for (int x = 0; x < 400; x++)
            image_row(&image, y)[x] =
                (uint8_t)((80 + 0.4 * x) * (abs(x - 200) < 90 && abs(y - 100) < 40 ? 0.5 : 1));
    Tone tone = tone_from_gamma(1);
    Lighting lighting = lighting_measure(&image, &tone, 16);
    float row[400];
    lighting_row(&lighting, 100, 400, row);
    for (int x = 0; x < 400; x++) {
        assert_near(row[x] * 255 / (80 + 0.4 * x), 1, abs(x - 200) < 110 ? 0.15 : 0.08);
        assert_near(lighting_at(&lighting, x, 100), row[x], 1e-5);
    }
    lighting_free(&lighting);
    image_free(&image);
}

static Image waves(Vec2 shift, double gain)
{
    Image image;
    require(image_create(&image, 100, 100, NULL), "no picture");
    for (int y = 0; y < 100; y++)
        for (int x = 0; x < 100; x++) {
            Vec2 at = vec2_sub(vec2(x, y), shift);
            image_row(&image, y)[x] = (uint8_t)lround(
                gain * (120 + 40 * sin(0.31 * at.x + 0.1 * at.y) + 40 * sin(0.27 * at.y)));
        }
    return image;
}

TEST(a_tile_is_found_again_to_a_fraction_of_a_pixel)
{
    Vec2 shift = {3.37, -4.81};
    Image first = waves(vec2(0, 0), 1), second = waves(shift, 0.8);
    TileMatch match = tile_match(&first, &second, vec2(50, 50), vec2(0, 0), 6);
    assert_true(match.likeness > 0.99);
    assert_near(vec2_distance(match.shift, shift), 0, 0.03);
    assert_true(tile_match(&first, &second, vec2(26, 50), vec2(0, 0), 6).likeness == 0);
    image_free(&first);
    image_free(&second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cell_is_the_root_mean_square_of_its_block),
        cmocka_unit_test(dilation_takes_the_brightest_neighbour_and_erosion_the_darkest),
        cmocka_unit_test(blobs_are_the_connected_regions_and_contours_enclose_them),
        cmocka_unit_test(otsu_splits_the_valley_and_quantiles_match_counting),
        cmocka_unit_test(lighting_follows_a_slope_and_carries_on_behind_an_object),
        cmocka_unit_test(a_tile_is_found_again_to_a_fraction_of_a_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

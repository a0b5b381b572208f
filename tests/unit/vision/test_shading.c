/* Heights recovered from rendered pictures of known objects, and the grid filters under them. */
#include "base/random.h"
#include "format/picture/picture.h"
#include "geometry/grid/blur.h"
#include "geometry/grid/grid_contour.h"
#include "geometry/grid/grid_filter.h"
#include "job/relief/relief_job.h"
#include "support/relief_samples.h"
#include "support/unit.h"

enum { SIDE_PX = 256 };

static const Vec3 FRONTAL = {0, 0, 1}, OBLIQUE = {-0.25, 0.3, 1};

static Image picture_of(Ornament ornament, Vec3 light)
{
    Image image = {0};
    assert_true(ornament_picture(ornament, light, &image, NULL));
    return image;
}

/* Frees the image. Heights are in pixels. */
static bool recover(Image image, const char *keys, JobPlan *plan, Error *error)
{
    static Settings settings;
    Text ini = {0};
    Bytes file = {0};
    text_printf(&ini, "[camera]\nmm_per_pixel=1\n[relief]\n%s", keys);
    settings_defaults(&settings);
    assert_succeeds(settings_read_text(&settings, ini.data, "test", NULL, error), *error);
    assert_true(picture_encode_png(&image, &file, NULL));
    bool ok =
        relief_plan_heights(&(JobRequest){.settings = &settings, .photo = &file}, plan, error);
    image_free(&image);
    text_free(&ini);
    text_free(&file);
    return ok;
}

static double error_of(Ornament ornament, Image image, const char *keys)
{
    JobPlan plan = {0};
    Error error = {0};
    assert_succeeds(recover(image, keys, &plan, &error), error);
    Grid truth = ornament_heights(ornament), found = relief_pixel_heights(relief_of_plan(&plan));
    double share = relief_height_error(&found, &truth);
    grid_free(&truth);
    grid_free(&found);
    job_plan_free(&plan);
    return share;
}

TEST(every_object_is_recovered_under_frontal_oblique_and_unknown_light)
{
    for (uint64_t seed = 0; seed < 2 * ORNAMENTS; seed++) {
        Ornament ornament = {seed % ORNAMENTS, seed, SIDE_PX};
        assert_near(error_of(ornament, picture_of(ornament, FRONTAL), "light=0 0 1"), 0, 0.025);
        assert_near(error_of(ornament, picture_of(ornament, OBLIQUE), "light=-5 6 20"), 0, 0.06);
        assert_near(error_of(ornament, picture_of(ornament, OBLIQUE), ""), 0, 0.08);
    }
}

TEST(the_light_is_estimated_from_any_side_and_the_height_is_true_to_scale)
{
    Ornament pebble = {ORNAMENT_PEBBLE, 4, SIDE_PX};
    Grid truth = ornament_heights(pebble);
    for (int i = 0; i < 5; i++) {
        Vec2 sideways = vec2_scale(vec2_heading(1.3 * i), 0.12 * i);
        Vec3 light = vec3(sideways.x, sideways.y, sqrt(1 - vec2_dot(sideways, sideways)));
        JobPlan plan = {0};
        Error error = {0};
        assert_succeeds(recover(picture_of(pebble, light), "", &plan, &error), error);
        char *rest = plan.summary.data + strlen("Light from");
        assert_near(strtod(rest, &rest), light.x, 0.04);
        assert_near(strtod(rest, &rest), light.y, 0.04);
        assert_contains(rest, "(estimated)");
        assert_near(grid_max(&relief_of_plan(&plan)->map.grid) / grid_max(&truth), 1, 0.07);
        job_plan_free(&plan);
    }
    grid_free(&truth);
}

TEST(lobes_merge_unless_creases_are_split)
{
    Ornament rosette = {ORNAMENT_ROSETTE, 2, SIDE_PX};
    assert_true(error_of(rosette, picture_of(rosette, FRONTAL), "split_creases=no") > 0.1);
    assert_true(error_of(rosette, picture_of(rosette, FRONTAL), "split_creases=yes") < 0.03);
}

static Image speckled(Ornament ornament)
{
    Image image = picture_of(ornament, FRONTAL);
    Random random = {1};
    for (int i = 0; i < 2000; i++)
        image.pixels[random_below(&random, SIDE_PX * SIDE_PX)] = i % 2 ? 255 : 0;
    return image;
}

TEST(a_noisy_ground_is_not_taken_for_paint)
{
    Ornament gourd = {ORNAMENT_GOURD, 1, SIDE_PX};
    Image image = picture_of(gourd, FRONTAL);
    Random random = {1};
    for (int i = 0; i < SIDE_PX * SIDE_PX; i++) {
        double light =
            light_from_value(image.pixels[i] / 255.0, 0) + 0.012 * random_normal(&random);
        image.pixels[i] = (uint8_t)lround(255 * value_from_light(clamp(light, 0, 1), 0));
    }
    assert_near(error_of(gourd, image, "light=0 0 1"), 0, 0.04);
}

TEST(a_soft_rim_a_grey_ground_and_dust_do_not_hide_the_light)
{
    Ornament ball = {ORNAMENT_BALL, 1, SIDE_PX};
    Image image = picture_of(ball, vec3(0.2, 0.25, 1));
    Grid light = grid_create(SIDE_PX, SIDE_PX, 0);
    for (size_t i = 0; i < grid_count(&light); i++) {
        bool dust = i / SIDE_PX % 200 / 4 == 3 && i % 32 / 4 == 3;
        light.values[i] =
            dust ? 0.5F : fmaxf(0.09F, (float)light_from_value(image.pixels[i] / 255.0, 0));
    }
    blur_wide(&light, 1);
    for (size_t i = 0; i < grid_count(&light); i++)
        image.pixels[i] = (uint8_t)lround(255 * value_from_light(light.values[i], 0));
    grid_free(&light);
    assert_near(error_of(ball, image, ""), 0, 0.06);
}

TEST(the_median_filter_takes_out_specks)
{
    Ornament gourd = {ORNAMENT_GOURD, 1, SIDE_PX};
    assert_true(error_of(gourd, speckled(gourd), "light=0 0 1") > 0.04);
    assert_near(error_of(gourd, speckled(gourd), "light=0 0 1\nmedian_px=1"), 0, 0.025);
}

TEST(a_white_ground_a_dim_picture_and_a_reduced_one_give_the_same_shape)
{
    Ornament pebble = {ORNAMENT_PEBBLE, 1, SIDE_PX};
    Image on_white = picture_of(pebble, FRONTAL), dim = picture_of(pebble, FRONTAL);
    for (int i = 0; i < SIDE_PX * SIDE_PX; i++) {
        on_white.pixels[i] = on_white.pixels[i] < 8 ? 255 : on_white.pixels[i];
        dim.pixels[i] = (uint8_t)lround(
            255 * value_from_light(light_from_value(dim.pixels[i] / 255.0, 0) / 3, 0));
    }
    assert_near(error_of(pebble, on_white, ""), 0, 0.04);
    assert_near(error_of(pebble, dim, ""), 0, 0.025);
    assert_near(error_of(pebble, picture_of(pebble, FRONTAL), "detail_px=128"), 0, 0.025);
}

TEST(a_painted_object_becomes_a_pillow_with_its_light_parts_raised)
{
    Image image = {0};
    assert_true(image_create(&image, SIDE_PX, SIDE_PX, NULL));
    Random random = {1};
    for (int y = 0; y < SIDE_PX; y++)
        for (int x = 0; x < SIDE_PX; x++) {
            int paint = hypot(x - 90, y - 127.5) < 8 ? 250 : 140;
            image_row(&image, y)[x] = (uint8_t)(hypot(x - 127.5, y - 127.5) < 100 ? paint : 22) +
                                      random_below(&random, 5);
        }
    JobPlan plan = {0};
    Error error = {0};
    assert_succeeds(recover(image, "", &plan, &error), error);
    assert_contains(plan.summary.data, "Several colours");
    const Grid *heights = &relief_of_plan(&plan)->map.grid;
    assert_near(grid_at(heights, 128, 128), 100, 5);
    assert_near(grid_at(heights, 128, 48), 60, 5);
    assert_near(grid_at(heights, 10, 10), 0, 0);
    assert_true(grid_at(heights, 90, 128) > grid_at(heights, 165, 128) + 3);
    job_plan_free(&plan);
}

static void assert_refused(int side_px, uint8_t grey, const char *keys, const char *cause)
{
    Image image = {0};
    JobPlan plan = {0};
    Error error = {0};
    assert_true(image_create(&image, side_px, side_px, NULL));
    memset(image.pixels, grey, (size_t)side_px * (size_t)side_px);
    image.pixels[0] = grey == 9 ? 0 : grey;
    assert_false(recover(image, keys, &plan, &error));
    assert_contains(error.cause, cause);
    job_plan_free(&plan);
}

TEST(pictures_and_settings_that_give_no_relief_are_refused)
{
    assert_refused(64, 0, "", "no relief");
    assert_refused(64, 9, "", "too dark");
    assert_refused(64, 128, "", "no relief");
    assert_refused(64, 128, "source=height_map\ndepth_mm=1", "no relief");
    assert_refused(64, 128, "source=height_map", "how high white is");
    assert_refused(64, 128, "light=1 0 0", "15 degrees");
    assert_refused(64, 128, "light=0 0 0", "15 degrees");
    assert_refused(4, 128, "", "too narrow");
}

TEST(noise_of_any_kind_gives_finite_heights)
{
    Random random = {3};
    for (int trial = 0; trial < 40; trial++) {
        Image image = {0};
        assert_true(image_create(&image, 8 + random_below(&random, 40),
                                 8 + random_below(&random, 40), NULL));
        for (int i = 0; i < image.width * image.height; i++)
            image.pixels[i] =
                (uint8_t)(random_below(&random, 1 + trial % 4) ? random_below(&random, 256)
                                                               : 255 * (i % 5 > 1));
        JobPlan plan = {0};
        Error error = {0};
        const char *keys =
            (const char *[]){"", "light=1 -1 0.5\ncolours=one", "split_creases=no"}[trial % 3];
        if (recover(image, keys, &plan, &error)) {
            const Grid *heights = &relief_of_plan(&plan)->map.grid;
            for (size_t i = 0; i < grid_count(heights); i++)
                assert_true(heights->values[i] >= 0 && isfinite(heights->values[i]));
        } else {
            assert_contains(error.cause, "no relief");
        }
        job_plan_free(&plan);
    }
}

static double enclosed_area(Strokes *contours)
{
    double area = 0;
    for (size_t i = 0; i < contours->count; i++)
        area += ring_area(&contours->items[i].points);
    strokes_free(contours);
    return area;
}

TEST(contours_enclose_the_low_ground_and_leave_out_islands)
{
    Grid grid = grid_create(41, 41, 0);
    for (int y = 0; y < 41; y++)
        for (int x = 0; x < 41; x++)
            grid_row(&grid, y)[x] = (float)fmin(0, fabs(hypot(x - 20, y - 20) - 12) - 7);
    Strokes contours = {0};
    grid_contours(&grid, -3, &contours);
    assert_int_equal(contours.count, 2);
    assert_near(enclosed_area(&contours), M_PI * (16 * 16 - 8 * 8), 2);
    grid_contours_downwards(&grid, 3, &contours);
    assert_int_equal(contours.count, 4);
    assert_near(enclosed_area(&contours), M_PI * (16 * 16 - 8 * 8 + 13 * 13 - 11 * 11), 3);
    grid_contours(&grid, 1, &contours);
    assert_near(enclosed_area(&contours), 40 * 40, 1e-9);
    grid_free(&grid);
}

TEST(distances_are_never_short_and_at_most_eight_percent_long)
{
    Grid grid = grid_create(30, 20, INFINITY);
    grid_row(&grid, 12)[9] = 0;
    grid_spread_distance(&grid);
    for (int y = 0; y < 20; y++)
        for (int x = 0; x < 30; x++)
            assert_near(grid_at(&grid, x, y), 1.0415 * hypot(x - 9, y - 12),
                        0.0416 * hypot(x - 9, y - 12));
    grid_free(&grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_object_is_recovered_under_frontal_oblique_and_unknown_light),
        cmocka_unit_test(the_light_is_estimated_from_any_side_and_the_height_is_true_to_scale),
        cmocka_unit_test(lobes_merge_unless_creases_are_split),
        cmocka_unit_test(a_noisy_ground_is_not_taken_for_paint),
        cmocka_unit_test(a_soft_rim_a_grey_ground_and_dust_do_not_hide_the_light),
        cmocka_unit_test(the_median_filter_takes_out_specks),
        cmocka_unit_test(a_white_ground_a_dim_picture_and_a_reduced_one_give_the_same_shape),
        cmocka_unit_test(a_painted_object_becomes_a_pillow_with_its_light_parts_raised),
        cmocka_unit_test(pictures_and_settings_that_give_no_relief_are_refused),
        cmocka_unit_test(noise_of_any_kind_gives_finite_heights),
        cmocka_unit_test(contours_enclose_the_low_ground_and_leave_out_islands),
        cmocka_unit_test(distances_are_never_short_and_at_most_eight_percent_long),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Photos that must be refused, photos that must not, and pictures that are no table at all. */
#include "support/unit.h"

#include "format/picture/picture.h"
#include "geometry/region.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "support/scratch.h"

static const Conditions PLAIN = {0};
static const Conditions ALONE = {.no_empty_photo = true};

static Patches one_box(double x0, double y0, double x1, double y1)
{
    Patches leather = {0};
    lay_patch(&leather, box_ring(x0, y0, x1, y1));
    return leather;
}

static Error refusal_of_picture(const Settings *settings, Image photo, const char *cause)
{
    Outlines outlines;
    Error error = {0};
    assert_false(outline_picture(settings, photo, &outlines, &error));
    assert_contains(error.cause, cause);
    assert_int_equal(error.blame, BLAME_INPUT);
    assert_true(strlen(error.remedy) > 20);
    assert_int_equal(outlines.table.work.count, 0);
    outlines_free(&outlines);
    return error;
}

static Error refusal(const SimTable *table, Patches leather, Conditions conditions,
                     const char *cause)
{
    Settings *settings = outline_settings(table, &conditions);
    Error error = refusal_of_picture(settings, outline_photo(table, &leather, &conditions), cause);
    patches_free(&leather);
    free(settings);
    return error;
}

static OutlineReport accepted(const Settings *settings, Image photo, size_t patches, size_t holes)
{
    Outlines outlines;
    Error error;
    assert_succeeds(outline_picture(settings, photo, &outlines, &error), error);
    assert_int_equal(outlines.table.work.count, patches);
    assert_int_equal(outlines.table.work.items[0].holes.count, holes);
    OutlineReport report = outlines.report;
    outlines_free(&outlines);
    return report;
}

TEST(dark_blurred_and_empty_photos_are_refused)
{
    SimTable table = small_table();
    for (int alone = 0; alone < 2; alone++) {
        refusal(&table, one_box(30, 20, 70, 50),
                (Conditions){.no_empty_photo = alone, .exposure = 0.01}, "too dark");
        refusal(&table, one_box(30, 20, 70, 50),
                (Conditions){.no_empty_photo = alone, .blur_px = 4}, "blurred");
        refusal(&table, (Patches){0}, (Conditions){.no_empty_photo = alone, .drops = 20}, "empty");
    }
}

TEST(a_camera_that_moved_during_the_exposure_is_refused)
{
    SimTable table = small_table();
    Patches leather = one_box(30, 20, 70, 50);
    Settings *settings = outline_settings(&table, &PLAIN);
    Image photo = outline_photo(&table, &leather, &PLAIN);
    enum { SMEAR_PX = 14 };
    for (int y = 0; y < photo.height; y++)
        for (int x = 0; x + SMEAR_PX < photo.width; x++) {
            int sum = 0;
            for (int i = 0; i < SMEAR_PX; i++)
                sum += image_row(&photo, y)[x + i] * image_row(&photo, y)[x + i];
            image_row(&photo, y)[x] = (uint8_t)sqrt((double)sum / SMEAR_PX);
        }
    refusal_of_picture(settings, photo, "blurred");
    patches_free(&leather);
    free(settings);
}

TEST(a_bump_is_refused_even_by_a_whole_mesh)
{
    SimTable table = small_table();
    double mesh_px = table.mesh_pitch_mm / 0.0937;
    const Conditions bumps[] = {{.shake_px = {5, 0}},       {.shake_px = {-3, 9}},
                                {.shake_px = {mesh_px, 0}}, {.shake_px = {60, 30}},
                                {.twist_deg = 0.4},         {.twist_deg = 3}};
    for (size_t i = 0; i < COUNT_OF(bumps); i++)
        refusal(&table, one_box(30, 20, 70, 50), bumps[i], "has moved");
    table.mesh_pitch_mm = 0;
    refusal(&table, one_box(30, 20, 70, 50), bumps[0], "has moved");
    refusal(&table, one_box(30, 20, 70, 50), bumps[4], "has moved");
}

TEST(a_patch_over_the_edge_is_refused_at_its_place)
{
    static const Box OVER[] = {{{95, 30}, {120, 50}},  /* a side */
                               {{-10, -10}, {15, 15}}, /* a corner */
                               {{-10, 70}, {120, 90}}, /* the whole of a side */
                               {{50, -10}, {60, 90}},  /* right across */
                               {{40, -20}, {70, 3}}};  /* only just */
    SimTable table = small_table();
    for (size_t i = 0; i < 2 * COUNT_OF(OVER); i++) {
        Box box = OVER[i / 2];
        Patches leather = one_box(box.min.x, box.min.y, box.max.x, box.max.y);
        lay_patch(&leather, box_ring(22, 30, 40, 50));
        Error error = refusal(&table, leather, i % 2 ? ALONE : PLAIN, "crosses the table's edge");
        assert_true(error.has_place && box_contains(box, vec2(error.x_mm, error.y_mm)));
    }
}

TEST(what_lies_outside_the_table_is_ignored_and_what_crosses_into_it_is_not)
{
    SimTable table = small_table();
    Patches leather = one_box(20, 20, 50, 50);
    lay_patch(&leather, box_ring(85, 20, 105, 50));
    for (int alone = 0; alone < 2; alone++) {
        Settings *settings = outline_settings(&table, alone ? &ALONE : &PLAIN);
        settings->table.width_mm = 80;
        accepted(settings, outline_photo(&table, &leather, &PLAIN), 1, 0);
        settings->table.width_mm = 95;
        refusal_of_picture(settings, outline_photo(&table, &leather, &PLAIN), "crosses");
        free(settings);
    }
    patches_free(&leather);
}

TEST(under_a_plain_scale_a_dark_surround_is_no_patch)
{
    SimTable table = small_table();
    Settings *settings = outline_settings(&table, &ALONE);
    settings->camera.mm_per_pixel = 0.093;
    Patches leather = one_box(30, 20, 70, 50);
    accepted(settings, outline_photo(&table, &leather, &PLAIN), 1, 0);
    lay_patch(&leather, box_ring(95, 30, 120, 50));
    refusal_of_picture(settings, outline_photo(&table, &leather, &PLAIN), "crosses");
    patches_free(&leather);
    free(settings);
}

static Image photo_with(const SimTable *table, const Patches *leather, Patches marks, Slab slab)
{
    SimCanvas canvas = sim_table_canvas(table, leather);
    sim_canvas_paint(&canvas, &table->camera.model, &marks, slab);
    Image photo = sim_canvas_develop(&canvas, &table->camera);
    sim_canvas_free(&canvas);
    patches_free(&marks);
    return photo;
}

static Patches stains(void)
{
    Patches marks = one_box(45, 30, 53, 38);
    lay_patch(&marks, box_ring(85, 55, 95, 65));
    return marks;
}

TEST(stains_on_the_empty_table_are_neither_holes_nor_patches)
{
    SimTable table = small_table();
    table.transmission = 0.1;
    Settings *settings = outline_settings(&table, &PLAIN);
    Bytes empty = outline_jpeg(photo_with(&table, NULL, stains(), (Slab){.transmission = 0.1}));
    scratch_write("empty.jpg", empty.data, empty.size);
    Patches leather = one_box(30, 20, 70, 50);
    accepted(settings,
             photo_with(&table, &leather, one_box(85, 55, 95, 65), (Slab){.transmission = 0.1}), 1,
             0);
    accepted(settings, outline_photo(&table, &leather, &PLAIN), 1, 0); /* wiped off since */
    patches_free(&leather);
    text_free(&empty);
    free(settings);
}

TEST(a_soft_shadow_among_sharp_leather_is_refused_at_its_place)
{
    SimTable table = small_table();
    Patches leather = one_box(8, 8, 60, 72);
    Settings *settings = outline_settings(&table, &PLAIN);
    SimCanvas canvas = sim_table_canvas(&table, &leather);
    Vec2 middle = pixel_from_table(&table.camera.model, vec2(85, 40), table.support_mm);
    for (int y = 0; y < canvas.height; y++)
        for (int x = 0; x < canvas.width; x++)
            canvas.light[y * canvas.width + x] *=
                (float)clamp((vec2_distance(vec2(x, y), middle) - 70) / 30, 0.02, 1);
    Error error =
        refusal_of_picture(settings, sim_canvas_develop(&canvas, &table.camera), "indistinct");
    assert_near(vec2_distance(vec2(error.x_mm, error.y_mm), vec2(85, 40)), 8, 2);
    sim_canvas_free(&canvas);
    patches_free(&leather);
    free(settings);
}

TEST(overexposure_and_a_change_of_focus_bring_warnings)
{
    SimTable table = small_table();
    Patches leather = one_box(30, 20, 70, 50);
    Settings *settings = outline_settings(&table, &PLAIN);
    Image photo = outline_photo(&table, &leather, &(Conditions){.exposure = 2});
    OutlineReport report = accepted(settings, photo, 1, 0);
    assert_contains(report.warning, "overexposed");
    report =
        accepted(settings, outline_photo(&table, &leather, &(Conditions){.blur_px = 1.8}), 1, 0);
    assert_contains(report.warning, "focus");
    patches_free(&leather);
    free(settings);
}

TEST(a_wrong_empty_table_photo_is_named)
{
    SimTable table = small_table(), other = sim_table_default(600);
    Patches leather = one_box(30, 20, 70, 50);
    Settings *settings = outline_settings(&table, &PLAIN);
    Bytes small = outline_jpeg(sim_table_photo(&other, NULL));
    Bytes dark = outline_jpeg(outline_photo(&table, NULL, &(Conditions){.exposure = 0.01}));
    scratch_write("empty.jpg", small.data, small.size);
    refusal_of_picture(settings, outline_photo(&table, &leather, &PLAIN), "600 x 400");
    scratch_write("empty.jpg", dark.data, dark.size);
    refusal_of_picture(settings, outline_photo(&table, &leather, &PLAIN), "empty.jpg");
    scratch_write("empty.jpg", dark.data, dark.size / 2);
    refusal_of_picture(settings, outline_photo(&table, &leather, &PLAIN), "empty.jpg");
    string_copy(settings->camera.empty_table, SETTING_PATH_SIZE, scratch_path("gone.jpg"));
    refusal_of_picture(settings, outline_photo(&table, &leather, &PLAIN), "camera.empty_table");
    text_free(&small);
    text_free(&dark);
    patches_free(&leather);
    free(settings);
}

/* Blocks of random size and grey, from single pixels up. */
static Bytes random_picture(Random *random, int width, int height)
{
    Image picture;
    assert_true(image_create(&picture, width, height, NULL));
    int block = 1 + random_below(random, 20), dark_in = 2 + random_below(random, 6);
    uint64_t seed = random_bits(random);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            Random cell = {seed + (uint64_t)(y / block * 1000 + x / block)};
            bool rim = seed % 4 && (x < 6 || y < 6 || x >= width - 6 || y >= height - 6);
            image_row(&picture, y)[x] =
                (uint8_t)(rim || random_below(&cell, dark_in) ? 220 : random_below(&cell, 200));
        }
    Bytes file = {0};
    assert_true(picture_encode_png(&picture, &file, NULL));
    image_free(&picture);
    return file;
}

TEST(any_picture_gives_valid_outlines_or_a_refusal)
{
    Settings *settings = NEW(Settings, 1);
    int rounds = 300, outlined = 0;
    for (int seed = 0; seed < rounds; seed++) {
        Random random = {(uint64_t)seed};
        int most = seed % 5 ? 200 : 8;
        int width = 1 + random_below(&random, most), height = 1 + random_below(&random, most);
        settings_defaults(settings);
        settings->camera.mm_per_pixel = pow(10, random_between(&random, -2, 1));
        settings->outline.min_area_mm2 *= seed % 2;
        settings->outline.min_hole_mm *= seed % 2;
        Bytes photo = random_picture(&random, width, height),
              empty = random_picture(&random, width, height);
        if (seed % 7 == 0)
            string_copy(settings->camera.empty_table, SETTING_PATH_SIZE,
                        scratch_write("random.png", empty.data, empty.size));
        Outlines outlines;
        Error error = {0};
        bool ok = outline_stage(settings, photo.data, photo.size, NULL, &outlines, &error);
        require(ok ? outlines.table.work.count && region_check(&outlines.table.work, &error)
                   : *error.remedy,
                "seed %d: %s", seed, error.cause);
        outlined += ok;
        outlines_free(&outlines);
        text_free(&photo);
        text_free(&empty);
    }
    assert_true(outlined > rounds / 10);
    free(settings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dark_blurred_and_empty_photos_are_refused),
        cmocka_unit_test(a_camera_that_moved_during_the_exposure_is_refused),
        cmocka_unit_test(a_bump_is_refused_even_by_a_whole_mesh),
        cmocka_unit_test(a_patch_over_the_edge_is_refused_at_its_place),
        cmocka_unit_test(what_lies_outside_the_table_is_ignored_and_what_crosses_into_it_is_not),
        cmocka_unit_test(under_a_plain_scale_a_dark_surround_is_no_patch),
        cmocka_unit_test(stains_on_the_empty_table_are_neither_holes_nor_patches),
        cmocka_unit_test(a_soft_shadow_among_sharp_leather_is_refused_at_its_place),
        cmocka_unit_test(overexposure_and_a_change_of_focus_bring_warnings),
        cmocka_unit_test(a_wrong_empty_table_photo_is_named),
        cmocka_unit_test(any_picture_gives_valid_outlines_or_a_refusal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

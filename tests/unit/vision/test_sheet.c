/* Finding a sheet in photos of known ones. */
#include "support/unit.h"

#include "geometry/region.h"
#include "sim/samples.h"
#include "sim/sheet_sample.h"
#include "sim/table.h"
#include "vision/outline/sheet.h"

static Settings settings;
static Error error;

static int reset(void **state)
{
    (void)state;
    settings_defaults(&settings);
    return 0;
}

static FlatPhoto plain_view(void)
{
    return (FlatPhoto){.tone = tone_from_gamma(0),
                       .model = camera_model_from_scale(1000, 1000, 0.125),
                       .area = {{0, 0}, {125, 125}}};
}

static void assert_within(const Patches *inner, const Patches *outer, double slack_mm)
{
    Patches grown = {0};
    Patches beyond = {0};
    assert_true(region_offset(outer, slack_mm, 0.001, &grown, &error));
    assert_true(region_combine(inner, REGION_DIFFERENCE, &grown, &beyond, &error));
    require(!beyond.count, "%g mm2 lies outside, near X%.1f Y%.1f", patch_area(beyond.items),
            beyond.items[0].outer.items[0].x, beyond.items[0].outer.items[0].y);
    patches_free(&grown);
}

/* It may fall short of a sharp corner, but must never reach past the sheet. */
static void assert_finds(FlatPhoto *view, const Image *empty, const Patches *truth, double slack_mm,
                         size_t defects)
{
    Sheet sheet;
    assert_succeeds(sheet_find(view, empty, &settings, &sheet, &error), error);
    assert_int_equal(sheet.defects, defects);
    assert_near(sheet.area_mm2 / patch_area(&truth->items[0]), 1, slack_mm / 20);
    assert_within(&sheet.usable, truth, slack_mm);
    patches_free(&sheet.usable);
    image_free(&view->photo);
}

static void assert_refused(FlatPhoto *view, const char *cause)
{
    Sheet sheet;
    assert_false(sheet_find(view, NULL, &settings, &sheet, &error));
    assert_contains(error.cause, cause);
    patches_free(&sheet.usable);
    image_free(&view->photo);
}

TEST(holes_and_creases_are_found_and_wrinkles_are_not)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        FlatPhoto view = plain_view();
        SampleSheet sample = sample_torn_sheet(vec2(62, 62), 0.55, seed);
        Patches usable = {0};
        assert_true(
            region_combine(&sample.film, REGION_DIFFERENCE, &sample.creases, &usable, &error));
        view.photo = sample_sheet_photo(&sample, &view.model, seed);
        assert_finds(&view, NULL, &usable, 0.05, 4);
        patches_free(&usable);
        sample_sheet_free(&sample);
    }
}

static void photograph_slab(FlatPhoto *view, const Patches *film, double light, Slab slab)
{
    SimCanvas canvas = sim_canvas_create(&view->model, light);
    sim_canvas_paint(&canvas, &view->model, film, slab);
    SimCamera camera = sim_camera(view->model);
    view->photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
}

TEST(opaque_pale_and_front_lit_sheets_are_found_even_when_they_fill_the_table)
{
    SampleSheet sample = sample_torn_sheet(vec2(62, 62), 0.55, 5);
    SampleSheet large =
        sample_plain_sheet(sample_placed(sample_rectangle(117, 117, 3), vec2(62, 62), 0));
    const double transmissions[] = {0, 0.3, 0.8};
    FlatPhoto view = plain_view();
    for (size_t i = 0; i < COUNT_OF(transmissions); i++) {
        photograph_slab(&view, &sample.film, 0.8, (Slab){.transmission = transmissions[i]});
        assert_finds(&view, NULL, &sample.film, 0.1, 3);
        photograph_slab(&view, &large.film, 0.8, (Slab){.transmission = transmissions[i]});
        assert_finds(&view, NULL, &large.film, 0.1, 0);
    }
    strcpy(settings.cut.sheet, "lighter");
    photograph_slab(&view, &sample.film, 0.05, (Slab){.glow = 0.5});
    assert_finds(&view, NULL, &sample.film, 0.05, 3);
    sample_sheet_free(&sample);
    sample_sheet_free(&large);
}

TEST(a_light_box_with_netting_works_with_its_empty_photo)
{
    SimTable table = sim_table_default(2000);
    table.thickness_mm = 0;
    SampleSheet sample = sample_torn_sheet(vec2(200, 150), 1, 2);
    Image empty = sim_table_photo(&table, NULL);
    SimCanvas canvas = sim_table_canvas(&table, NULL);
    sim_canvas_paint(&canvas, &table.camera.model, &sample.film,
                     (Slab){.z_mm = 6, .transmission = 0.55});
    table.camera.seed++;
    FlatPhoto view = {sim_canvas_develop(&canvas, &table.camera),
                      tone_from_gamma(0),
                      table.camera.model,
                      {{0, 0}, {table.width_mm, table.height_mm}},
                      6};
    assert_finds(&view, &empty, &sample.film, 0.12, 3);
    sim_canvas_free(&canvas);
    image_free(&empty);
    sample_sheet_free(&sample);
}

TEST(an_empty_table_a_dark_photo_and_a_sheet_over_the_edge_are_refused)
{
    FlatPhoto view = plain_view();
    SampleSheet sample = sample_torn_sheet(vec2(25, 62), 0.55, 1);
    photograph_slab(&view, &(Patches){0}, 0.8, (Slab){0});
    assert_refused(&view, "no sheet");
    photograph_slab(&view, &sample.film, 0.002, (Slab){.transmission = 0.5});
    assert_refused(&view, "no sheet");
    photograph_slab(&view, &sample.film, 0.8, (Slab){.transmission = 0.5});
    assert_refused(&view, "crosses the table's edge");
    sample_sheet_free(&sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(holes_and_creases_are_found_and_wrinkles_are_not, reset),
        cmocka_unit_test_setup(
            opaque_pale_and_front_lit_sheets_are_found_even_when_they_fill_the_table, reset),
        cmocka_unit_test_setup(a_light_box_with_netting_works_with_its_empty_photo, reset),
        cmocka_unit_test_setup(an_empty_table_a_dark_photo_and_a_sheet_over_the_edge_are_refused,
                               reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

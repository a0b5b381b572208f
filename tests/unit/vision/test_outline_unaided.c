/* Outlines with less to go by: no netting, no photo of the empty table, or only a plain scale. */
#include "support/unit.h"

#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "support/vision/random_layout.h"

#define MM_PER_PX 0.085

static SimTable table;
static Patches leather;
static Outlines found;
static Error error;

/* A bare table 190 mm from the point under the lens, where a wall of 3 mm is five pixels wide. */
static int start_afresh(void **state __attribute__((unused)))
{
    table = sim_table_default(640);
    sim_table_make_workshop(&table);
    table.width_mm = 50;
    table.height_mm = 44;
    Lens lens = {.fx = 1300 / MM_PER_PX,
                 .fy = 1300 / MM_PER_PX,
                 .cx = 320 - 160 / MM_PER_PX,
                 .cy = 288 + 100 / MM_PER_PX};
    table.camera.model =
        camera_model_placed(640, 576, lens, vec3(25 - 160, 22 - 100, 1300), vec3(0, 0, 0));
    table.camera.blur_px = 1;
    table.camera.corner_blur_px = 1.2;
    table.mesh_pitch_mm = table.support_mm = 0;
    table.thickness_mm = 3;
    patches_free(&leather);
    outlines_free(&found);
    return 0;
}

static bool look(Image photo, bool with_empty, bool plain_scale)
{
    Settings *settings = outline_settings(&table, &(Conditions){.no_empty_photo = !with_empty});
    if (plain_scale) {
        Settings *calibrated = settings;
        settings = NEW(Settings, 1);
        settings_defaults(settings);
        settings->camera = calibrated->camera;
        settings->camera.mm_per_pixel = MM_PER_PX;
        free(calibrated);
    }
    outlines_free(&found);
    bool ok = outline_picture(settings, photo, &found, &error);
    free(settings);
    return ok;
}

/* Against the leather's underside, where a plain scale puts it. */
static OutlineErrors errors_at_plain_scale(void)
{
    assert_succeeds(look(sim_table_photo(&table, &leather), false, true), error);
    Patches truth = {0};
    lay_patch(&truth, points_copy(&leather.items[0].outer));
    Points *ring = &truth.items[0].outer;
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = table_from_pixel(
            &found.model, pixel_from_table(&table.camera.model, ring->items[i], 0), 0);
    OutlineErrors errors = outline_errors(&found.table.work, &truth);
    patches_free(&truth);
    return errors;
}

TEST(at_a_plain_scale_the_outline_runs_along_the_foot_of_a_lit_wall)
{
    /* Thickness, light and limit. The last wall is wider than a profile, and ends abruptly. */
    static const double WALLS[][3] = {
        {1.8, 0.5, 0.09}, {3, 0.3, 0.09}, {4, 0.5, 0.09}, {9, 0.5, 0.19}};
    lay_patch(&leather, sample_placed(sample_rectangle(26, 22, 3), vec2(24, 21), 20));
    for (size_t i = 0; i < COUNT_OF(WALLS); i++) {
        table.thickness_mm = WALLS[i][0];
        table.wall_light = WALLS[i][1];
        double uncovered_mm = errors_at_plain_scale().uncovered_mm;
        require(uncovered_mm < WALLS[i][2], "wall %zu: %.3f mm", i, uncovered_mm);
    }
    table.thickness_mm = 0;
    assert_near(errors_at_plain_scale().p95_mm, 0, 0.015);
}

TEST(at_a_plain_scale_a_wide_lit_wall_on_netting_is_refused)
{
    lay_patch(&leather, sample_placed(sample_disc(30), vec2(24, 21), 0));
    table.mesh_pitch_mm = 2.5;
    table.thickness_mm = 4;
    table.wall_light = 0.5;
    assert_false(look(sim_table_photo(&table, &leather), true, true));
    assert_contains(error.cause, "the table lights the cut edge");
    table.wall_light = 0.02;
    assert_succeeds(look(sim_table_photo(&table, &leather), true, true), error);
}

/* A sharp disc on the top face, at this share of the light that the table has there. */
static Image photo_with_reflection(Vec2 middle, float share)
{
    SimCanvas canvas = sim_table_canvas(&table, &leather), bare = sim_table_canvas(&table, NULL);
    SimCanvas disc = sim_canvas_create(&table.camera.model, 0);
    Patches lamp = {0};
    lay_patch(&lamp, sample_placed(sample_disc(11), middle, 0));
    sim_canvas_paint(&disc, &table.camera.model, &lamp,
                     (Slab){.z_mm = table.thickness_mm, .glow = 1});
    for (int i = 0; i < canvas.width * canvas.height; i++)
        if (canvas.light[i] < share * bare.light[i])
            canvas.light[i] += disc.light[i] * (share * bare.light[i] - canvas.light[i]);
    Image photo = sim_canvas_develop(&canvas, &table.camera);
    sim_canvas_free(&canvas);
    sim_canvas_free(&bare);
    sim_canvas_free(&disc);
    patches_free(&lamp);
    return photo;
}

static void assert_only_the_true_hole(float share, bool with_empty)
{
    assert_succeeds(look(photo_with_reflection(vec2(17, 22), share), with_empty, false), error);
    require(found.table.work.items[0].holes.count == 1, "%zu holes at %.2f of the light",
            found.table.work.items[0].holes.count, share);
    assert_true(patch_contains(found.table.work.items, vec2(17, 22)));
    assert_int_equal(found.table.doubts.count, 1);
    assert_int_equal(found.table.doubts.items[0].kind, DOUBT_REFLECTION);
    assert_near(found.table.doubts.items[0].at.x, 17, 1);
}

TEST(a_hole_shows_the_light_of_the_table_and_a_wall)
{
    lay_patch(&leather, box_ring(8, 10, 42, 34));
    punch_last(&leather, sample_placed(sample_disc(11), vec2(33, 22), 0));
    table.wall_light = 0.02;
    assert_only_the_true_hole(0.88F, true);
    assert_only_the_true_hole(1.1F, true);
    assert_only_the_true_hole(0.7F, false);
    assert_only_the_true_hole(1.25F, false);
    table.wall_light = 0.4;
    assert_only_the_true_hole(1, true);
}

TEST(without_netting_a_reflection_across_an_edge_is_refused_and_a_notch_is_not)
{
    lay_patch(&leather, box_ring(8, 10, 42, 32));
    cut_from_last(&leather, sample_placed(sample_disc(11), vec2(33, 31), 0));
    assert_succeeds(look(sim_table_photo(&table, &leather), false, false), error);
    assert_false(look(photo_with_reflection(vec2(17, 30), 0.85F), false, false));
    assert_contains(error.cause, "a reflection hides");
    assert_true(vec2_distance(vec2(error.x_mm, error.y_mm), vec2(17, 30)) < 7);
}

static bool dye_straps_without_empty(double wire_mm, double *closest_mm)
{
    table = wired_table(wire_mm);
    Settings *settings = outline_settings(&table, &(Conditions){.no_empty_photo = true});
    Bytes photo = outline_jpeg(sim_table_photo(&table, &leather));
    JobPlan plan;
    bool ok = dye_photo(settings, &photo, &leather, &plan, closest_mm, &error);
    job_plan_free(&plan);
    text_free(&photo);
    free(settings);
    return ok;
}

TEST(without_the_empty_table_the_tip_keeps_off_thin_wires_and_thick_ones_are_refused)
{
    leather = two_straps(0);
    double closest_mm = 0;
    assert_succeeds(dye_straps_without_empty(0.3, &closest_mm), error);
    require(closest_mm > 0.1, "the tip comes within %.3f mm", closest_mm);
    assert_false(dye_straps_without_empty(0.36, &closest_mm));
    assert_contains(error.cause, "wires are about 0.3");
    assert_contains(error.remedy, "camera.empty_table");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(at_a_plain_scale_the_outline_runs_along_the_foot_of_a_lit_wall,
                               start_afresh),
        cmocka_unit_test_setup(at_a_plain_scale_a_wide_lit_wall_on_netting_is_refused,
                               start_afresh),
        cmocka_unit_test_setup(a_hole_shows_the_light_of_the_table_and_a_wall, start_afresh),
        cmocka_unit_test_setup(
            without_netting_a_reflection_across_an_edge_is_refused_and_a_notch_is_not,
            start_afresh),
        cmocka_unit_test_setup(
            without_the_empty_table_the_tip_keeps_off_thin_wires_and_thick_ones_are_refused,
            start_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, start_afresh);
}

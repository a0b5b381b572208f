/* Finding a sheet in photos of known ones. */
#include "support/unit.h"

#include "geometry/region.h"
#include "job/cut/cut_sheet.h"
#include "sim/sheet_sample.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"

enum { SIDE_PX = 800 };
static const double PIXEL_MM = 0.125;
static const Vec2 MIDDLE = {50, 50};

static Settings settings;
static CameraModel model;
static Error error;

static int reset(void **state)
{
    (void)state;
    settings_defaults(&settings);
    settings.camera.mm_per_pixel = PIXEL_MM;
    model = camera_model_from_scale(SIDE_PX, SIDE_PX, PIXEL_MM);
    return 0;
}

/* Frees the photo. */
static bool find(Image photo, JobPlan *plan)
{
    Bytes file = outline_jpeg(photo);
    JobRequest request = {.settings = &settings, .photo = &file};
    OutlineReport report;
    *plan = (JobPlan){0};
    bool found = cut_find_sheet(&request, plan, &report, &error);
    text_free(&file);
    return found;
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
static void assert_finds_most(Image photo, const Patches *truth, double slack_mm, double lost_share)
{
    JobPlan plan;
    assert_succeeds(find(photo, &plan), error);
    const Patches *usable = &plan.table.work;
    assert_int_equal(usable->count, 1);
    assert_int_equal(usable->items[0].holes.count, truth->items[0].holes.count);
    assert_int_equal(plan.table.obstacles.count, 0);
    assert_near(patch_area(usable->items) / patch_area(truth->items), 1, lost_share);
    assert_within(usable, truth, slack_mm);
    job_plan_free(&plan);
}

static void assert_finds(Image photo, const Patches *truth, double slack_mm)
{
    assert_finds_most(photo, truth, slack_mm, slack_mm / 20);
}

static void assert_refused(Image photo, const char *cause)
{
    JobPlan plan;
    assert_false(find(photo, &plan));
    assert_contains(error.cause, cause);
    job_plan_free(&plan);
}

static Image develop(SimCanvas canvas, double blur_px)
{
    SimCamera camera = sim_camera(model);
    camera.blur_px = blur_px > 0 ? blur_px : camera.blur_px;
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}

static SimCanvas slab_on(double light, const Patches *film, Slab slab)
{
    SimCanvas canvas = sim_canvas_create(&model, light);
    sim_canvas_paint(&canvas, &model, film, slab);
    return canvas;
}

static Image back_lit(const Patches *film, double transmission)
{
    return develop(slab_on(0.8, film, (Slab){.transmission = transmission}), 0);
}

static void paint_box(SimCanvas *canvas, Box box, Slab slab)
{
    Patches shape = {0};
    lay_patch(&shape, box_ring(box.min.x, box.min.y, box.max.x, box.max.y));
    sim_canvas_paint(canvas, &model, &shape, slab);
    patches_free(&shape);
}

TEST(holes_and_creases_are_found_and_wrinkles_are_not)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        SampleSheet sample = sample_torn_sheet(MIDDLE, 0.45, seed);
        Patches usable = {0};
        assert_true(
            region_combine(&sample.film, REGION_DIFFERENCE, &sample.creases, &usable, &error));
        assert_int_equal(usable.items[0].holes.count, 4);
        assert_finds(sample_sheet_photo(&sample, &model, seed), &usable, 0.05);
        patches_free(&usable);
        sample_sheet_free(&sample);
    }
}

TEST(opaque_pale_and_front_lit_sheets_are_found_even_when_they_fill_the_table)
{
    SampleSheet sample = sample_torn_sheet(MIDDLE, 0.45, 5);
    SampleSheet large = sample_plain_sheet(sample_placed(sample_rectangle(93, 93, 3), MIDDLE, 0));
    const double transmissions[] = {0, 0.3, 0.8};
    for (size_t i = 0; i < COUNT_OF(transmissions); i++) {
        assert_finds(back_lit(&sample.film, transmissions[i]), &sample.film, 0.1);
        assert_finds(back_lit(&large.film, transmissions[i]), &large.film, 0.1);
    }
    strcpy(settings.cut.sheet, "lighter");
    assert_finds(develop(slab_on(0.05, &sample.film, (Slab){.glow = 0.5}), 0), &sample.film, 0.05);
    sample_sheet_free(&sample);
    sample_sheet_free(&large);
}

TEST(a_panel_with_a_dim_side_and_a_dim_patch_is_accepted)
{
    SampleSheet sample = sample_torn_sheet(vec2(40, 50), 0.3, 2);
    for (int tenths = 0; tenths <= 5; tenths += 5) {
        SimCanvas canvas = slab_on(0.8, &sample.film, (Slab){.transmission = tenths / 10.0});
        for (int y = 0; y < SIDE_PX; y++)
            for (int x = 0; x < SIDE_PX; x++)
                canvas.light[y * SIDE_PX + x] *=
                    (float)((1 - 0.55 * pow(clamp((x - 560) / 240.0, 0, 1), 2)) *
                            (1 - 0.25 * exp(-(pow(x - 300, 2) + pow(y - 100, 2)) / 4000)));
        assert_finds(develop(canvas, 0), &sample.film, 0.1);
    }
    sample_sheet_free(&sample);
}

static Image on_light_box(SimTable table, const Patches *film)
{
    SimCanvas canvas = sim_table_canvas(&table, NULL);
    sim_canvas_paint(&canvas, &table.camera.model, film, (Slab){.z_mm = 6, .transmission = 0.55});
    table.camera.seed += 2;
    Image photo = sim_canvas_develop(&canvas, &table.camera);
    sim_canvas_free(&canvas);
    return photo;
}

TEST(on_a_light_box_with_netting_a_shake_is_taken_out_and_a_bump_is_refused)
{
    SimTable table = small_table();
    SampleSheet sample = sample_torn_sheet(vec2(55, 40), 0.4, 2);
    Settings *box = outline_settings(&table, &(Conditions){0});
    settings = *box;
    settings.cut.height_mm = 6;
    assert_finds(on_light_box(table, &sample.film), &sample.film, 0.08);
    table.camera.model.lens.cx += 2.5;
    assert_finds_most(on_light_box(table, &sample.film), &sample.film, 0.1, 0.06);
    table.camera.model.lens.cx += 5;
    assert_refused(on_light_box(table, &sample.film), "has moved");
    settings.camera.empty_table[0] = 0;
    assert_finds_most(on_light_box(small_table(), &sample.film), &sample.film, 0.1, 0.06);
    sample_sheet_free(&sample);
    free(box);
}

static void assert_keeps_off(SimCanvas canvas, Box tool)
{
    JobPlan plan;
    assert_succeeds(find(develop(canvas, 0), &plan), error);
    assert_int_equal(plan.table.obstacles.count, 1);
    Patch shape = {.outer = box_ring(tool.min.x, tool.min.y, tool.max.x, tool.max.y)};
    Region *usable = region_new(&plan.table.work, &error);
    assert_near(region_distance(usable, &shape), 1.5, 0.5);
    region_free(usable);
    patch_free(&shape);
    job_plan_free(&plan);
}

TEST(nothing_is_usable_on_a_tool_or_in_its_window)
{
    const Box tool = {{25, 35}, {75, 60}}, window = {{30, 40}, {70, 55}};
    SampleSheet large = sample_plain_sheet(sample_placed(sample_rectangle(85, 85, 3), MIDDLE, 0));
    settings.cut.least_sheet_mm2 = 50;
    SimCanvas canvas = slab_on(0.8, &large.film, (Slab){.transmission = 0.5});
    paint_box(&canvas, tool, (Slab){.glow = 0.01});
    paint_box(&canvas, window, (Slab){.glow = 0.4});
    assert_keeps_off(canvas, tool);
    strcpy(settings.cut.sheet, "lighter");
    canvas = slab_on(0.05, &large.film, (Slab){.glow = 0.5});
    paint_box(&canvas, tool, (Slab){.glow = 0.04});
    paint_box(&canvas, window, (Slab){.glow = 0.55});
    assert_keeps_off(canvas, tool);
    sample_sheet_free(&large);
}

TEST(an_empty_dark_or_blurred_photo_and_a_sheet_over_the_edge_are_refused)
{
    SampleSheet over = sample_torn_sheet(vec2(20, 50), 0.45, 1),
                on = sample_torn_sheet(MIDDLE, 0.45, 1);
    Slab film = {.transmission = 0.5};
    assert_refused(back_lit(&(Patches){0}, 0), "no sheet");
    assert_refused(develop(slab_on(0.002, &on.film, film), 0), "too dark");
    assert_refused(develop(slab_on(0.8, &on.film, film), 4), "blurred");
    assert_refused(back_lit(&over.film, 0.5), "crosses the table's edge");
    assert_refused(back_lit(&over.film, 0), "crosses the table's edge");
    strcpy(settings.cut.sheet, "lighter");
    assert_refused(develop(slab_on(0.05, &on.film, (Slab){.glow = 0.5}), 4), "blurred");
    sample_sheet_free(&over);
    sample_sheet_free(&on);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(holes_and_creases_are_found_and_wrinkles_are_not, reset),
        cmocka_unit_test_setup(
            opaque_pale_and_front_lit_sheets_are_found_even_when_they_fill_the_table, reset),
        cmocka_unit_test_setup(a_panel_with_a_dim_side_and_a_dim_patch_is_accepted, reset),
        cmocka_unit_test_setup(
            on_a_light_box_with_netting_a_shake_is_taken_out_and_a_bump_is_refused, reset),
        cmocka_unit_test_setup(nothing_is_usable_on_a_tool_or_in_its_window, reset),
        cmocka_unit_test_setup(an_empty_dark_or_blurred_photo_and_a_sheet_over_the_edge_are_refused,
                               reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

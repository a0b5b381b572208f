/* Small things that tangle an outline: dust at an edge, knobs, glints and loops. */
#include "support/unit.h"

#include "geometry/region.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "support/vision/random_layout.h"
#include "vision/finish/edge_smooth.h"
#include "vision/finish/untangle.h"

static Settings defaults;
static Error error;

/* Two on each side of a turned rectangle of 70 x 50 mm. */
static Patches grains_beside(double diameter_mm, double gap_mm)
{
    Patches grains = {0};
    double off = diameter_mm / 2 + gap_mm;
    for (int i = 0; i < 8; i++) {
        double along = i < 4 ? -12.1 : 9.3, sign = i % 2 ? -1 : 1;
        Vec2 at = i % 4 < 2 ? vec2(along, sign * (25 + off)) : vec2(sign * (35 + off), along);
        lay_patch(&grains,
                  sample_placed(sample_disc(diameter_mm),
                                vec2_add(vec2(55, 40), vec2_rotate(at, 7 * M_PI / 180)), 0));
    }
    return grains;
}

TEST(dust_and_drops_at_an_edge_do_not_stop_the_job)
{
    static const struct {
        double diameter_mm, gap_mm;
        bool is_drop, no_empty_photo, bare;
    } CASES[] = {{1.4, 0.45, false, false, false},
                 {1.1, 0.15, true, true, false},
                 {1.4, 0.65, true, false, true}};
    SimTable table = small_table();
    sim_table_make_workshop(&table);
    table.thickness_mm = 1.8;
    Patches leather = {0};
    lay_patch(&leather, sample_placed(sample_rectangle(70, 50, 4), vec2(55, 40), 7));
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        if (CASES[i].bare)
            table.mesh_pitch_mm = 0;
        Settings *settings =
            outline_settings(&table, &(Conditions){.no_empty_photo = CASES[i].no_empty_photo});
        Patches grains = grains_beside(CASES[i].diameter_mm, CASES[i].gap_mm);
        SimScene scene = {.leather = &leather, .stain_transmission = 0.1};
        *(CASES[i].is_drop ? &scene.stains : &scene.fibres) = &grains;
        Bytes photo = outline_jpeg(sim_scene_photo(&table, &scene));
        JobPlan plan;
        double closest_mm = 0;
        assert_succeeds(dye_photo(settings, &photo, &leather, &plan, &closest_mm, &error), error);
        require(closest_mm > 0.09, "case %zu: %.3f mm", i, closest_mm);
        job_plan_free(&plan);
        text_free(&photo);
        patches_free(&grains);
        free(settings);
    }
    patches_free(&leather);
}

/* Shiny rims give slits of light that are too narrow to measure. */
TEST(a_glint_along_a_rim_takes_nothing_from_its_patch)
{
    static Settings settings;
    settings_defaults(&settings);
    settings.camera.mm_per_pixel = 0.4;
    CameraModel model = camera_model_from_scale(240, 200, 0.4);
    Patches discs = {0}, glints = {0};
    for (int i = 0; i < 12; i++) {
        int row = i / 4;
        Vec2 middle = {15 + 22 * (i % 4), 16 + 24 * row}, out = vec2_heading(0.55 * i);
        lay_patch(&discs, sample_placed(sample_disc(19), middle, 0));
        lay_patch(&glints, sample_placed(sample_rectangle(0.4 + 0.05 * i, 5, 0),
                                         vec2_step(middle, out, 8.1), 0.55 * i * 180 / M_PI));
    }
    SimCanvas canvas = sim_canvas_create(&model, 0.45);
    sim_canvas_paint(&canvas, &model, &discs, (Slab){.glow = 0.08});
    sim_canvas_paint(&canvas, &model, &glints, (Slab){.glow = 0.42});
    SimCamera camera = sim_camera(model);
    camera.blur_px = 0.6;
    Outlines found;
    assert_succeeds(
        outline_picture(&settings, sim_canvas_develop(&canvas, &camera), &found, &error), error);
    assert_int_equal(found.table.work.count, discs.count);
    for (size_t i = 0; i < discs.count; i++)
        assert_near(patch_area(&found.table.work.items[i]), patch_area(discs.items), 8);
    assert_string_equal(found.report.warning, "");
    outlines_free(&found);
    sim_canvas_free(&canvas);
    patches_free(&discs);
    patches_free(&glints);
}

/* Frees `measured`. Returns how many patches there are then. */
static size_t untangled_count(Patches measured)
{
    Patches patches = {0};
    assert_succeeds(patches_untangle(&defaults, &measured, &patches, &error), error);
    assert_succeeds(region_check(&patches, &error), error);
    size_t count = patches.count;
    patches_free(&patches);
    patches_free(&measured);
    return count;
}

TEST(rings_that_cross_come_out_valid)
{
    Random random = {5};
    for (int trial = 0; trial < 200; trial++) {
        Patches measured = {0};
        for (int i = 0; i < 3; i++) {
            Points ring = {0};
            int laps = 1 + (random_below(&random, 6) == 0);
            double stagger = random_below(&random, 2) ? 0.1 : 0.9;
            Vec2 middle = {random_between(&random, 0, 80), random_between(&random, 0, 80)};
            for (int k = 0; k < 11; k++)
                ARRAY_PUSH(&ring,
                           vec2_step(middle,
                                     vec2_heading(2 * M_PI * laps / 11 *
                                                  (k + random_between(&random, -stagger, stagger))),
                                     random_between(&random, 8, 12)));
            ARRAY_PUSH(&measured, (Patch){.outer = ring});
        }
        assert_true(untangled_count(measured) > 0);
    }
}

TEST(a_pinched_off_grain_joins_its_patch_again)
{
    static const Vec2 PINCHED[] = {{0, 0},       {20, 0},      {20, 10},  {10.2, 10}, {9.9, 10.3},
                                   {9.9, 10.5},  {11, 11},     {11, 12},  {9, 12},    {9, 11},
                                   {10.1, 10.5}, {10.1, 10.3}, {9.8, 10}, {0, 10}};
    size_t count = COUNT_OF(PINCHED);
    Patches measured = {0};
    ARRAY_PUSH(&measured,
               (Patch){.outer = {memory_copy(PINCHED, count, sizeof *PINCHED), count, count}});
    assert_int_equal(untangled_count(measured), 1);
}

/* A straight side turns into a bend of 3 mm radius just where a wire hides 4 mm of it. */
TEST(a_hidden_stretch_stays_within_the_side_that_leads_to_it)
{
    enum { COUNT = 60, BEND = 40, FIRST_HIDDEN = 34, PAST_HIDDEN = 45 };
    Smoothing smoothing = {.noise_mm = 0.02, .fibre_mm = 0.12, .spacing_mm = 0.37};
    EdgePoint points[COUNT];
    Vec2 smooth[COUNT];
    for (int i = 0; i < COUNT; i++) {
        double along_mm = (i - BEND) * smoothing.spacing_mm;
        bool hidden = i >= FIRST_HIDDEN && i < PAST_HIDDEN;
        float slack = hidden ? 0.15F : 0.02F;
        Vec2 at =
            i < BEND ? vec2(along_mm, 0) : vec2(3 * sin(along_mm / 3), 3 - 3 * cos(along_mm / 3));
        if (hidden && i < PAST_HIDDEN - 2)
            at.y = 0.1 + 0.02 * (BEND - i); /* the middle of the wire */
        points[i] = (EdgePoint){.at = at,
                                .slack = slack,
                                .inward = slack,
                                .trusted = !hidden,
                                .wired = hidden,
                                .measured = true};
    }
    edge_smooth(&smoothing, points, COUNT, false, smooth);
    for (int i = FIRST_HIDDEN; i < BEND; i++)
        assert_near(smooth[i].y, 0, 0.04);
}

int main(void)
{
    settings_defaults(&defaults);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dust_and_drops_at_an_edge_do_not_stop_the_job),
        cmocka_unit_test(a_glint_along_a_rim_takes_nothing_from_its_patch),
        cmocka_unit_test(rings_that_cross_come_out_valid),
        cmocka_unit_test(a_pinched_off_grain_joins_its_patch_again),
        cmocka_unit_test(a_hidden_stretch_stays_within_the_side_that_leads_to_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

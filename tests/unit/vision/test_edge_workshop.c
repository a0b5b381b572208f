/* Edges as a workshop shows them: lit walls, room light, stains, stout wires and blunt points. */
#include "support/unit.h"

#include <string.h>

#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "support/vision/random_layout.h"
#include "vision/finish/edge_smooth.h"
#include "vision/outline/outline_edges.h"

/* Lies 190 mm from the point under the lens, where a wall of 3 mm is five pixels wide. */
static SimTable far_table(void)
{
    RandomLayout layout = random_layout(0);
    SimTable table = layout.table;
    random_layout_free(&layout);
    Lens lens = table.camera.model.lens;
    lens.cx = 512 - 160 / 0.085;
    lens.cy = 304 + 100 / 0.085;
    table.camera.model =
        camera_model_placed(1024, 608, lens, vec3(41 - 160, 23 - 100, 1300), vec3(0, 0, 0));
    table.camera.blur_px = 1;
    table.camera.corner_blur_px = 1.3;
    table.thickness_mm = 3;
    table.mesh_pitch_mm = 2.5;
    table.mesh_wire_mm = 0.15;
    return table;
}

static Patches two_tags(void)
{
    Patches leather = {0};
    lay_patch(&leather, sample_placed(sample_rectangle(26, 22, 4), vec2(22, 23), 20));
    lay_patch(&leather, sample_placed(sample_disc(30), vec2(60, 23), 0));
    punch_last(&leather, sample_placed(sample_disc(12), vec2(60, 23), 0));
    return leather;
}

static OutlineErrors errors_in(const SimTable *table, Image photo, const Patches *leather)
{
    Settings *settings = outline_settings(table, &(Conditions){0});
    Outlines outlines;
    Error error;
    assert_succeeds(outline_picture(settings, photo, &outlines, &error), error);
    OutlineErrors errors = outline_errors(&outlines.table.work, leather);
    assert_int_equal(errors.rings, errors.true_rings);
    outlines_free(&outlines);
    free(settings);
    return errors;
}

#define assert_within(errors, p95, uncovered)                                                      \
    require((errors).p95_mm <= (p95) && (errors).uncovered_mm <= (uncovered),                      \
            "p95 %.4f, uncovered %.3f", (errors).p95_mm, (errors).uncovered_mm)

TEST(each_patch_has_its_own_wall_light)
{
    SimTable table = far_table();
    Patches leather = two_tags();
    SimCanvas canvas = sim_table_canvas(&table, NULL);
    for (size_t i = 0; i < leather.count; i++)
        sim_canvas_paint(&canvas, &table.camera.model, &(Patches){&leather.items[i], 1, 1},
                         (Slab){.z_mm = table.support_mm,
                                .thickness_mm = table.thickness_mm,
                                .glow = 0.005,
                                .wall_glow = i ? 0.37 : 0.04,
                                .wall_unevenness = 0.3});
    OutlineErrors errors = errors_in(&table, sim_canvas_develop(&canvas, &table.camera), &leather);
    assert_within(errors, 0.03, 0.07);
    sim_canvas_free(&canvas);
    patches_free(&leather);
}

TEST(room_light_flicker_and_stains_do_not_move_an_edge)
{
    SimTable table = far_table();
    table.wall_light = 0.25;
    table.thickness_mm = 1.8;
    Patches leather = two_tags(), stains = {0};
    lay_patch(&stains, sample_placed(sample_free_form(16, 14, 1), vec2(46, 27), 0));
    const SimScene scenes[] = {
        {.leather = &leather, .room_light = 0.09, .flicker = 0.1},
        {.leather = &leather, .stains = &stains, .stain_transmission = 0.55}};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        OutlineErrors errors = errors_in(&table, sim_scene_photo(&table, &scenes[i]), &leather);
        assert_within(errors, 0.025, 0.07);
    }
    patches_free(&leather);
    patches_free(&stains);
}

TEST(a_blunt_taper_grows_no_spike_and_a_sharp_one_keeps_its_point)
{
    static const Vec2 BLUNT[] = {{8, 8}, {34.4, 12.865}, {34.4, 13.135}, {8, 18}};
    static const Vec2 SHARP[] = {{44, 28}, {71, 33}, {44, 38}};
    SimTable table = far_table();
    table.mesh_pitch_mm = table.wall_light = 0;
    table.thickness_mm = 0.5;
    Patches leather = {0};
    lay_patch(&leather, (Points){memory_copy(BLUNT, 4, sizeof *BLUNT), 4, 4});
    lay_patch(&leather, (Points){memory_copy(SHARP, 3, sizeof *SHARP), 3, 3});
    OutlineErrors errors = errors_in(&table, sim_table_photo(&table, &leather), &leather);
    assert_within(errors, 0.07, 0.07);
    assert_near(errors.worst_mm, 0, 0.35);
    patches_free(&leather);
}

/* The place on the leather that the camera sees in front of the netting's middle. */
static Vec2 middle_wire(const SimTable *table)
{
    const CameraModel *model = &table->camera.model;
    return table_from_pixel(model, pixel_from_table(model, vec2(55, 40), -2.5), table->support_mm);
}

/* A hook whose hollow side runs level `off_mm` above the origin, and ends at a corner just past it.
 */
static Points hook(double radius_mm, int arc_deg, double off_mm)
{
    Points ring = {0};
    ARRAY_PUSH(&ring, vec2(-radius_mm - 5, -6));
    ARRAY_PUSH(&ring, vec2(2.5, -6));
    for (int deg = 3; deg >= -arc_deg; deg--)
        ARRAY_PUSH(&ring, vec2_step(vec2(0, radius_mm + off_mm),
                                    vec2_heading((deg - 90) * M_PI / 180), radius_mm));
    Vec2 end = ARRAY_LAST(&ring);
    ARRAY_PUSH(&ring, vec2(end.x - 1, end.y + 4));
    ARRAY_PUSH(&ring, vec2(-radius_mm - 5, end.y + 4));
    return ring;
}

TEST(a_hollow_side_that_ends_behind_a_wire_keeps_its_corner)
{
    static const struct {
        double radius_mm;
        int arc_deg;
        double off_wire_mm;
    } HOOKS[] = {{6, 180, 0}, {9, 180, 0}, {9, 180, 0.08}, {15, 140, 0.04}};
    SimTable table = wired_table(0.2);
    table.mesh_wander_mm = 0;
    for (size_t i = 0; i < COUNT_OF(HOOKS); i++) {
        Points ring = hook(HOOKS[i].radius_mm, HOOKS[i].arc_deg, HOOKS[i].off_wire_mm);
        Patches leather = {0};
        lay_patch(&leather, sample_placed(ring, middle_wire(&table), -1.1));
        OutlineErrors errors = errors_in(&table, sim_table_photo(&table, &leather), &leather);
        assert_within(errors, 0.02, 0.07);
        patches_free(&leather);
    }
}

/* How far out the middle of a straight side is put, when a wire hides `hidden_mm` of it there and
 * leaves `slack_mm` to each side. */
static double kept_off_mm(double hidden_mm, float slack_mm)
{
    enum { COUNT = 401, MIDDLE = COUNT / 2 };
    Smoothing smoothing = {.noise_mm = 0.004, .fibre_mm = 0.3, .spacing_mm = 0.35};
    EdgePoint points[COUNT];
    Vec2 smooth[COUNT];
    for (int i = 0; i < COUNT; i++) {
        double x_mm = (i - MIDDLE) * smoothing.spacing_mm;
        bool hidden = fabs(x_mm) < hidden_mm / 2;
        float slack = hidden ? slack_mm : 0;
        points[i] = (EdgePoint){.at = {x_mm, 0},
                                .slack = slack,
                                .inward = slack,
                                .trusted = !hidden,
                                .wired = hidden,
                                .measured = true};
    }
    edge_smooth(&smoothing, points, COUNT, false, smooth);
    return -smooth[MIDDLE].y;
}

/* Leather may reach the wire's far side, and must then stand out by under half of the tip's gap. */
TEST(a_long_hidden_stretch_moves_towards_the_far_side_of_its_wire)
{
    static const float SLACKS_MM[] = {0.16F, 0.3F};
    for (size_t i = 0; i < COUNT_OF(SLACKS_MM); i++) {
        double out_mm = kept_off_mm(60, SLACKS_MM[i]);
        require(out_mm > SLACKS_MM[i] - 0.1 && out_mm < SLACKS_MM[i], "%.3f mm out of %.2f", out_mm,
                SLACKS_MM[i]);
        assert_near(kept_off_mm(3, SLACKS_MM[i]), 0, 0.03);
    }
    assert_near(kept_off_mm(1000, 10), 1, 0.15);
}

/* The wire hides the whole of one side, in the middle of which the leather bulges. */
TEST(behind_a_stout_wire_the_tip_keeps_off_and_the_place_is_named)
{
    SimTable table = wired_table(0.45);
    table.mesh_wander_mm = 0;
    Vec2 wire = middle_wire(&table);
    static const Vec2 STRAP[] = {{-45, -20}, {45, -20},   {45, -0.35}, {35, -0.2},  {20, -0.2},
                                 {0, 0.17},  {-20, -0.2}, {-35, -0.2}, {-45, -0.35}};
    size_t count = COUNT_OF(STRAP);
    Patches leather = {0};
    lay_patch(&leather,
              sample_placed((Points){memory_copy(STRAP, count, sizeof *STRAP), count, count}, wire,
                            -1.1));
    Settings *settings = outline_settings(&table, &(Conditions){0});
    Bytes photo = outline_jpeg(sim_table_photo(&table, &leather));
    JobPlan plan;
    Error error;
    double closest_mm = 0;
    assert_succeeds(dye_photo(settings, &photo, &leather, &plan, &closest_mm, &error), error);
    require(closest_mm > 0.1, "the tip comes within %.3f mm", closest_mm);
    assert_int_equal(plan.table.doubts.count, 1);
    assert_int_equal(plan.table.doubts.items[0].kind, DOUBT_HIDDEN_EDGE);
    assert_near(plan.table.doubts.items[0].at.y, wire.y, 1);
    assert_true(plan.table.doubts.items[0].length_mm > 40);
    assert_non_null(strstr(plan.summary.data, "Turn the piece"));
    job_plan_free(&plan);
    text_free(&photo);
    free(settings);
    patches_free(&leather);
}

TEST(the_warning_names_the_longest_hidden_stretches)
{
    Doubt places[] = {{DOUBT_HIDDEN_EDGE, {1, 2}, 10},
                      {DOUBT_FAINT_EDGE, {3, 4}, 90},
                      {DOUBT_HIDDEN_EDGE, {5, 6}, 40},
                      {DOUBT_HIDDEN_EDGE, {7, 8}, 6},
                      {DOUBT_HIDDEN_EDGE, {9, 10}, 20}};
    Text warning = {0};
    outline_warn_of_hidden(&(Doubts){places + 1, 1, 1}, &warning);
    assert_int_equal(warning.size, 0);
    outline_warn_of_hidden(&(Doubts){places, 5, 5}, &warning);
    assert_string_equal(warning.data,
                        "Wires hide 76 mm of edge, so the tip may miss it at X5 Y6 (40 mm), X9 Y10 "
                        "(20 mm), X1 Y2 (10 mm) and 1 more. Turn the piece so that its edges cross "
                        "the wires.");
    text_free(&warning);
}

/* Each of these has a fibre, a wire or a bright wall at a corner or on a tight bend. In 236, the
 * only side that runs one way lies along a wire, which is no blur. */
TEST(the_tip_keeps_off_random_leather)
{
    static const uint64_t SEEDS[] = {59, 79, 125, 155, 193, 206, 229, 231, 236, 260, 266};
    for (size_t i = 0; i < COUNT_OF(SEEDS); i++) {
        RandomLayout layout = random_layout(SEEDS[i]);
        JobPlan plan;
        Error error;
        double closest_mm = 0;
        assert_succeeds(random_layout_dye(&layout, &plan, &closest_mm, &error), error);
        require(closest_mm > 0.1 && closest_mm < 0.22, "layout %d: %.3f mm", (int)SEEDS[i],
                closest_mm);
        job_plan_free(&plan);
        random_layout_free(&layout);
    }
}

TEST(wires_that_cross_behind_a_tight_lit_bend_do_not_draw_it_in)
{
    RandomLayout layout = random_layout(1039);
    JobPlan plan;
    Error error;
    double closest_mm = 0;
    assert_succeeds(random_layout_dye(&layout, &plan, &closest_mm, &error), error);
    require(closest_mm > 0.095, "%.3f mm", closest_mm);
    job_plan_free(&plan);
    random_layout_free(&layout);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_patch_has_its_own_wall_light),
        cmocka_unit_test(room_light_flicker_and_stains_do_not_move_an_edge),
        cmocka_unit_test(a_blunt_taper_grows_no_spike_and_a_sharp_one_keeps_its_point),
        cmocka_unit_test(a_hollow_side_that_ends_behind_a_wire_keeps_its_corner),
        cmocka_unit_test(a_long_hidden_stretch_moves_towards_the_far_side_of_its_wire),
        cmocka_unit_test(behind_a_stout_wire_the_tip_keeps_off_and_the_place_is_named),
        cmocka_unit_test(the_warning_names_the_longest_hidden_stretches),
        cmocka_unit_test(the_tip_keeps_off_random_leather),
        cmocka_unit_test(wires_that_cross_behind_a_tight_lit_bend_do_not_draw_it_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

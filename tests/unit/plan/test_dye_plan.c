/* The dyeing planner on shapes whose right answer is known. */
#include "support/unit.h"

#include "format/gcode/gcode_write.h"
#include "plan/estimate.h"
#include "plan/tool_use.h"
#include "plan/verify.h"
#include "sim/grbl/grbl_run.h"
#include "support/dye_cases.h"

#define OFFSET_MM 2.2

static Settings settings;
static Patches leather;
static Omissions omissions;
static Polylines done;
static Toolpath path;
static DyeReport report;
static DyeJudgement judged;
static Error error;

static void forget_plan(void)
{
    toolpath_free(&path);
    dye_report_free(&report);
    polylines_free(&judged.inked);
}

static int start_afresh(void **state __attribute__((unused)))
{
    settings_defaults(&settings);
    forget_plan();
    patches_free(&leather);
    polylines_free(&done);
    ARRAY_FREE(&omissions);
    return 0;
}

static bool try_plan(bool dry_run)
{
    forget_plan();
    DyeRequest request = {&settings, &(Table){.work = leather}, &omissions, &done, dry_run};
    return dye_plan(&request, &path, &report, &error) &&
           verify_toolpath(&path, &settings, &error) &&
           dye_verify_plan(&request, &path, &report, NAN, &error);
}

static void plan(void)
{
    assert_succeeds(try_plan(false), error);
    judged = dye_judge(&path, &leather);
}

static void expect_refusal(const char *words, Vec2 place, double within_mm)
{
    assert_false(try_plan(false));
    assert_contains(error.cause, words);
    assert_true(error.has_place && error.remedy[0] && error.blame == BLAME_INPUT);
    assert_near(vec2_distance(vec2(error.x_mm, error.y_mm), place), 0, within_mm);
    assert_int_equal(path.steps.count, 0);
}

static bool is_dyed(double x_mm, double y_mm)
{
    return lines_distance(&judged.inked, vec2(x_mm, y_mm)) < OFFSET_MM + 0.02;
}

static double missed_mm(void)
{
    double ideal_mm;
    return dye_missed_mm(&judged.inked, &leather, OFFSET_MM, 0.08, &ideal_mm);
}

TEST(a_washer_is_followed_at_the_exact_distance_in_a_few_arcs)
{
    Vec2 middle = {100, 80};
    lay_patch(&leather, sample_placed(sample_disc(60), middle, 0));
    punch_last(&leather, sample_placed(sample_disc(20), middle, 0));
    plan();
    size_t moves = 0;
    for (size_t i = 1; i + 1 < path.steps.count; i++) {
        const Step *step = &path.steps.items[i];
        if (!step[-1].working || !step->working || !step[1].working)
            continue;
        moves++;
        for (int k = 0; k <= 20; k++) {
            Vec2 at = vec3_xy(step_point(step, step[-1].to, k / 20.0));
            double radius_mm = vec2_distance(at, middle);
            assert_near(radius_mm, radius_mm > 20 ? 30 + OFFSET_MM : 10 - OFFSET_MM, 0.01);
        }
    }
    assert_in_range(moves, 4, 8);
    assert_near(missed_mm(), 0, 0);
    assert_near(report.edge_mm, M_PI * 80, 0.1);
    assert_near(report.skipped_mm, 0, 0);
}

static Vec2 heading_of(size_t step, double from_share, double to_share)
{
    Vec3 from = toolpath_before(&path, step);
    return vec2_unit(vec3_xy(vec3_sub(step_point(&path.steps.items[step], from, to_share),
                                      step_point(&path.steps.items[step], from, from_share))));
}

TEST(leads_are_tangent_and_the_seam_overlaps)
{
    settings.dye.overlap_mm = 5;
    settings.dye.lead_mm = 2;
    lay_patch(&leather, sample_placed(sample_disc(50), vec2(100, 80), 0));
    plan();
    assert_near(report.inked_mm, M_PI * (50 + 2 * OFFSET_MM) + 5 + M_PI * 2, 0.1);
    for (size_t i = 1; i < path.steps.count; i++)
        if (path.steps.items[i - 1].working && path.steps.items[i].working)
            assert_true(vec2_dot(heading_of(i - 1, 0.999, 1), heading_of(i, 0, 0.001)) > 0.999);
    const Points *stroke = &judged.inked.items[0];
    assert_true(ring_distance(&leather.items[0].outer, stroke->items[0]) > OFFSET_MM + 1.9);
    assert_true(ring_distance(&leather.items[0].outer, ARRAY_LAST(stroke)) > OFFSET_MM + 1.9);
}

TEST(a_rough_edge_is_followed_round_its_burrs)
{
    Random random = {1};
    Points ring = {0};
    for (int i = 0; i < 2000; i++)
        ARRAY_PUSH(&ring, vec2_step(vec2(100, 80), vec2_heading(i * M_PI / 1000),
                                    20 + random_between(&random, -0.04, 0.04)));
    lay_patch(&leather, ring);
    plan();
    assert_near(judged.closest_mm, OFFSET_MM, 0.012);
    assert_near(missed_mm(), 0, 0);
}

TEST(stitch_holes_and_slits_are_skipped_and_reported)
{
    lay_patch(&leather, box_ring(50, 50, 150, 100));
    cut_from_last(&leather, box_ring(98, 80, 101, 110));
    for (int i = 0; i < 5; i++)
        punch_last(&leather, sample_placed(sample_disc(1.2), vec2(60 + 4 * i, 55), 0));
    plan();
    assert_int_equal(report.skipped.count, 6);
    assert_int_equal(report.skipped.items[0].kind, SKIPPED_SLIT);
    assert_near(report.skipped.items[0].length_mm, 43, 2);
    assert_int_equal(report.skipped.items[5].kind, SKIPPED_HOLE);
    assert_near(report.skipped_mm, 43 + 5 * M_PI * 1.2, 2);
    assert_int_equal(judged.openings, 1);
    assert_near(judged.over_leather_mm, 0, 0);
}

TEST(a_hole_is_entered_over_its_narrowest_bridge)
{
    lay_patch(&leather, box_ring(50, 50, 150, 120));
    punch_last(&leather, box_ring(80, 75, 144, 100));
    plan();
    assert_near(judged.over_leather_mm, 2 * 6, 0.6);
    assert_near(missed_mm(), 0, 0);
}

TEST(a_hole_deep_in_a_patch_is_entered_from_its_neighbour)
{
    lay_patch(&leather, box_ring(50, 50, 200, 200));
    punch_last(&leather, box_ring(55, 110, 110, 140));
    punch_last(&leather, box_ring(114, 110, 140, 140));
    plan();
    assert_near(judged.over_leather_mm, 2 * (5 + 4), 1);
}

TEST(a_bridge_may_start_at_the_point_of_another_hole)
{
    lay_patch(&leather, box_ring(50, 50, 200, 200));
    Points wedge = {0};
    ARRAY_PUSH(&wedge, vec2(55, 120));
    ARRAY_PUSH(&wedge, vec2(115, 125));
    ARRAY_PUSH(&wedge, vec2(55, 130));
    punch_last(&leather, wedge);
    punch_last(&leather, sample_placed(sample_disc(12), vec2(124, 134), 0));
    plan();
    assert_int_equal(report.holes_entered, 2);
}

TEST(a_patch_in_a_hole_is_dyed_and_so_is_its_own_hole)
{
    lay_patch(&leather, box_ring(50, 50, 200, 200));
    punch_last(&leather, box_ring(60, 70, 180, 180));
    lay_patch(&leather, box_ring(100, 100, 150, 150));
    punch_last(&leather, box_ring(108, 115, 135, 135));
    plan();
    assert_int_equal(judged.openings, 4);
    assert_near(judged.over_leather_mm, 2 * (10 + 8), 1);
    assert_near(missed_mm(), 0, 0);
}

TEST(a_pocket_is_reached_along_its_slit)
{
    lay_patch(&leather, box_ring(50, 50, 150, 100));
    cut_from_last(&leather, box_ring(99.9, 70, 100.1, 110));
    cut_from_last(&leather, sample_placed(sample_disc(16), vec2(100, 70), 0));
    plan();
    assert_true(is_dyed(100, 62));
    assert_near(judged.over_leather_mm, 0, 0);
}

TEST(a_far_bridge_is_taken_on_the_way_round_unless_seams_are_dear)
{
    lay_patch(&leather, box_ring(10, 10, 390, 290));
    punch_last(&leather, box_ring(300, 220, 380, 260));
    plan();
    double two_seams_s = estimate_seconds(&path, &settings);
    assert_int_equal(judged.openings, 3);
    assert_near(missed_mm(), 0, 0);
    settings.dye.second_seam_s = 3600;
    plan();
    assert_int_equal(judged.openings, 2);
    assert_true(estimate_seconds(&path, &settings) > two_seams_s + 5);
}

TEST(a_row_is_dyed_out_and_back_with_one_lift_each_way)
{
    const int places[] = {3, 0, 5, 1, 4, 2};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        lay_patch(&leather, sample_placed(sample_disc(20), vec2(40 + 50 * places[i], 20), 0));
    plan();
    assert_int_equal(judged.lifts, 2);
    /* Twice the way from the tank to the near side of the last disc. */
    assert_near(toolpath_length_mm(&path, false), 2 * 288, 25);
    settings_set(&settings, "dye.travel", "lifted", NULL);
    plan();
    assert_int_equal(judged.lifts, 7);
}

TEST(an_edge_is_not_joined_at_the_back_of_a_bay)
{
    for (int i = 0; i < 4; i++) {
        lay_patch(&leather, box_ring(20 + 70 * i, 20, 60 + 70 * i, 200));
        cut_from_last(&leather, box_ring(28 + 70 * i, 10, 52 + 70 * i, 45));
    }
    lay_patch(&leather, box_ring(330, 100, 360, 130));
    plan();
    for (size_t i = 0; i < judged.inked.count; i++) {
        Vec2 entry = judged.inked.items[i].items[0];
        assert_false(fabs(fmod(entry.x, 70) - 40) < 12 && entry.y > 25 && entry.y < 45);
    }
}

TEST(patches_need_room_for_the_tip_and_no_more)
{
    lay_patch(&leather, box_ring(50, 50, 100, 100));
    lay_patch(&leather, sample_placed(sample_disc(40), vec2(124.3, 70), 0));
    expect_refusal("patches 1 and 2", vec2(102.15, 70), 1.5);
    assert_contains(error.cause, "4.3");
    settings.dye.gap_mm = 0.14;
    plan();
    assert_near(judged.closest_mm, 2.14, 0.012);
}

TEST(the_limits_and_the_tank_are_refused_by_place)
{
    lay_patch(&leather, sample_placed(sample_disc(40), vec2(100, 70), 0));
    settings.machine.x_max_mm = 121;
    expect_refusal("1.20 mm past machine.x_max_mm", vec2(122.2, 70), 0.5);
    settings.machine.x_max_mm = 122.3;
    plan();
    settings.machine.home_x_mm = 72;
    settings.machine.home_y_mm = 70;
    expect_refusal("between patch 1 and the water tank", vec2(78, 70), 7);
    settings.machine.home_x_mm = 100;
    expect_refusal("against the water tank", vec2(100, 70), 0.1);
}

TEST(a_patch_left_out_is_still_an_obstacle)
{
    lay_patch(&leather, box_ring(20, 10, 60, 200));
    lay_patch(&leather, box_ring(100, 100, 150, 150));
    ARRAY_PUSH(&omissions, (Omission){OMIT_PATCH, {40, 100}, {0, 0}});
    plan();
    assert_int_equal(judged.openings, 1);
    assert_near(judged.over_leather_mm, 0, 0);
    assert_near(report.bare_mm, 460, 0.1);
    assert_near(report.skipped_mm, 0, 0);
    ARRAY_PUSH(&omissions, (Omission){OMIT_RING, {100, 120}, {0, 0}});
    assert_false(try_plan(false));
    assert_contains(error.cause, "no edge left");
}

TEST(a_hole_left_out_is_not_entered)
{
    lay_patch(&leather, box_ring(50, 50, 150, 120));
    punch_last(&leather, box_ring(80, 75, 120, 100));
    ARRAY_PUSH(&omissions, (Omission){OMIT_RING, {81, 90}, {0, 0}});
    plan();
    assert_near(judged.over_leather_mm, 0, 0);
    omissions.items[0].at = vec2(100, 88);
    expect_refusal("no longer there", vec2(100, 88), 0.1);
}

TEST(a_stretch_stays_bare_and_frees_patches_that_lie_too_close_there)
{
    lay_patch(&leather, box_ring(50, 50, 100, 100));
    lay_patch(&leather, box_ring(101, 70, 140, 80));
    ARRAY_PUSH(&omissions, (Omission){OMIT_STRETCH, {100, 60}, {100, 90}});
    expect_refusal("no room", vec2(100.5, 75), 6);
    ARRAY_PUSH(&omissions, (Omission){OMIT_STRETCH, {108, 80}, {108, 70}});
    plan();
    assert_false(is_dyed(100, 60) || is_dyed(100, 90) || is_dyed(108, 80));
    assert_true(is_dyed(100, 59) && is_dyed(100, 91) && is_dyed(50, 75) && is_dyed(109, 80));
    assert_near(report.bare_mm, 30 + 24, 1);
}

TEST(a_resumed_job_takes_up_the_edge_a_little_before_where_it_stopped)
{
    lay_patch(&leather, box_ring(50, 50, 150, 100));
    ARRAY_PUSH(&done, (Points){0});
    ARRAY_PUSH(&done.items[0], vec2(60, 50 - OFFSET_MM - 0.05));
    ARRAY_PUSH(&done.items[0], vec2(140, 50 - OFFSET_MM + 0.05));
    plan();
    assert_int_equal(judged.openings, 1);
    assert_true(is_dyed(138, 50) && is_dyed(62, 50) && is_dyed(100, 100));
    assert_false(is_dyed(135, 50) || is_dyed(65, 50));
    assert_near(report.done_mm, 82, 1);
    omission_add_done(&path, path.steps.count, 0, &done);
    assert_succeeds(try_plan(false), error);
    assert_int_equal(path.steps.count, 0);
}

TEST(a_dry_run_makes_the_same_moves_with_no_ink)
{
    leather = sample_leather(1);
    plan();
    Toolpath wet = toolpath_copy(&path);
    assert_succeeds(try_plan(true), error);
    assert_int_equal(path.steps.count, wet.steps.count);
    for (size_t i = 0; i < wet.steps.count; i++)
        assert_memory_equal(&wet.steps.items[i].to, &path.steps.items[i].to, sizeof(Vec3));
    assert_int_equal(dye_judge(&path, &leather).openings, 0);
    toolpath_free(&wet);
}

static void expect_clean_run_in_the_estimated_time(void)
{
    plan();
    Text program = {0};
    GrblSim *sim = NULL;
    assert_succeeds(gcode_write(&path, &settings, NULL, &program, NULL, &error), error);
    assert_succeeds(grbl_sim_run(&settings, program.data, &sim, &error), error);
    const GrblSimTruth *truth = grbl_sim_truth(sim);
    assert_near(estimate_seconds(&path, &settings) / truth->now_s, 1, 0.03);
    assert_near(truth->inked_mm / report.inked_mm, 1, 0.002);
    for (size_t i = 0; i < truth->marks.count; i++) {
        const InkMark *mark = &truth->marks.items[i];
        if (vec3_length(vec3_sub(mark->to, mark->from)) > 1e-9)
            continue;
        for (size_t k = 0; k < leather.count; k++)
            require(ring_distance(&leather.items[k].outer, vec3_xy(mark->to)) > OFFSET_MM + 0.2,
                    "a blot at X%g Y%g", mark->to.x, mark->to.y);
    }
    grbl_sim_destroy(sim);
    text_free(&program);
}

TEST(the_simulator_leaves_no_blot_and_takes_the_estimated_time)
{
    leather = sample_leather(2);
    expect_clean_run_in_the_estimated_time();
    assert_succeeds(settings_read_text(&settings,
                                       "[gcode]\ntip_up = M4 | G4 P0.4\ntip_down = M3 | G4 P0.4\n"
                                       "spin_on = S300\nspin_off = S0\n[dye]\nprime_s = 0.12\n",
                                       "test", NULL, &error),
                    error);
    expect_clean_run_in_the_estimated_time();
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, start_afresh, start_afresh)
    const struct CMUnitTest tests[] = {
        CASE(a_washer_is_followed_at_the_exact_distance_in_a_few_arcs),
        CASE(leads_are_tangent_and_the_seam_overlaps),
        CASE(a_rough_edge_is_followed_round_its_burrs),
        CASE(stitch_holes_and_slits_are_skipped_and_reported),
        CASE(a_hole_is_entered_over_its_narrowest_bridge),
        CASE(a_hole_deep_in_a_patch_is_entered_from_its_neighbour),
        CASE(a_bridge_may_start_at_the_point_of_another_hole),
        CASE(a_patch_in_a_hole_is_dyed_and_so_is_its_own_hole),
        CASE(a_pocket_is_reached_along_its_slit),
        CASE(a_far_bridge_is_taken_on_the_way_round_unless_seams_are_dear),
        CASE(a_row_is_dyed_out_and_back_with_one_lift_each_way),
        CASE(an_edge_is_not_joined_at_the_back_of_a_bay),
        CASE(patches_need_room_for_the_tip_and_no_more),
        CASE(the_limits_and_the_tank_are_refused_by_place),
        CASE(a_patch_left_out_is_still_an_obstacle),
        CASE(a_hole_left_out_is_not_entered),
        CASE(a_stretch_stays_bare_and_frees_patches_that_lie_too_close_there),
        CASE(a_resumed_job_takes_up_the_edge_a_little_before_where_it_stopped),
        CASE(a_dry_run_makes_the_same_moves_with_no_ink),
        CASE(the_simulator_leaves_no_blot_and_takes_the_estimated_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Magnets, litter, keep-out zones and holders. */
#include "support/unit.h"

#include "job/job.h"
#include "plan/route/detour.h"
#include "plan/route/tank_route.h"
#include "support/dye_cases.h"

#define RADIUS_MM 2.0

static Settings settings;
static Table table;
static JobPlan plan;
static Error error;

static int start_afresh(void **state __attribute__((unused)))
{
    settings_defaults(&settings);
    settings.table.support_height_mm = 6;
    table_free(&table);
    job_plan_free(&plan);
    return 0;
}

static void put(ObstacleKind kind, Vec2 at, double side_mm)
{
    Points ring = sample_placed(sample_rectangle(side_mm, side_mm, 0), at, 0);
    ARRAY_PUSH(&table.obstacles, (Obstacle){kind, ring, kind == OBSTACLE_MAGNET ? 6 : INFINITY});
}

static void use(const char *ini)
{
    assert_succeeds(settings_read_text(&settings, ini, "test", NULL, &error), error);
}

static bool plans(void)
{
    job_plan_free(&plan);
    JobRequest request = {.settings = &settings, .table = &table, .name = "test"};
    return job_plan(job_kind_find("dye"), &request, &plan, &error);
}

/* By sampling: from the tool's centre to the obstacles that it could hit at its height. */
static double closest_mm(const Toolpath *path, const Obstacles *obstacles)
{
    double least_mm = INFINITY;
    bool lowered = false;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (step->kind == STEP_ACTION && step->action <= TOOL_TIP_DOWN)
            lowered = step->action == TOOL_TIP_DOWN;
        Vec3 from = toolpath_before(path, i);
        int samples = step_moves(step) ? (int)(step_length_mm(step, from) / 0.3) + 1 : 0;
        for (int s = 1; s <= samples; s++) {
            Vec2 at = vec3_xy(step_point(step, from, (double)s / samples));
            for (size_t k = 0; k < obstacles->count; k++) {
                const Obstacle *obstacle = &obstacles->items[k];
                if (lowered || obstacle->kind != OBSTACLE_MAGNET)
                    least_mm = fmin(least_mm, ring_contains(&obstacle->ring, at)
                                                  ? 0
                                                  : ring_distance(&obstacle->ring, at));
            }
        }
    }
    return least_mm;
}

TEST(a_fence_of_litter_is_gone_round_and_counted)
{
    lay_patch(&table.work, box_ring(80, 130, 160, 170));
    lay_patch(&table.work, box_ring(240, 130, 320, 170));
    for (int y = 90; y <= 210; y += 6)
        put(OBSTACLE_LITTER, vec2(200, y), 4);
    put(OBSTACLE_MAGNET, vec2(40, 60), 10);
    assert_succeeds(plans(), error);
    assert_true(closest_mm(&plan.path, &table.obstacles) > RADIUS_MM + 0.9);
    assert_contains(text_string(&plan.summary),
                    "Obstacles avoided: 21 dark objects, 1 spare magnet\n");
}

TEST(a_crumb_beside_an_edge_is_reported_and_a_magnet_there_is_refused)
{
    lay_patch(&table.work, box_ring(50, 50, 150, 100));
    put(OBSTACLE_LITTER, vec2(100, 46), 3);
    assert_succeeds(plans(), error);
    assert_true(closest_mm(&plan.path, &table.obstacles) > RADIUS_MM + 0.9);
    assert_contains(text_string(&plan.summary),
                    "NOT DYED because something lies beside it, at X100 Y50");
    assert_int_equal(plan.skipped.count, 1);
    assert_near(points_length(&plan.skipped.items[0]), 9, 3);

    table.obstacles.items[0].kind = OBSTACLE_MAGNET;
    assert_false(plans());
    assert_contains(error.cause,
                    "spare magnet at X100.0 Y46.0 is in the way of the tip along patch 1");
}

TEST(a_keep_out_zone_holds_for_the_job_and_for_the_way_to_the_tank)
{
    lay_patch(&table.work, box_ring(200, 150, 250, 200));
    use("[keep_out.clamp]\ncorners_mm = 150 120 40 20\n");
    assert_succeeds(plans(), error);
    assert_int_equal(plan.table.obstacles.count, 1);
    assert_true(closest_mm(&plan.path, &plan.table.obstacles) > RADIUS_MM + 0.9);
    /* No room is left to go round the lit table. */
    use("[machine]\nx_min_mm = 0\ny_min_mm = 0\nhome_x_mm = 1\nhome_y_mm = 1\n");
    for (int known = 0; known < 2; known++) {
        Toolpath back = {0};
        assert_succeeds(tank_route(known ? &table : NULL, vec2(190, 140), &settings, &back, &error),
                        error);
        assert_true(closest_mm(&back, &plan.table.obstacles) > RADIUS_MM + 0.9);
        toolpath_free(&back);
    }
    use("[keep_out.clamp]\ncorners_mm = 100 100 300 290\n");
    assert_false(plans());
    assert_contains(error.cause, "keep-out zone");
    use("[keep_out.clamp]\ncorners_mm = -5 -5 5 5\n");
    assert_false(plans());
    assert_contains(error.cause, "water tank");
    use("[keep_out.clamp]\ncorners_mm = 100 100 100 290\n");
    assert_false(plans());
    assert_int_equal(error.blame, BLAME_USAGE);
}

TEST(leather_is_crossed_only_when_the_lift_clears_its_holders)
{
    lay_patch(&table.work, box_ring(50, 50, 150, 100));
    use("[material]\nthickness_mm = 2\n[table]\nholder_height_mm = 3\n");
    assert_succeeds(plans(), error);
    punch_last(&table.work, box_ring(60, 60, 90, 90));
    assert_false(plans());
    assert_contains(error.cause,
                    "rises only 5 mm and needs 5.5 mm to clear the leather and its holders");
    use("[gcode]\ntip_up = G0 Z5.5\n");
    assert_succeeds(plans(), error);
    use("[gcode]\ntip_up = M4 S1\ntip_down = M3 S1\nspin_on =\nspin_off =\n");
    assert_false(plans());
    assert_contains(error.remedy, "dye.lift_mm");
    use("[dye]\nlift_mm = 8\n");
    assert_succeeds(plans(), error);
}

TEST(another_tools_travel_bends_round_obstacles)
{
    put(OBSTACLE_LITTER, vec2(50, 50), 20);
    Toolpath path = {0};
    toolpath_rapid(&path, vec2(100, 100));
    ToolRoom room = {.radius_mm = 1, .gap_mm = NAN};
    assert_false(verify_table(&path, &table, room, &error));
    detour_obstacles(&path, &table, &settings, 1);
    assert_succeeds(verify_table(&path, &table, room, &error), error);
    assert_near(closest_mm(&path, &table.obstacles), 1.7, 0.25);
    assert_near(vec2_distance(vec3_xy(toolpath_end(&path)), vec2(100, 100)), 0, 0);
    toolpath_free(&path);
}

TEST(on_random_tables_the_tip_keeps_clear_or_the_job_is_refused_at_a_place)
{
    int planned = 0;
    for (uint64_t seed = 0; seed < 8; seed++) {
        start_afresh(NULL);
        Random random = {seed};
        table.work = awkward_leather(&random, 6);
        while (table.obstacles.count < 12) {
            Vec2 at = {random_between(&random, 10, 390), random_between(&random, 10, 290)};
            double apart_mm = INFINITY;
            for (size_t i = 0; i < table.work.count; i++)
                apart_mm = fmin(apart_mm, ring_contains(&table.work.items[i].outer, at)
                                              ? 0
                                              : ring_distance(&table.work.items[i].outer, at));
            if (apart_mm > 4)
                put(apart_mm > 14 && random_below(&random, 2) ? OBSTACLE_MAGNET : OBSTACLE_LITTER,
                    at, apart_mm > 14 ? 10 : 3);
        }
        if (!plans()) {
            require(error.has_place && !strstr(error.remedy, "fault in panto"), "%s", error.cause);
            continue;
        }
        planned++;
        assert_true(closest_mm(&plan.path, &table.obstacles) > RADIUS_MM + 0.9);
    }
    assert_true(planned >= 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_fence_of_litter_is_gone_round_and_counted, start_afresh),
        cmocka_unit_test_setup(a_crumb_beside_an_edge_is_reported_and_a_magnet_there_is_refused,
                               start_afresh),
        cmocka_unit_test_setup(a_keep_out_zone_holds_for_the_job_and_for_the_way_to_the_tank,
                               start_afresh),
        cmocka_unit_test_setup(leather_is_crossed_only_when_the_lift_clears_its_holders,
                               start_afresh),
        cmocka_unit_test_setup(another_tools_travel_bends_round_obstacles, start_afresh),
        cmocka_unit_test_setup(
            on_random_tables_the_tip_keeps_clear_or_the_job_is_refused_at_a_place, start_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, start_afresh);
}

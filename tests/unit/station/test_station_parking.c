/* The way to the tank, or to a dry tool's parking place, goes round what is known to be there. */
#include "support/unit.h"

#include "sim/samples.h"
#include "station/core.h"
#include "support/workshop.h"

static void move_to(Workshop *shop, const char *line, double x_mm)
{
    DO(shop, COMMAND_TIP, .number = 0);
    AWAIT(shop, !shop->view->machine.tip_down && shop->view->machine.state == STATION_IDLE);
    StationCommand command = {.kind = COMMAND_CONSOLE};
    string_copy(command.text, sizeof command.text, line);
    workshop_do(shop, command);
    AWAIT(shop, shop->view->machine.state == STATION_IDLE &&
                    fabs(shop->view->machine.x_mm - x_mm) < 0.01);
}

/* How near the program that the station would send comes to the place. */
static double way_back_passes_mm(const Workshop *shop, Vec2 place)
{
    Error error;
    Toolpath path = {0};
    assert_succeeds(tank_plan(shop->station, &path, &error), error);
    Points line = {0};
    ARRAY_PUSH(&line, vec3_xy(path.start));
    for (size_t i = 0; i < path.steps.count; i++)
        if (step_moves(&path.steps.items[i]))
            step_flatten(&path.steps.items[i], toolpath_before(&path, i), 0.01, &line);
    assert_near(vec2_distance(ARRAY_LAST(&line), vec2(-10, -10)), 0, 0.001);
    for (size_t i = line.count; i-- > 0;) { /* there and back is a ring */
        Vec2 point = line.items[i];
        ARRAY_PUSH(&line, point);
    }
    double nearest_mm = ring_distance(&line, place);
    ARRAY_FREE(&line);
    toolpath_free(&path);
    return nearest_mm;
}

TEST(a_pen_parks_round_a_keep_out_zone_and_never_from_inside_one)
{
    Workshop *shop = workshop_open_stepped(
        "[recipe]\nkind = trace\n[keep_out.clamp]\ncorners_mm = 80 80 120 120\n");
    move_to(shop, "G0 X200 Y200", 200);
    assert_true(way_back_passes_mm(shop, vec2(100, 100)) > 20 * M_SQRT2);
    DO(shop, COMMAND_TANK);
    AWAIT(shop, shop->view->machine.state == STATION_IDLE && shop->view->machine.x_mm < -9.99);
    workshop_settle(shop);
    move_to(shop, "G0 X100 Y100", 100);
    assert_contains(ASK(shop, COMMAND_TANK), "keep-out");
    workshop_close(shop);
}

TEST(after_a_restart_the_tip_goes_round_what_lay_beside_the_stopped_load)
{
    static const Vec2 litter_at = {120, -10 + 130 * 30 / 260.0};
    Workshop *shop = workshop_open_stepped("[recipe]\ncoats = 2\ndrying_s = 600\n");
    workshop_plan(shop, 0);
    Obstacle litter = {OBSTACLE_LITTER, sample_placed(sample_disc(10), litter_at, 0), INFINITY};
    ARRAY_PUSH(&shop->station->cycle.load->table.obstacles, litter);
    workshop_start(shop);
    AWAIT(shop, workshop_job(shop, 1)->state == JOB_DRYING);

    workshop_restart(shop);
    move_to(shop, "G0 X250 Y20", 250);
    assert_true(way_back_passes_mm(shop, litter_at) >= 5 + 2);
    workshop_park(shop);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pen_parks_round_a_keep_out_zone_and_never_from_inside_one),
        cmocka_unit_test(after_a_restart_the_tip_goes_round_what_lay_beside_the_stopped_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Shortest routes, tours, and the way back to the tank. */
#include "support/unit.h"

#include "plan/dye/dye_site.h"
#include "plan/route/router.h"
#include "plan/route/tank_route.h"
#include "plan/route/tour.h"
#include "plan/tool_use.h"
#include "support/dye_cases.h"

static Settings settings;

static double route_mm(const Patches *leather, Vec2 from, Vec2 to)
{
    Table table = {.work = *leather};
    DyeSite site = dye_site(&settings, &table, NULL, NULL);
    RouteGround ground = {leather, &site.leather, &site.obstacles, 0, site.limits};
    Router router = router_create(ground, 2, 0);
    Points route = {0};
    ARRAY_PUSH(&route, from);
    double length_mm =
        router_find(&router, from, to, INFINITY, &route) ? points_length(&route) : -1;
    ARRAY_FREE(&route);
    router_free(&router);
    dye_site_free(&site);
    return length_mm;
}

TEST(the_route_round_a_disc_is_two_tangents_and_an_arc)
{
    settings_defaults(&settings);
    Patches leather = {0};
    lay_patch(&leather, sample_placed(sample_disc(56), vec2(100, 100), 0));
    double exact_mm = 2 * sqrt(60 * 60 - 30 * 30) + 30 * M_PI / 3;
    assert_near(route_mm(&leather, vec2(40, 100), vec2(160, 100)), exact_mm + 0.2, 0.2);
    patches_free(&leather);
}

TEST(a_route_takes_the_short_side_unless_it_is_shut)
{
    settings_defaults(&settings);
    Patches leather = {0};
    Vec2 from = {50, 20}, to = {150, 20};
    lay_patch(&leather, box_ring(90, 10, 110, 200));
    assert_near(route_mm(&leather, from, to), 104, 1);
    lay_patch(&leather, box_ring(90, -10, 110, 7));
    assert_near(route_mm(&leather, from, to), 123, 2);
    settings.machine.y_min_mm = -11;
    assert_near(route_mm(&leather, from, to), 395, 3);
    settings.machine.y_max_mm = 201;
    assert_near(route_mm(&leather, from, to), -1, 0);
    patches_free(&leather);
}

TEST(a_route_across_a_crowded_table_is_clear_and_nearly_straight)
{
    settings_defaults(&settings);
    Random random = {5};
    Table table = {0};
    for (int row = 0; row < 12; row++)
        for (int column = 0; column < 16; column++)
            lay_patch(&table.work, sample_placed(sample_rectangle(6, 6, 0),
                                                 vec2(30 + 14 * column, 30 + 14 * row),
                                                 random_between(&random, 0, 90)));
    DyeSite site = dye_site(&settings, &table, NULL, NULL);
    RouteGround ground = {&table.work, &site.leather, &site.obstacles, 0, site.limits};
    Router router = router_create(ground, 2, 0);
    for (int i = 0; i < 10; i++) {
        Vec2 from = {20, random_between(&random, 20, 60)},
             to = {250, random_between(&random, 100, 190)};
        Points route = {0};
        ARRAY_PUSH(&route, from);
        assert_true(router_find(&router, from, to, INFINITY, &route));
        for (size_t k = 1; k < route.count; k++)
            assert_null(
                edge_index_any_near_move(&site.leather, route.items[k - 1], route.items[k], 2));
        assert_near(points_length(&route) / vec2_distance(from, to), 1.07, 0.07);
        ARRAY_FREE(&route);
    }
    router_free(&router);
    dye_site_free(&site);
    table_free(&table);
}

TEST(a_route_may_start_and_end_just_clear_of_the_leather)
{
    settings_defaults(&settings);
    Patches leather = {0};
    lay_patch(&leather, sample_placed(sample_disc(16), vec2(100, 100), 0));
    for (int i = 0; i < 20; i++) {
        Vec2 spoke = vec2_scale(vec2_heading(i), 10.001), middle = {100, 100};
        assert_near(route_mm(&leather, vec2_add(middle, spoke), vec2_sub(middle, spoke)),
                    10 * M_PI + 0.8, 0.8);
    }
    patches_free(&leather);
}

enum { STOPS = 6, GATES = 5 };

/* Over every order of the stops from position `from` on. */
static double best_tour_s(const TourProblem *problem, TourVisits *visits, size_t from)
{
    if (from + 1 == visits->count)
        return tour_choose_gates(problem, visits);
    double best_s = INFINITY;
    for (size_t i = from; i < visits->count; i++) {
        size_t first = visits->items[from].stop, other = visits->items[i].stop;
        visits->items[i].stop = first;
        visits->items[from].stop = other;
        best_s = fmin(best_s, best_tour_s(problem, visits, from + 1));
        visits->items[from].stop = first;
        visits->items[i].stop = other;
    }
    return best_s;
}

static TourProblem random_discs(Random *random)
{
    TourProblem problem = {.speed_mm_s = 100, .acceleration_mm_s2 = 500, .lift_s = 0.4};
    for (int stop = 0; stop < STOPS; stop++) {
        Vec2 middle = {random_between(random, 0, 400), random_between(random, 0, 300)};
        ARRAY_PUSH(&problem.stops, (TourStop){problem.gates.count, GATES});
        for (int gate = 0; gate < GATES; gate++) {
            Vec2 away = vec2_heading(2 * M_PI * gate / GATES);
            TourPort port = {vec2_step(middle, away, 25), away, 25, stop % 3 == 0};
            ARRAY_PUSH(&problem.gates, (TourGate){.in = port, .out = port});
        }
    }
    return problem;
}

TEST(small_tours_come_close_to_the_best_of_all_orders)
{
    enum { PROBLEMS = 30 };
    double excess = 0;
    for (int seed = 0; seed < PROBLEMS; seed++) {
        TourProblem problem = random_discs(&(Random){seed});
        TourVisits visits = {0};
        double found_s = tour_solve(&problem, &visits);
        unsigned seen = 0;
        for (size_t i = 0; i < visits.count; i++) {
            seen |= 1U << visits.items[i].stop;
            assert_int_equal(visits.items[i].gate / GATES, visits.items[i].stop);
        }
        assert_int_equal(seen, (1U << STOPS) - 1);
        excess += found_s / best_tour_s(&problem, &visits, 0) - 1;
        ARRAY_FREE(&visits);
        ARRAY_FREE(&problem.gates);
        ARRAY_FREE(&problem.stops);
    }
    assert_near(excess / PROBLEMS, 0, 0.02);
}

TEST(the_gates_chosen_for_an_order_are_the_best_of_all)
{
    enum { VISITED = 3, WAYS = GATES * GATES * GATES };
    for (int seed = 0; seed < 10; seed++) {
        Random random = {seed};
        TourProblem problem = random_discs(&random);
        problem.by_length = seed % 3 == 0;
        for (size_t i = 0; i < problem.gates.count; i++)
            problem.gates.items[i].cost_s = random_between(&random, 0, 0.5);
        TourVisit order[VISITED] = {{.stop = 2}, {.stop = 0}, {.stop = 1}};
        TourVisits visits = {order, VISITED, VISITED};
        double chosen_s = tour_choose_gates(&problem, &visits), best_s = INFINITY;
        for (size_t way = 0; way < WAYS; way++) {
            for (size_t stop = 0, rest = way; stop < VISITED; stop++, rest /= GATES)
                problem.stops.items[stop] = (TourStop){stop * GATES + rest % GATES, 1};
            best_s = fmin(best_s, tour_choose_gates(&problem, &visits));
        }
        assert_near(chosen_s, best_s, 1e-3);
        ARRAY_FREE(&problem.gates);
        ARRAY_FREE(&problem.stops);
    }
}

TEST(a_leg_costs_its_way_its_lift_its_drip_and_its_turn)
{
    TourProblem problem = {
        .speed_mm_s = 100, .acceleration_mm_s2 = 500, .lift_s = 0.4, .drip_s = 1};
    TourGate gate = {.in = {{5, 0}, {1, 0}, 10, true}, .out = {{0, 50}, {0, -1}, 10, false}};
    problem.gates.items = &gate;
    problem.stops.items = &(TourStop){0, 1};
    problem.gates.count = problem.stops.count = 1;
    double out_s = 0.2 + 0.4 + (1 - 0.05) + (0.25 + 0.09), back_s = 0.5 + 0.2;
    assert_near(tour_choose_gates(&problem, &(TourVisits){&(TourVisit){0}, 1, 1}), out_s + back_s,
                1e-5);
}

/* How much of the way home lies above `below`. */
static double way_home_over_mm(const Patches *known, const Patches *below, Vec2 from)
{
    Toolpath path = {0};
    Error error;
    Table table = {.work = known ? *known : (Patches){0}};
    assert_succeeds(tank_route(known ? &table : NULL, from, &settings, &path, &error), error);
    assert_int_equal(path.steps.items[0].action, TOOL_INK_OFF);
    assert_int_equal(ARRAY_LAST(&path.steps).action, TOOL_TIP_DOWN);
    assert_near(vec2_distance(vec3_xy(toolpath_end(&path)), vec2(-10, -10)), 0, 1e-9);
    DyeJudgement judged = dye_judge(&path, below);
    assert_true(judged.closest_mm == INFINITY);
    toolpath_free(&path);
    return judged.over_leather_mm;
}

TEST(the_way_home_crosses_only_the_leather_that_it_must)
{
    settings_defaults(&settings);
    Patches leather = {0};
    lay_patch(&leather, box_ring(50, 50, 200, 200));
    punch_last(&leather, box_ring(80, 80, 193, 180));
    assert_near(way_home_over_mm(&leather, &leather, vec2(202.2, 190)), 0, 0);
    assert_near(way_home_over_mm(&leather, &leather, vec2(82.2, 82.2)), 7, 0.4);
    assert_near(way_home_over_mm(&leather, &leather, vec2(120, 196)), 4, 0.4);
    assert_near(way_home_over_mm(&leather, &leather, vec2(80, 80)), 7, 0.4);
    assert_near(way_home_over_mm(&leather, &leather, vec2(-10, -10)), 0, 0);
    patches_free(&leather);
}

TEST(without_outlines_the_way_home_avoids_the_whole_table)
{
    settings_defaults(&settings);
    Patches table = {0};
    lay_patch(&table, box_ring(0, 0, 400, 300));
    assert_near(way_home_over_mm(NULL, &table, vec2(390, 250)), 10, 0.4);
    settings.machine.x_max_mm = 400;
    settings.machine.y_max_mm = 300;
    assert_near(way_home_over_mm(NULL, &table, vec2(390, 250)), 250, 0.4);
    patches_free(&table);
}

TEST(from_outside_the_limits_the_way_home_is_refused_with_the_jog_that_leads_in)
{
    settings_defaults(&settings);
    const struct {
        Vec2 from;
        const char *jog;
    } cases[] = {{{-50, 0}, "Jog X+ by 30 mm, then"},
                 {{0, 320.2}, "Jog Y- by 1 mm, then"},
                 {{431.5, -34.5}, "Jog X- by 12 mm and Y+ by 15 mm, then"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Toolpath path = {0};
        Error error;
        assert_false(tank_route(NULL, cases[i].from, &settings, &path, &error));
        assert_contains(error.cause, "the tip is outside the travel limits");
        assert_contains(error.remedy, cases[i].jog);
        toolpath_free(&path);
    }
    /* A jog that stopped at the limits, on the nearest motor step. */
    Patches table = {0};
    lay_patch(&table, box_ring(0, 0, 400, 300));
    assert_near(way_home_over_mm(NULL, &table, vec2(-20.004, 320.004)), 0, 0);
    patches_free(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_route_round_a_disc_is_two_tangents_and_an_arc),
        cmocka_unit_test(a_route_takes_the_short_side_unless_it_is_shut),
        cmocka_unit_test(a_route_across_a_crowded_table_is_clear_and_nearly_straight),
        cmocka_unit_test(a_route_may_start_and_end_just_clear_of_the_leather),
        cmocka_unit_test(the_gates_chosen_for_an_order_are_the_best_of_all),
        cmocka_unit_test(a_leg_costs_its_way_its_lift_its_drip_and_its_turn),
        cmocka_unit_test(small_tours_come_close_to_the_best_of_all_orders),
        cmocka_unit_test(the_way_home_crosses_only_the_leather_that_it_must),
        cmocka_unit_test(without_outlines_the_way_home_avoids_the_whole_table),
        cmocka_unit_test(
            from_outside_the_limits_the_way_home_is_refused_with_the_jog_that_leads_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

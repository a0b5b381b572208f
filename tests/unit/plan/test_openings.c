#include <float.h>

#include "plan/nest/openings.h"
#include "support/nest/nest_cases.h"
#include "support/unit.h"

typedef struct {
    NestCase nest;
    NestProblem problem;
    Arrangement arrangement;
} Floor;

static void open_floor(Floor *floor)
{
    Error error;
    assert_succeeds(nest_problem_make(&floor->nest.request, &floor->problem, &error), error);
    arrangement_open(&floor->arrangement, &floor->problem, 1);
}

static void close_floor(Floor *floor)
{
    arrangement_free(&floor->arrangement);
    nest_problem_free(&floor->problem);
    nest_case_free(&floor->nest);
}

static bool tiles_contain(const Body *body, Vec2 point, double deeper_mm)
{
    Vec2 at = vec2_sub(point, body->at);
    for (int i = 0; i < body->stamp->tile_count; i++) {
        const Tile *tile = &body->stamp->blocks[i / LANES].tiles[i % LANES];
        bool inside = true;
        for (int k = 0; k < LANES; k++)
            inside &= tile->nx[k] * at.x + tile->ny[k] * at.y < tile->reach[k] - deeper_mm;
        if (inside)
            return true;
    }
    return false;
}

/* A body may be drawn a little way from where it lies. */
static void assert_map_shows(const OccupancyMap *map, const Crowd *crowd, int self)
{
    for (int cell = 0; cell < map->width * map->height; cell++) {
        int row = cell / map->width;
        Vec2 at = vec2_step(map->origin, vec2(cell % map->width, row), map->cell_mm);
        bool surely = false, perhaps = false;
        for (int i = 0; i < (int)crowd->bodies.count; i++) {
            surely |= i != self && tiles_contain(&crowd->bodies.items[i], at, map->cell_mm / 2);
            perhaps |= i != self && tiles_contain(&crowd->bodies.items[i], at, -map->cell_mm / 2);
        }
        require(map->cells[cell] ? perhaps : !surely, "the cell at %g %g", at.x, at.y);
    }
}

static Spot random_spot(Random *random)
{
    return (Spot){.form = random_below(random, 3),
                  .turn_rad = random_between(random, 0, 2 * M_PI),
                  .at = {random_between(random, -20, 220), random_between(random, -20, 120)}};
}

TEST(a_map_follows_parts_that_come_go_move_and_turn)
{
    Random random = {3};
    Floor floor = {0};
    nest_case_add_sheet(&floor.nest, nest_rectangle(0, 0, 200, 100));
    for (int i = 0; i < 3; i++)
        nest_case_add_part(&floor.nest, nest_blob(&random, 15 + 8 * i, 0.7, 9), 4, 0);
    open_floor(&floor);
    Arrangement *arrangement = &floor.arrangement;
    OccupancyMap maps[2];
    for (int i = 0; i < 2; i++)
        occupancy_open(&maps[i], i, floor.problem.box, 3 + 2 * i);
    arrangement_add(arrangement, random_spot(&random));
    for (int trial = 0; trial < 120; trial++) {
        int count = (int)arrangement->spots.count, part = random_below(&random, count);
        Spot spot = arrangement->spots.items[part];
        spot.turn_rad += trial % 5 == 0;
        spot.form = (spot.form + (trial % 5 == 1)) % 3;
        spot.at.x += 4 * (trial % 5 == 2);
        arrangement_move(arrangement, part, spot);
        if (trial % 5 == 3)
            arrangement_add(arrangement, random_spot(&random));
        if (count > 4 && trial % 5 == 4) {
            arrangement->spots.count -= 2;
            arrangement_load(arrangement, &arrangement->spots);
        }
        OccupancyMap *map = &maps[random_below(&random, 2)];
        int self = random_below(&random, count + 1) - 1;
        occupancy_update(map, &arrangement->crowd, self);
        assert_map_shows(map, &arrangement->crowd, self);
    }
    occupancy_free(&maps[0]);
    occupancy_free(&maps[1]);
    close_floor(&floor);
}

TEST(a_heavy_neighbour_has_more_ink_only_while_it_is_weighed)
{
    Floor floor = {0};
    nest_case_add_sheet(&floor.nest, nest_rectangle(0, 0, 200, 100));
    nest_case_add_part(&floor.nest, nest_rectangle(0, 0, 48, 48), 2, 1);
    open_floor(&floor);
    Arrangement *arrangement = &floor.arrangement;
    arrangement_add(arrangement, (Spot){.at = {50, 50}});
    arrangement_add(arrangement, (Spot){.at = {90, 50}});
    arrangement->residents.items[0].clashes.items[0].weight = 25;
    OccupancyMap map;
    occupancy_open(&map, 0, floor.problem.box, 4);
    const uint8_t *under_second = &map.cells[14 * map.width + 26];
    occupancy_update(&map, &arrangement->crowd, 0);
    int plain = *under_second;
    assert_true(plain > 0);
    arrangement_weigh_for(arrangement, 0);
    occupancy_update(&map, &arrangement->crowd, 0);
    assert_true(*under_second > 3 * plain);
    arrangement_unweigh(arrangement, 0);
    occupancy_update(&map, &arrangement->crowd, 0);
    assert_int_equal(*under_second, plain);
    occupancy_free(&map);
    close_floor(&floor);
}

static int ink_at(const ScanView *view, int column, int row)
{
    int ink = 0;
    for (int i = 0; i < FEELERS; i++)
        ink += view->cells[view->under[i] + row * view->width + column];
    return ink;
}

/* The window's edge falls anywhere in a block, and the clear place may lie just past it. */
TEST(a_scan_reports_true_ink_and_finds_a_clear_place_only_in_its_window)
{
    enum { WIDTH = 110, HEIGHT = 40, SPAN = 9 };
    static uint8_t cells[WIDTH * (HEIGHT + SCAN_ROWS) + SCAN_COLUMNS];
    Random random = {4};
    for (int trial = 0; trial < 400; trial++) {
        ScanView view = {7,
                         cells,
                         WIDTH,
                         .columns = 1 + random_below(&random, 90),
                         .rows = 1 + random_below(&random, 20),
                         .first_block = random_below(&random, 99)};
        int column = random_below(&random, view.columns + 3);
        int row = random_below(&random, view.rows + 3);
        for (size_t i = 0; i < sizeof cells; i++)
            cells[i] = (uint8_t)(1 + random_below(&random, trial % 3 ? 3 : 30));
        for (int i = 0; i < FEELERS; i++) {
            view.under[i] = random_below(&random, SPAN) * WIDTH + random_below(&random, SPAN);
            cells[view.under[i] + row * WIDTH + column] = 0;
        }
        Scan scan = {.wanted = 3, .bar = 200};
        (trial % 2 ? &plain_collider : collider_for_this_pc())->scan(&view, &scan);
        for (const Opening *at = scan.best; at < scan.best + scan.count; at++) {
            assert_true(at->column < view.columns && at->row < view.rows && at->view == 7);
            assert_int_equal(at->ink, ink_at(&view, at->column, at->row));
            assert_true(at == scan.best || at->ink >= at[-1].ink);
        }
        assert_int_equal(scan.count && !scan.best[0].ink, column < view.columns && row < view.rows);
    }
}

static Spot best_opening(Floor *floor, int form)
{
    OpeningQuery query = {{.form = form}, -1, floor->problem.box, 1, FLT_MAX, false};
    Spot found[MOST_OPENINGS];
    assert_int_equal(openings_find(&floor->arrangement, &query, found), 1);
    return found[0];
}

TEST(one_search_finds_the_only_gap_and_its_angle)
{
    Floor floor = {0};
    nest_case_add_sheet(&floor.nest, nest_rectangle(0, 0, 400, 400));
    nest_case_add_part(&floor.nest, nest_rectangle(0, 0, 20, 40), 200, 2);
    nest_case_add_part(&floor.nest, nest_rectangle(0, 0, 39, 19), 1, 4);
    open_floor(&floor);
    for (int row = 0; row < 10; row++)
        for (int column = 0; column < 20; column++)
            if (row != 2 || column != 13)
                arrangement_add(&floor.arrangement,
                                (Spot){.at = {10 + 20 * column, 20 + 40 * row}});
    for (int trial = 0; trial < 20; trial++) {
        Spot found = best_opening(&floor, 1);
        assert_true(vec2_distance(found.at, vec2(270, 100)) < 5);
        assert_near(cos(found.turn_rad), 0, 1e-9);
    }
    close_floor(&floor);
}

TEST(pinholes_far_smaller_than_a_cell_are_seen)
{
    Floor floor = {0};
    Patch sheet = nest_rectangle(0, 0, 900, 200);
    for (int column = 0; column < 23; column++)
        for (int row = 0; row < 6; row++)
            nest_punch(&sheet, nest_rectangle(20 + 31 * column, 20 + 31 * row, 0.3, 0.3));
    nest_case_add_sheet(&floor.nest, sheet);
    nest_case_add_part(&floor.nest, nest_rectangle(0, 0, 150, 150), 1, 1);
    open_floor(&floor);
    for (int trial = 0; trial < 20; trial++)
        assert_true(best_opening(&floor, 0).at.x > 680);
    close_floor(&floor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_follows_parts_that_come_go_move_and_turn),
        cmocka_unit_test(a_heavy_neighbour_has_more_ink_only_while_it_is_weighed),
        cmocka_unit_test(a_scan_reports_true_ink_and_finds_a_clear_place_only_in_its_window),
        cmocka_unit_test(one_search_finds_the_only_gap_and_its_angle),
        cmocka_unit_test(pinholes_far_smaller_than_a_cell_are_seen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

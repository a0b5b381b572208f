/* The laser's program for drawn parts, and its verifier. */
#include "support/unit.h"

#include "base/random.h"
#include "plan/tool_use.h"
#include "sim/samples.h"
#include "support/pattern/laid_out.h"

#define DISC(x, y, r)                                                                              \
    "M" #x " " #y "m-" #r " 0a" #r " " #r " 0 0 0 " #r " " #r "a" #r " " #r " 0 1 0 -" #r " -" #r  \
    "Z"
#define SQUARE "M0 0H20V20H0Z"
#define FRAME "M0 0H60V60H0Z M10 10H50V50H10Z"

/* The step that lights the beam for cut `number`, or the end of the path. */
static size_t cut_start(size_t number)
{
    const Step *steps = laid.path.steps.items;
    size_t i = 0;
    while (i < laid.path.steps.count &&
           !(steps[i].kind == STEP_ACTION && steps[i].action == TOOL_BEAM_ON && number-- == 0))
        i++;
    return i;
}

static size_t cut_count(void)
{
    size_t count = 0;
    while (cut_start(count) < laid.path.steps.count)
        count++;
    return count;
}

static const Step *lit(size_t number)
{
    return &laid.path.steps.items[cut_start(number)];
}

/* The same program with these of its cuts, each a digit, in this order. */
static void assert_order_fails(const char *cuts, const char *words)
{
    Toolpath path = {.start = laid.path.start};
    toolpath_action(&path, TOOL_BEAM_OFF);
    for (; *cuts; cuts++) {
        const Step *step = lit((size_t)(*cuts - '0')) - 1;
        do
            ARRAY_PUSH(&path.steps, *step++);
        while (step->kind != STEP_RAPID);
    }
    assert_false(drawn_verify_path(&path, &laid.layout, &laid.settings, &laid.error));
    assert_contains(laid.error.cause, words);
    toolpath_free(&path);
}

static void assert_path_fails(const char *words)
{
    assert_false(drawn_verify_path(&laid.path, &laid.layout, &laid.settings, &laid.error));
    assert_contains(laid.error.cause, words);
}

TEST(arcs_stay_arcs_half_a_kerf_out_in_the_waste)
{
    laid_begin(0.4, 1);
    laid_place(laid_kind_from(DISC(0, 0, 30) DISC(0, 0, 10)), 100, 100, 33);
    laid_cut();
    assert_int_equal(cut_count(), 2);
    assert_in_range(laid.path.steps.count, 10, 22);
    for (size_t cut = 0; cut < 2; cut++) {
        double beam_mm = cut ? 30.2 : 9.8, arcs_mm = 0;
        assert_near(vec2_distance(vec3_xy(lit(cut)->to), vec2(100, 100)), beam_mm + (cut ? 1 : -1),
                    0.01);
        for (const Step *step = lit(cut) + 2; step->kind != STEP_ACTION; step++) {
            assert_near(vec2_distance(vec3_xy(step->to), vec2(100, 100)), beam_mm, 0.006);
            arcs_mm += step_is_arc(step) ? step_length_mm(step, step[-1].to) : 0;
        }
        assert_near(arcs_mm, 2 * M_PI * beam_mm, 1.5);
    }
}

TEST(a_part_in_a_hole_then_the_hole_then_the_edge)
{
    laid_begin(0.2, 1);
    laid_place(laid_kind_from(FRAME), 2, 2, 0);
    laid_place(laid_kind_from(SQUARE), 31.8, 31.8, 0);
    laid_cut();
    assert_int_equal(cut_count(), 3);
    assert_true(lit(0)->edge == 2 && lit(1)->edge == 1 && lit(2)->edge == 1);
    assert_order_fails("102", "before a part that lies in its hole");
    assert_order_fails("021", "after it is free");
    assert_order_fails("0122", "after it is free");
    assert_order_fails("02", "hole that is not cut");
    assert_order_fails("01", "not cut all round");
    assert_order_fails("12", "is not cut");
}

TEST(a_part_is_cut_before_its_neighbours_close_round_it)
{
    laid_begin(0.2, 1);
    int square = laid_kind_from(SQUARE);
    for (int row = 2; row >= 0; row--)
        for (int column = 5; column >= 0; column--)
            laid_place(square, 10 + 20.2 * column, 10 + 20.2 * row, 0);
    laid.settings.machine.home_x_mm = 300;
    laid_cut();
    int last_in_row[3] = {99, 99, 99};
    for (size_t cut = 0; cut < 18; cut++) {
        int part = lit(cut)->edge - 1;
        assert_true(part < last_in_row[part / 6]);
        last_in_row[part / 6] = part;
    }
}

TEST(the_travel_is_short)
{
    laid_begin(0.2, 1);
    int square = laid_kind_from(SQUARE);
    for (int i = 0; i < 60; i++) {
        int shuffled = i * 37 % 60, row = shuffled / 10;
        laid_place(square, 10 + 25 * (shuffled % 10), 10 + 25 * row, 0);
    }
    laid_cut();
    assert_true(toolpath_length_mm(&laid.path, false) < 60 * 25 + 2 * 250);
}

TEST(a_place_narrower_than_the_kerf_is_cut_on_its_line)
{
    static const struct {
        const char *path;
        int narrow, cuts;
    } cases[] = {
        {SQUARE DISC(10, 10, 0.1), 1, 2},
        {SQUARE "M5 10H15V10.1H5Z", 1, 2},
        /* A slot with a wide place at each end, and one whose neck is short. */
        {SQUARE "M3 9H5V9.95H15V9H17V11H15V10.05H5V11H3Z", 1, 4},
        {SQUARE "M3 9H5V9.95H5.5V9H8V11H5.5V10.05H5V11H3Z", 1, 4},
        {"M0 0H20V20H10.1V5H10V20H0Z", 1, 2},
        {"M0 0H20V20H14L10 10L6 20H0Z M3 3H9L3 6Z", 0, 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        laid_begin(0.3, 1);
        laid_place(laid_kind_from(cases[i].path), 50, 50, 20);
        laid_cut();
        require(laid.narrow.items[0] == cases[i].narrow && cut_count() == (size_t)cases[i].cuts,
                "case %zu has %d narrow places and %zu cuts", i, laid.narrow.items[0], cut_count());
        if (cases[i].cuts == 2)
            assert_order_fails("1", "not cut");
    }
    /* One end of a slot left out, and a pinhole left out beside another cut. */
    laid_begin(0.1, 1);
    laid_place(laid_kind_from(SQUARE "M3 9H5V9.98H15V9H17V11H15V10.02H5V11H3Z"), 50, 50, 0);
    laid_cut();
    assert_order_fails("013", "hole that is not cut");
    laid_begin(0.1, 1);
    laid_place(laid_kind_from(SQUARE "M9 0.3H9.3V0.6H9Z"), 50, 50, 0);
    laid_cut();
    assert_order_fails("1", "hole that is not cut");
}

TEST(a_program_for_another_kerf_or_place_is_refused)
{
    laid_begin(0.3, 1);
    laid_place(laid_kind_from(SQUARE), 50, 50, 0);
    laid_cut();
    laid.settings.cut.kerf_mm = 0.4;
    assert_path_fails("is cut into");
    laid.settings.cut.kerf_mm = 0.2;
    assert_path_fails("leaves its edge");
    laid.settings.cut.kerf_mm = 0.3;
    laid_place(0, 70.4, 50, 0);
    laid_cut();
    laid.layout.nested.places.items[1].shift_mm.x -= 0.2;
    assert_path_fails("goes into another part");
}

TEST(the_verifier_finds_any_spoilt_step)
{
    for (int kerf = 0; kerf < 2; kerf++) {
        laid_begin(0.2 * kerf, 1);
        laid_place(laid_kind_from(FRAME), 50, 50, 10);
        laid_cut();
        for (size_t i = 0; i < laid.path.steps.count; i++) {
            Step *step = &laid.path.steps.items[i], kept = *step;
            if (!step->working || !step_moves(step))
                continue;
            step->to.x += 0.1;
            step->to.y += 0.06;
            require(!drawn_verify_path(&laid.path, &laid.layout, &laid.settings, NULL),
                    "step %zu passed", i);
            *step = kept;
            step->working = false;
            assert_path_fails("tool on");
            *step = kept;
        }
    }
}

TEST(a_cut_that_turns_back_just_short_frees_nothing)
{
    static const Vec2 way[] = {{70, 50}, {70, 70}, {50, 70}, {50, 50.3},
                               {50, 70}, {70, 70}, {70, 50}, {50, 50}};
    laid_begin(0, 1);
    laid_place(laid_kind_from(SQUARE), 50, 50, 0);
    toolpath_free(&laid.path);
    laid.path = (Toolpath){.start = {50, 50, 0}, .working = true, .edge = 1};
    toolpath_action(&laid.path, TOOL_BEAM_ON);
    for (size_t i = 0; i < COUNT_OF(way); i++)
        toolpath_line(&laid.path, way[i], 10);
    toolpath_action(&laid.path, TOOL_BEAM_OFF);
    assert_path_fails("not cut all round");
}

TEST(a_part_at_the_end_of_the_travel_stays_inside_it)
{
    laid_begin(0, 0);
    laid_place(laid_kind_from(DISC(0, 0, 20)), 19.9975, 19.9975, 0);
    laid_cut();
    assert_true(toolpath_bounds(&laid.path).min.x > -1e-9);
}

static Points jagged_ring(Random *random, Vec2 centre, double radius_mm)
{
    Points ring = {0};
    int count = 5 + random_below(random, 40);
    double least = random_between(random, 0.5, 1);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&ring, vec2_step(centre, vec2_heading(2 * M_PI * i / count),
                                    radius_mm * random_between(random, least, 1)));
    return ring;
}

TEST(jagged_parts_with_holes_of_any_size_pass_at_any_kerf)
{
    Random random = {11};
    const char *more = getenv("PANTO_TRIALS");
    for (long trial = more ? strtol(more, NULL, 10) : 40; trial > 0; trial--) {
        laid_begin(trial % 8 ? pow(10, random_between(&random, -2, 0.5)) : 0, 1);
        Patch shape = {.outer = jagged_ring(&random, vec2(0, 0), 30)};
        for (int side = -1; side <= 1; side += 2)
            ARRAY_PUSH(&shape.holes, jagged_ring(&random, vec2(5.5 * side, 0),
                                                 pow(10, random_between(&random, -1, 0.7))));
        laid_place(laid_kind(shape), 100, 100, random_between(&random, 0, 360));
        laid_cut();
        assert_true(cut_count() >= 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arcs_stay_arcs_half_a_kerf_out_in_the_waste),
        cmocka_unit_test(a_part_in_a_hole_then_the_hole_then_the_edge),
        cmocka_unit_test(a_part_is_cut_before_its_neighbours_close_round_it),
        cmocka_unit_test(the_travel_is_short),
        cmocka_unit_test(a_place_narrower_than_the_kerf_is_cut_on_its_line),
        cmocka_unit_test(a_program_for_another_kerf_or_place_is_refused),
        cmocka_unit_test(the_verifier_finds_any_spoilt_step),
        cmocka_unit_test(a_cut_that_turns_back_just_short_frees_nothing),
        cmocka_unit_test(a_part_at_the_end_of_the_travel_stays_inside_it),
        cmocka_unit_test(jagged_parts_with_holes_of_any_size_pass_at_any_kerf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

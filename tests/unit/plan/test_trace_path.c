/* The order of strokes, the tools that follow them, and the verifier. */
#include "support/unit.h"

#include "base/random.h"
#include "geometry/point_index.h"
#include "plan/route/stroke_order.h"
#include "plan/tool_use.h"
#include "plan/trace/trace_path.h"
#include "plan/verify.h"
#include "sim/samples.h"

static Settings settings;
static Error error;

static Vec2 random_place(Random *random)
{
    return vec2(random_between(random, 0, 100), random_between(random, 0, 100));
}

static void add_dash(Strokes *strokes, Vec2 from, Vec2 to)
{
    Stroke dash = {0};
    ARRAY_PUSH(&dash.points, from);
    ARRAY_PUSH(&dash.points, to);
    ARRAY_PUSH(strokes, dash);
}

TEST(the_point_index_agrees_with_a_plain_search)
{
    enum { COUNT = 300 };
    Random random = {1};
    Vec2 points[COUNT];
    bool gone[COUNT] = {0};
    for (int i = 0; i < COUNT; i++) /* on a coarse grid, so that many coincide */
        points[i] = vec2(random_below(&random, 12) * 8, random_below(&random, 12) * 8);
    PointIndex *index = point_index_create(points, COUNT);
    size_t found[3];
    for (int left = COUNT; left > 0; left--) {
        Vec2 place = random_place(&random);
        size_t count = point_index_nearest(index, place, INFINITY, found, 3);
        assert_int_equal(count, left < 3 ? left : 3);
        for (size_t n = 0; n < count; n++) {
            size_t nearer = 0;
            for (int i = 0; i < COUNT; i++)
                nearer += !gone[i] &&
                          vec2_distance(points[i], place) < vec2_distance(points[found[n]], place);
            assert_true(nearer <= n && !gone[found[n]]);
        }
        point_index_remove(index, found[0]);
        gone[found[0]] = true;
    }
    assert_int_equal(point_index_nearest(index, vec2(0, 0), INFINITY, found, 3), 0);
    point_index_free(index);
}

TEST(hatching_is_drawn_to_and_fro)
{
    Strokes strokes = {0};
    for (int i = 0; i < 20; i++)
        add_dash(&strokes, vec2(0, i * 7 % 20), vec2(50, i * 7 % 20));
    strokes_order(&strokes, vec2(0, 0), NULL);
    assert_near(strokes_travel(&strokes, vec2(0, 0)), 2 * 19, 1e-9);
    strokes_free(&strokes);
}

/* The best trip through n random points of a square of side s is near 0.73 s sqrt(n) at this size,
 * and nearest neighbour alone gives 0.9. */
TEST(scattered_strokes_are_all_kept_and_the_trip_is_short)
{
    enum { COUNT = 1000 };
    Random random = {2};
    Strokes strokes = {0};
    Vec2 places[COUNT];
    size_t origins[COUNT];
    for (int i = 0; i < COUNT; i++) {
        places[i] = random_place(&random);
        add_dash(&strokes, places[i], vec2(places[i].x + 0.01, places[i].y));
    }
    strokes_order(&strokes, vec2(0, 0), origins);
    assert_true(strokes_travel(&strokes, vec2(0, 0)) < 0.8 * 100 * sqrt(COUNT));
    bool seen[COUNT] = {0};
    for (int i = 0; i < COUNT; i++) {
        assert_false(seen[origins[i]]);
        seen[origins[i]] = true;
        assert_near(vec2_distance(stroke_end(&strokes.items[i]), places[origins[i]]), 0, 0.011);
    }
    strokes_free(&strokes);
}

TEST(a_loop_is_entered_at_its_nearest_point_and_keeps_its_sense)
{
    Strokes strokes = {0};
    ARRAY_PUSH(&strokes, (Stroke){sample_placed(sample_disc(20), vec2(30, 40), 0), true});
    strokes_order(&strokes, vec2(0, 0), NULL);
    assert_near(strokes_travel(&strokes, vec2(0, 0)), 80, 0.01);
    assert_true(ring_area(&strokes.items[0].points) > 0);
    strokes_free(&strokes);
}

static Toolpath planned(const char *tool, Strokes *strokes)
{
    settings_defaults(&settings);
    assert_true(settings_set(&settings, "trace.tool", tool, &error));
    *strokes = (Strokes){0};
    add_dash(strokes, vec2(10, 10), vec2(30, 10));
    ARRAY_PUSH(strokes, (Stroke){sample_placed(sample_disc(20), vec2(50, 40), 0), true});
    add_dash(strokes, vec2(10, 50), vec2(0, 0));
    ARRAY_LAST(strokes).points.count = 1;
    Toolpath path = trace_path(strokes, &settings, 0.01);
    assert_succeeds(trace_verify(&path, strokes, &settings, 0.01, &error), error);
    return path;
}

static void spell_actions(const Toolpath *path, char letters[40])
{
    static const char names[] = {
        [TOOL_TIP_UP] = 'u',  [TOOL_TIP_DOWN] = 'D', [TOOL_INK_ON] = 'I',  [TOOL_INK_OFF] = 'i',
        [TOOL_SPIN_ON] = 'S', [TOOL_SPIN_OFF] = 's', [TOOL_BEAM_ON] = 'B', [TOOL_BEAM_OFF] = 'b'};
    size_t count = 0;
    for (size_t i = 0; i < path->steps.count && count < 39; i++)
        if (path->steps.items[i].kind == STEP_ACTION)
            letters[count++] = names[path->steps.items[i].action];
    letters[count] = '\0';
}

TEST(each_tool_is_worked_its_own_way_and_a_dry_run_works_none)
{
    static const char *const cases[][3] = {{"pen", "uDuDuDu", "uuuu"},
                                           {"engraver", "uSDuDuDus", "uuuus"},
                                           {"glue", "iuDIiuDIiuDIiu", "iuiuiuiu"},
                                           {"laser", "bBbBbBb", "bbbb"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Strokes strokes;
        Toolpath path = planned(cases[i][0], &strokes);
        char letters[40];
        spell_actions(&path, letters);
        assert_string_equal(letters, cases[i][1]);
        toolpath_disarm(&path);
        spell_actions(&path, letters);
        assert_string_equal(letters, cases[i][2]);
        toolpath_free(&path);
        strokes_free(&strokes);
    }
}

TEST(the_verifier_finds_any_spoilt_step)
{
    Strokes strokes;
    Toolpath good = planned("glue", &strokes);
    for (size_t i = 0; i < good.steps.count; i++) {
        Toolpath path = toolpath_copy(&good);
        Step *step = &path.steps.items[i];
        if (step->kind == STEP_ACTION)
            step->kind = STEP_DWELL;
        else
            step->to.y += step->working ? 0.05 : 1000;
        require(!verify_toolpath(&path, &settings, &error) ||
                    !trace_verify(&path, &strokes, &settings, 0.01, &error),
                "step %zu passed", i);
        toolpath_free(&path);
    }
    strokes.count--;
    assert_false(trace_verify(&good, &strokes, &settings, 0.01, &error));
    assert_contains(error.cause, "more than the drawing");
    strokes.count++;
    toolpath_free(&good);
    strokes_free(&strokes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_point_index_agrees_with_a_plain_search),
        cmocka_unit_test(hatching_is_drawn_to_and_fro),
        cmocka_unit_test(scattered_strokes_are_all_kept_and_the_trip_is_short),
        cmocka_unit_test(a_loop_is_entered_at_its_nearest_point_and_keeps_its_sense),
        cmocka_unit_test(each_tool_is_worked_its_own_way_and_a_dry_run_works_none),
        cmocka_unit_test(the_verifier_finds_any_spoilt_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

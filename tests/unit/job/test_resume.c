/* What is left of a cutting path after a stop. */
#include "base/random.h"
#include "job/resume.h"
#include "plan/dye/omission.h"
#include "plan/tool_use.h"
#include "sim/samples.h"
#include "support/unit.h"

static Settings settings;
static const ToolRoom BEAM = {.gap_mm = NAN};

/* Two discs that touch, each as two arcs, and a line that crosses both. */
static Toolpath whole_path(void)
{
    Toolpath path = {0};
    toolpath_action(&path, TOOL_BEAM_OFF);
    for (int cut = 0; cut < 3; cut++) {
        Vec2 start = cut < 2 ? vec2(50 + 20 * cut, 50) : vec2(40, 55);
        toolpath_rapid(&path, start);
        toolpath_action(&path, TOOL_BEAM_ON);
        toolpath_dwell(&path, 0.2);
        path.working = true;
        if (cut < 2) {
            toolpath_arc(&path, vec2(start.x + 20, 50), vec2(start.x + 10, 50), false, 10);
            toolpath_arc(&path, start, vec2(start.x + 10, 50), false, 10);
        } else {
            toolpath_line(&path, vec2(100, 55), 10);
        }
        path.working = false;
        toolpath_action(&path, TOOL_BEAM_OFF);
    }
    toolpath_rapid(&path, vec2(0, 0));
    return path;
}

static double length_mm(const Polylines *lines)
{
    double sum = 0;
    for (size_t i = 0; i < lines->count; i++)
        sum += points_length(&lines->items[i]);
    return sum;
}

static double distance_mm(const Polylines *lines, Vec2 point)
{
    double least = INFINITY;
    for (size_t i = 0; i < lines->count; i++)
        for (const Vec2 *to = lines->items[i].items + 1;
             to < lines->items[i].items + lines->items[i].count; to++)
            least = fmin(least, vec2_distance(point, segment_nearest(to[-1], *to, point)));
    return least;
}

TEST(after_any_two_stops_everything_is_cut_and_little_of_it_twice)
{
    Random random = {1};
    Toolpath whole = whole_path();
    for (int trial = 0; trial < 25; trial++) {
        Toolpath path = toolpath_copy(&whole);
        Polylines done = {0};
        Error error;
        for (int stop = 0; stop < 2; stop++) {
            omission_add_done(&path, (size_t)random_below(&random, (int)path.steps.count),
                              random_between(&random, 0, 1), &done);
            toolpath_free(&path);
            path = toolpath_copy(&whole);
            assert_succeeds(resume_cutting(&path, &done, &(Table){0}, &settings, BEAM, &error),
                            error);
        }
        omission_add_done(&path, path.steps.count, 0, &done);
        assert_near(length_mm(&done) - toolpath_length_mm(&whole, true), 2, 2.5);
        for (size_t i = 0; i < whole.steps.count; i++) {
            const Step *step = &whole.steps.items[i];
            for (int k = 0; step->working && k <= 150; k++)
                assert_near(distance_mm(&done, vec3_xy(step_point(step, toolpath_before(&whole, i),
                                                                  k / 150.0))),
                            0, 0.03);
        }
        assert_near(vec3_length(toolpath_end(&path)), 0, 0);
        toolpath_free(&path);
        polylines_free(&done);
    }
    toolpath_free(&whole);
}

TEST(a_cut_goes_on_from_a_millimetre_before_its_end_and_travels_round_an_obstacle)
{
    Toolpath path = whole_path();
    Polylines done = {0};
    Table table = {0};
    Error error;
    ARRAY_PUSH(&table.obstacles, (Obstacle){.ring = sample_placed(sample_disc(10), vec2(35, 27), 0),
                                            .height_mm = INFINITY});
    omission_add_done(&path, path.steps.count - 3, 0.5, &done);
    assert_succeeds(resume_cutting(&path, &done, &table, &settings, BEAM, &error), error);
    assert_near(toolpath_length_mm(&path, true), 31, 0.01);
    assert_true(toolpath_length_mm(&path, false) > hypot(69, 55) + hypot(100, 55) + 0.1);
    toolpath_free(&path);
    polylines_free(&done);
    table_free(&table);
}

TEST(cuts_of_another_plan_are_refused)
{
    Toolpath path = whole_path();
    Polylines done = {0};
    Error error;
    ARRAY_PUSH(&done, sample_placed(sample_disc(20.4), vec2(60, 50), 0));
    assert_false(resume_cutting(&path, &done, &(Table){0}, &settings, BEAM, &error));
    assert_contains(error.cause, "not those of this plan");
    toolpath_free(&path);
    polylines_free(&done);
}

int main(void)
{
    settings_defaults(&settings);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_any_two_stops_everything_is_cut_and_little_of_it_twice),
        cmocka_unit_test(
            a_cut_goes_on_from_a_millimetre_before_its_end_and_travels_round_an_obstacle),
        cmocka_unit_test(cuts_of_another_plan_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

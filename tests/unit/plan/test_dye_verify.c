/* The verifiers are given programs that are right but for one thing, and must name it. */
#include "support/unit.h"

#include "plan/dye/dye_verify.h"
#include "plan/estimate.h"
#include "plan/verify.h"
#include "support/dye_cases.h"

static Settings settings;
static Error error;

/* One letter for each action; a move is m X Y, or w X Y when it works; d SECONDS waits. */
static Toolpath scripted(const char *script)
{
    const char *actions = "UDIiSsBb"; /* in the order of ToolAction */
    Toolpath path = {.start = {-10, -10, 0}};
    for (char *at = (char *)script; *at;) {
        char letter = *at++;
        if (strchr(actions, letter)) {
            toolpath_action(&path, (ToolAction)(strchr(actions, letter) - actions));
        } else if (letter == 'd') {
            toolpath_dwell(&path, strtod(at, &at));
        } else if (letter != ' ') {
            double x_mm = strtod(at, &at), y_mm = strtod(at, &at);
            path.working = letter == 'w';
            toolpath_line(&path, vec2(x_mm, y_mm), path.working ? 25 : 100);
        }
    }
    return path;
}

#define ARRIVE "U m 55 47 S D "
#define STROKE "I w 56 47.8 w 90 47.8 w 91 47 i "
#define LEAVE "s U m -10 -10 D"

static bool passes(const char *script, bool dry_run)
{
    Patches leather = {0};
    lay_patch(&leather, box_ring(50, 50, 100, 100));
    punch_last(&leather, box_ring(60, 55, 95, 90));
    lay_patch(&leather, box_ring(120, 50, 150, 100));
    Omission omission = {OMIT_STRETCH, {95, 50}, {100, 50}};
    Polylines bare = {0};
    assert_true(omission_lines(&leather, &(Omissions){&omission, 1, 1}, &bare, NULL));
    Table table = {.work = leather};
    DyeSite site = dye_site(&settings, &table, &bare, NULL);
    Toolpath path = scripted(script);
    bool passed =
        verify_toolpath(&path, &settings, &error) && dye_verify(&site, &path, dry_run, &error);
    toolpath_free(&path);
    dye_site_free(&site);
    polylines_free(&bare);
    patches_free(&leather);
    return passed;
}

TEST(each_fault_of_a_dyeing_program_is_named)
{
    const char *cases[][2] = {
        {"m 55 47 S " STROKE LEAVE, "tank's wall"},
        {"U m -6 -10 D U m -10 -10 D", "comes down on the tank's wall"},
        {ARRIVE "I w 56 47.9 w 90 47.9 w 91 47 i " LEAVE, "too close"},
        {ARRIVE STROKE "m 80 47.75 " LEAVE, "too close"},
        {ARRIVE "I w 56 47.8 w 96 47.8 w 97 47 i " LEAVE, "stay bare"},
        {ARRIVE "I w 56 47.8 w 90 47.8 i " LEAVE, "stands at an edge"},
        {ARRIVE "I w 56 47.8 d 1 w 90 47.8 w 91 47 i " LEAVE, "stands at an edge"},
        {"U m 56 47.8 S D I w 90 47.8 w 91 47 i " LEAVE, "stands at an edge"},
        {ARRIVE "I w 56 47.8 w 56 20 i " LEAVE, "no edge"},
        {ARRIVE "I m 60 47 i " LEAVE, "travels with the ink on"},
        {ARRIVE "w 60 47 " LEAVE, "without ink"},
        {"U m 55 47 D " STROKE LEAVE, "not spinning"},
        {ARRIVE "I U i " LEAVE, "lifted"},
        {ARRIVE STROKE "s U m 91 60 m 91 47 m -10 -10 D", "may still drip"},
        {ARRIVE STROKE "U d 1 m 91 60 m 91 47 " LEAVE, "may still drip"},
        {"U m 130 40 m 130 110 m 130 40 m -10 -10 D", "has no hole"},
        {"U m 55 70 D U m -10 -10 D", "comes down on leather"},
        {ARRIVE STROKE "s U m -10 -10", "does not end lowered"},
        {ARRIVE STROKE "s", "does not end lowered"},
        {ARRIVE STROKE "U m -10 -10 D", "spindle on"},
        {"U m -21 0 m -10 -10 D", "machine.x_min_mm"},
    };
    settings_defaults(&settings);
    assert_succeeds(passes(ARRIVE STROKE LEAVE, false), error);
    assert_succeeds(passes(ARRIVE STROKE "s U d 0.4 m 91 60 m 91 47 m -10 -10 D", false), error);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        require(!passes(cases[i][0], false), "passed: %s", cases[i][0]);
        assert_contains(error.cause, cases[i][1]);
    }
    assert_false(passes(ARRIVE STROKE LEAVE, true));
}

TEST(the_bulge_of_an_arc_and_the_height_count_against_the_limits)
{
    settings_defaults(&settings);
    Toolpath path = {.start = {400, 100, 0}};
    toolpath_arc(&path, vec2(400, 150), vec2(400, 125), false, 10);
    assert_false(verify_toolpath(&path, &settings, &error));
    assert_contains(error.cause, "5.00 mm past machine.x_max_mm");
    assert_near(error.y_mm, 125, 0.3);
    path.steps.items[0].kind = STEP_ARC_CW;
    assert_succeeds(verify_toolpath(&path, &settings, &error), error);
    path.has_z = true;
    toolpath_line_3d(&path, vec3(0, 0, -51), 10);
    assert_false(verify_toolpath(&path, &settings, &error));
    assert_contains(error.cause, "machine.z_min_mm");
    toolpath_free(&path);
}

TEST(malformed_steps_are_refused)
{
    Step steps[] = {{.kind = STEP_LINE, .to = {NAN, 0, 0}, .feed_mm_s = 1},
                    {.kind = STEP_LINE, .to = {1, 0, 0}},
                    {.kind = STEP_ARC_CW, .to = {2.01, 0, 0}, .centre = {1, 0}, .feed_mm_s = 1},
                    {.kind = STEP_DWELL, .dwell_s = -1},
                    {.kind = STEP_ACTION, .action = TOOL_BEAM_ON}};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        assert_false(verify_form(&(Toolpath){.steps = {&steps[i], 1, 1}}, &error));
}

static double scripted_s(const char *script)
{
    Toolpath path = scripted(script);
    Doubles ends_s = {0};
    double seconds = estimate_timeline(&path, &settings, &ends_s);
    assert_int_equal(ends_s.count, path.steps.count);
    assert_near(ARRAY_LAST(&ends_s), seconds, 0);
    ARRAY_FREE(&ends_s);
    toolpath_free(&path);
    return seconds;
}

TEST(the_estimate_agrees_with_schoolbook_motion)
{
    settings_defaults(&settings);
    assert_near(scripted_s("m 190 -10"), 2.2, 1e-9);
    assert_near(scripted_s("m 90 -10 m 190 -10"), 2.2, 1e-9);
    assert_near(scripted_s("m 90 -10 I m 190 -10"), 2.4, 1e-9);
    assert_near(scripted_s("m 90 -10 m -10 -10"), 2.4, 1e-9);
    assert_near(scripted_s("m -5 -10"), 0.2, 1e-9);
    assert_near(scripted_s("U d 0.51 D"), 0.95, 1e-9);
    settings_set(&settings, "gcode.tip_down", "g1 z0 f300 (z99) | G4 P0.3", NULL);
    assert_near(scripted_s("D"), 1.31, 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_of_a_dyeing_program_is_named),
        cmocka_unit_test(the_bulge_of_an_arc_and_the_height_count_against_the_limits),
        cmocka_unit_test(malformed_steps_are_refused),
        cmocka_unit_test(the_estimate_agrees_with_schoolbook_motion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

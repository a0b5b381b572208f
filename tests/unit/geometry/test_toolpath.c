/* Rings and toolpaths, and the G-code written from them. */
#include "base/random.h"
#include "format/gcode/gcode_write.h"
#include "support/unit.h"

static Settings settings;

static Text program_of(Toolpath *path, const char *title)
{
    Text program = {0};
    Error error = {0};
    Ints step_of_line = {0};
    settings_defaults(&settings);
    assert_succeeds(gcode_write(path, &settings, title, &program, &step_of_line, &error), error);
    size_t lines = 0;
    for (const char *letter = program.data; *letter; letter++)
        lines += *letter == '\n';
    assert_int_equal(lines, step_of_line.count);
    ARRAY_FREE(&step_of_line);
    toolpath_free(path);
    return program;
}

TEST(a_ring_knows_its_area_and_its_inside)
{
    Vec2 corners[] = {{1, 1}, {5, 1}, {5, 4}};
    Points ring = {corners, 3, 3};
    assert_near(ring_area(&ring), 6, 1e-12);
    assert_near(ring_length(&ring), 12, 1e-12);
    assert_near(ring_centroid(&ring).y, 2, 1e-12);
    assert_near(ring_distance(&ring, vec2(3, -1)), 2, 1e-12);
    assert_true(ring_contains(&ring, vec2(4, 2)));
    assert_false(ring_contains(&ring, vec2(2, 3)));
}

TEST(an_arcs_bounds_and_length_agree_with_its_points)
{
    Random random = {7};
    for (int trial = 0; trial < 300; trial++) {
        double radius = random_between(&random, 0.1, 50);
        Vec2 a = vec2_scale(vec2_heading(random_between(&random, 0, 7)), radius);
        Vec2 b = trial % 10 ? vec2_rotate(a, random_between(&random, 0, 7)) : a;
        Step arc = {.kind = trial % 3 ? STEP_ARC_CW : STEP_ARC_CCW, .to = {b.x, b.y, 0}};
        Points points = {0};
        ARRAY_PUSH(&points, a);
        step_flatten(&arc, vec3(a.x, a.y, 0), 1e-4, &points);
        Box exact = step_bounds(&arc, vec3(a.x, a.y, 0)), sampled = points_bounds(&points);
        assert_near(vec2_distance(exact.min, sampled.min), 0, 2e-4);
        assert_near(vec2_distance(exact.max, sampled.max), 0, 2e-4);
        assert_near(points_length(&points), step_length_mm(&arc, vec3(a.x, a.y, 0)), 1e-3);
        ARRAY_FREE(&points);
    }
}

TEST(short_and_nearly_whole_arcs_are_flattened_and_bounded)
{
    Random random = {3};
    for (int i = 0; i < 400; i++) {
        double radius_mm = pow(10, random_between(&random, -1, 2)), tolerance_mm = 0.01;
        Vec2 first = vec2_scale(vec2_heading(i), radius_mm), line[] = {{-9, -9}, {9, 9}};
        Toolpath path = {.start = {line[0].x, line[0].y, 0}};
        toolpath_line(&path, line[1], 1);
        toolpath_line(&path, first, 1);
        toolpath_arc(&path, vec2_rotate(first, pow(10, random_between(&random, -3, 0.4))),
                     vec2(0, 0), i % 2, 1);
        Points points = {0};
        ARRAY_PUSH(&points, first);
        step_flatten(&ARRAY_LAST(&path.steps), toolpath_before(&path, 2), tolerance_mm, &points);
        Box bounds = box_grown(toolpath_bounds(&path), 1e-9);
        for (size_t k = 1; k < points.count; k++) {
            assert_near(vec2_length(vec2_mix(points.items[k - 1], points.items[k], 0.5)), radius_mm,
                        tolerance_mm);
            assert_true(box_contains(bounds, points.items[k]));
        }
        assert_near(points_length(&points) /
                        step_length_mm(&ARRAY_LAST(&path.steps), toolpath_before(&path, 2)),
                    1, 0.04);
        ARRAY_FREE(&points);
        toolpath_free(&path);
    }
}

TEST(a_program_holds_its_moves_and_a_harmless_title)
{
    Toolpath path = {0};
    toolpath_action(&path, TOOL_TIP_UP);
    toolpath_rapid(&path, vec2(10, 0));
    toolpath_dwell(&path, 0.25);
    toolpath_arc(&path, vec2(10, 0), vec2(8, 0), true, 25);
    toolpath_arc(&path, vec2(10, 0.00002), vec2(8, 0), false, 25);
    toolpath_line(&path, vec2(1.23456, -0.00001), 25);
    Text program = program_of(&path, "à (hi!)\nM8 ~?");
    assert_string_equal(program.data, "(panto: a _hi___M8 __)\nG21 G90 G17 G94\nG0 Z5\nG0 X10 Y0\n"
                                      "G4 P0.25\nG2 X6 Y0 I-2 J0 F1500\nG2 X10 Y0 I2 J0\n"
                                      "G1 X1.2346 Y0\nM2\n");
    text_free(&program);
}

TEST(a_cutter_rises_before_it_moves_sideways)
{
    Toolpath path = {.has_z = true, .start = {0, 0, 5}};
    toolpath_rapid(&path, vec2(3, 4));
    toolpath_line_3d(&path, vec3(3, 4, -1), 2);
    Text program = program_of(&path, NULL);
    assert_string_equal(program.data, "G21 G90 G17 G94\nG0 Z5\nG0 X3 Y4\nG1 Z-1 F120\nM2\n");
    text_free(&program);
}

TEST(an_action_may_not_move_sideways_or_hold_a_real_time_byte)
{
    const char *const bad[] = {"G0 X5", "M8 (go!)", "$H", "M8 à"};
    Text lines = {0};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        string_copy(settings.gcode.ink_on, sizeof settings.gcode.ink_on, bad[i]);
        assert_false(gcode_write_action(TOOL_INK_ON, &settings, &lines, &error));
        assert_contains(error.cause, "gcode.ink_on");
    }
    string_copy(settings.gcode.ink_on, sizeof settings.gcode.ink_on, "m8 | g4 p0.1");
    assert_succeeds(gcode_write_action(TOOL_INK_ON, &settings, &lines, &error), error);
    assert_string_equal(lines.data, "M8\nG4 P0.1\n");
    text_free(&lines);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ring_knows_its_area_and_its_inside),
        cmocka_unit_test(an_arcs_bounds_and_length_agree_with_its_points),
        cmocka_unit_test(short_and_nearly_whole_arcs_are_flattened_and_bounded),
        cmocka_unit_test(a_program_holds_its_moves_and_a_harmless_title),
        cmocka_unit_test(a_cutter_rises_before_it_moves_sideways),
        cmocka_unit_test(an_action_may_not_move_sideways_or_hold_a_real_time_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

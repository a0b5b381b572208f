/* G-code as other programs save it, and each reason to refuse a line. */
#include "base/limits.h"
#include "base/random.h"
#include "format/gcode/gcode_read.h"
#include "geometry/vector.h"
#include "support/unit.h"

static GcodeContext context_at_origin(void)
{
    return (GcodeContext){.limits = {{-20, -20, -5}, {100, 100, 10}}};
}

static void assert_reads_as(const char *text, const char *wanted)
{
    GcodeContext context = context_at_origin();
    GcodeProgram program;
    Error error;
    assert_succeeds(gcode_read(text, strlen(text), &context, &program, &error), error);
    Text sent = {0};
    for (size_t i = 0; i < program.steps.count; i++)
        text_printf(&sent, "%s ", gcode_step_text(&program, i));
    assert_string_equal(text_string(&sent), wanted);
    text_free(&sent);
    gcode_program_free(&program);
}

static void assert_refused(const char *text, const char *line, const char *cause)
{
    GcodeContext context = context_at_origin();
    GcodeProgram program;
    Error error;
    require(!gcode_read(text, strlen(text), &context, &program, &error), "accepted %s", text);
    assert_contains(error.cause, line);
    assert_contains(error.cause, cause);
    assert_true(error.remedy[0] && program.steps.count == 0);
}

TEST(every_way_of_saving_gives_the_same_lines)
{
    const char *texts[] = {
        "G0 X1.5\nG1 Y2 F600\n",
        "\xEF\xBB\xBFG0 X1.5\r\nG1 Y2 F600",
        "g0 x1.5\rg1\ty2 f600\r\x1A",
        "%\nO1001 (name)\nN10 G0 X1.500\n\nN20 G1 Y2. F600.0\n%\n",
        "G0 (hi! ~ ?) X1.5 ; \xC3\x84\xC3\xA0\n(caf\xE9 \x18 \x85)\nG1 Y2 F600 (open",
        ("(a (nested) remark)\n/G0\xC2\xA0X1.50000000000000000000000000000000000000000000000000000"
         "000000000000000000000000000001\nG1Y2F600"),
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_reads_as(texts[i], "G0X1.5 G1Y2F600 ");
    assert_reads_as("G0 X.0 Y-.50 Z+0.0\nM30\n%\nG90\n", "G0X.0Y-.5Z+0 M30 ");
}

TEST(inches_and_relative_moves_are_followed)
{
    const char *text = "G20 G0 X1\nG91 G1 Y1 F60\nG2 X1 R0.5\nG21 G90 G18 G3 X54.8 I2\n";
    GcodeContext context = context_at_origin();
    GcodeProgram program;
    Error error;
    assert_succeeds(gcode_read(text, strlen(text), &context, &program, &error), error);
    assert_near(program.steps.items[1].feed_mm_s, 25.4, 1e-9);
    assert_near(program.steps.items[2].length_mm, 12.7 * M_PI, 1e-6);
    assert_near(program.steps.items[3].length_mm, 2 * M_PI, 1e-6);
    assert_near(program.end.position_mm[AXIS_Y], 25.4, 1e-9);
    gcode_program_free(&program);
}

TEST(the_line_that_leaves_the_limits_is_named)
{
    assert_refused("G0 X1\r\n\r\nX100.01\r\n", "line 3", "x_max_mm");
    assert_refused("G20\nG0 Y4\n", "line 2", "Y101.600");
    assert_refused("G91\nG0 X60\nX60\n", "line 3", "X120.000");
    assert_refused("G0 Z-6\n", "line 1", "z_min_mm");
    assert_refused("G2 X50 Y0 I25 F100\nG2 X0 I-25\n", "line 2", "arc reaches Y-25.000");
    assert_refused("G3 X0 Y0 I60 F100\n", "line 1", "X120.000");
    assert_refused("G3 X10 R-30 F100\n", "line 1", "arc reaches");
    assert_refused("G18 G2 X20 I10 F100\n", "line 1", "Z-10.000");
}

TEST(what_grbl_would_refuse_is_named)
{
    const char *cases[][2] = {
        {"X1,5", "letter"},      {"M6 T1", "support"},   {"M7", "support"},
        {"G64", "support"},      {"G1 X1", "feed"},      {"G0 X", "number"},
        {"G0 X1 X2", "twice"},   {"G0 G1 X1", "both"},   {"M3 M5", "exclude"},
        {"G4", "P or L"},        {"G0 X1 I2", "uses"},   {"G2 X9 R1 F9", "too small"},
        {"G2 X9 F9", "centre"},  {"G0 X1!", "letter"},   {"G0 X1 \xC3\xA0", "letter"},
        {"G0 X1.0.5", "letter"}, {"G0 X1e3", "support"}, {"(a (b) G0 X1", "comment"},
        {"$H", "$ commands"},    {"F-1", "negative"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], "line 1", cases[i][1]);
    char long_line[81] = "F";
    memset(long_line + 1, '1', 79);
    assert_refused(long_line, "line 1", "79");
    assert_refused("%\n(nothing)\n", "", "no G-code");
}

TEST(a_program_past_the_line_limit_is_refused_before_it_is_read)
{
    char *text = NEW(char, LIMIT_LINES + 3);
    memset(text, '\n', LIMIT_LINES + 1);
    text[0] = ',';
    text[LIMIT_LINES + 1] = 'X';
    assert_refused(text, "", "more than 5000000 lines");
    text[LIMIT_LINES + 1] = '\0';
    assert_refused(text, "line 1", "letter");
    free(text);
}

TEST(arcs_may_miss_by_5_microns_or_a_thousandth)
{
    assert_reads_as("G2 X2.004 I1 F9", "G2X2.004I1F9 ");
    assert_refused("G2 X2.006 I1 F9", "line 1", "same distance");
    assert_reads_as("G2 X80.039 I40 F9", "G2X80.039I40F9 ");
    assert_refused("G2 X80.041 I40 F9", "line 1", "same distance");
}

TEST(what_cannot_be_foreseen_is_refused)
{
    const char *shifts[] = {"G92 X0", "G10 L2 P1 X0", "G55", "G28.1", "G43.1 Z1"};
    for (size_t i = 0; i < COUNT_OF(shifts); i++)
        assert_refused(shifts[i], "line 1", "coordinates");
    assert_refused("G38.2 Z-1 F9", "line 1", "probe");
    assert_refused("G28 X5", "line 1", "by way of");
    assert_refused("G4 P5000", "line 1", "dwell");
    assert_refused("M2\nG0 X1", "line 2", "after its end");
}

TEST(machine_coordinates_are_checked_once_the_offsets_are_known)
{
    const char *text = "G53 G0 Z-1\nG28 G91 X0\n";
    GcodeContext context = gcode_open_context();
    GcodeProgram program;
    Error error;
    assert_succeeds(gcode_read(text, strlen(text), &context, &program, &error), error);
    gcode_program_free(&program);
    context = context_at_origin();
    context.machine = (GcodeMachine){.work_offset_mm = {-101, -101, -11}};
    assert_false(gcode_read(text, strlen(text), &context, &program, &error));
    assert_contains(error.cause, "line 2 (G28 G91 X0): the move reaches X101.000");
}

TEST(an_arc_s_reach_and_nearest_point_agree_with_sampling)
{
    Random random = {7};
    for (int trial = 0; trial < 500; trial++) {
        double radius = random_between(&random, 0.5, 50), start = random_between(&random, 0, 7);
        Axis first = (Axis)random_below(&random, AXIS_COUNT), second = axis_after(first);
        GcodeMove arc = {.sweep_rad = random_between(&random, -6, 6), .first_axis = first};
        arc.from[first] = radius * cos(start);
        arc.from[second] = radius * sin(start);
        arc.to[first] = radius * cos(start + arc.sweep_rad);
        arc.to[second] = radius * sin(start + arc.sweep_rad);
        double point[AXIS_COUNT], least, most, sampled = -INFINITY;
        for (int i = 0; i <= 1000; i++) {
            gcode_move_point(&arc, i / 1000.0, point);
            sampled = fmax(sampled, point[second]);
        }
        assert_true(gcode_move_reach(&arc, second, &least, &most));
        assert_near(fmax(most, arc.from[second]), sampled, 0.001);
        double share = random_between(&random, 0, 1);
        gcode_move_point(&arc, share, point);
        assert_near(gcode_move_nearest(&arc, point, 0), share, 1e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_gives_the_same_lines),
        cmocka_unit_test(inches_and_relative_moves_are_followed),
        cmocka_unit_test(the_line_that_leaves_the_limits_is_named),
        cmocka_unit_test(what_grbl_would_refuse_is_named),
        cmocka_unit_test(a_program_past_the_line_limit_is_refused_before_it_is_read),
        cmocka_unit_test(arcs_may_miss_by_5_microns_or_a_thousandth),
        cmocka_unit_test(what_cannot_be_foreseen_is_refused),
        cmocka_unit_test(machine_coordinates_are_checked_once_the_offsets_are_known),
        cmocka_unit_test(an_arc_s_reach_and_nearest_point_agree_with_sampling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

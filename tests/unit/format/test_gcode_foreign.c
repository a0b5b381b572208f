/* Lines that CAM programs write for other controllers, and what is sent in their place. */
#include "base/random.h"
#include "format/gcode/gcode_read.h"
#include "geometry/vector.h"
#include "sim/grbl/grbl.h"
#include "support/unit.h"

static const GcodeContext translating = {.machine.work_offset_mm = {-102, -102, -12},
                                         .limits = {{-100, -100, -5}, {100, 100, 10}},
                                         .translates = true,
                                         .spin_up_s = 2};

static void assert_sent_as(const char *text, const char *wanted)
{
    GcodeProgram program;
    Error error;
    assert_succeeds(gcode_read(text, strlen(text), &translating, &program, &error), error);
    Text sent = {0};
    for (size_t i = 0; i < program.steps.count; i++)
        text_printf(&sent, "%s%s", i ? " " : "", gcode_step_text(&program, i));
    assert_string_equal(text_string(&sent), wanted);
    text_free(&sent);
    gcode_program_free(&program);
}

TEST(words_without_effect_are_left_out)
{
    assert_sent_as("$H\n$I\nG00 G17 G40 G49 G80 G90 G98\nG64 P0.01 Q0.02\nM1\nG43 Z5 H1\n$H",
                   "G00G17G40G90 Z5");
    assert_sent_as("$32=1\nG0 X1\n$32=0\nM5", "G0X1 M5");
}

TEST(a_tool_change_is_a_pause_with_the_outputs_off)
{
    assert_sent_as("T1 M6\nS900 M3", "M5M9 M0 S900M3");
    assert_sent_as("M3 M8\nM06 T300 G0 X1", "M3M8 M5M9 M0 M3 G4P2 M8 G0X1");
    assert_sent_as("M3\nM6 M5", "M3 M5M9 M0 M5");
}

TEST(parking_ends_at_the_limits_and_leaves_the_file_s_modes)
{
    assert_sent_as("G1 X1 F9\nG28 G91 Z0\nG90\nX2\nX3", "G1X1F9 G91Z-2G53G0 G90 X2G1 X3");
    assert_sent_as("G20 G1 F9\nG91 G0 G30 X0\nX-1", "G20G1F9 G91X-0.07874G53G0 X-1G0");
    assert_sent_as("G53 G0 Z0\nG53 G0 Z-4", "G53G0Z-2 G53G0Z-4");
}

TEST(arcs_that_rounding_could_change_are_made_certain)
{
    assert_sent_as("G2 X10.6 R5.3 F9", "G2X10.6F9I5.3J0");
    assert_sent_as("G2 X0 Y0 Z-2 I5 F9", "G2F9X10Y0Z-1I5J0 X0Y0Z-2I-5J0");
    assert_sent_as("G91 G18 G3 X0 K2 F9", "G91G18G3F9X0Z4K2I0 X0Z-4K-2I0");
    assert_sent_as("G2 Y0.001 I50 F9\nX0 Y2.001 J1", "Y0.001F9G1 X0Y2.001J1G2");
}

TEST(the_rest_is_refused_with_its_own_remedy)
{
    const char *cases[][2] = {{"G55", "G54 instead"},
                              {"G10 L20 P1 X0", "in the console"},
                              {"G92 X0 Y0", "origin"},
                              {"$110=900", "store it once"},
                              {"G0 X1\n$H\nX2", "Split the program"},
                              {"$32=1\nG0 X1\n$32=0\nX2", "Split the program"},
                              {"G41 D1", "in computer"},
                              {"G81 X1 Z-1 R1 F9", "written out as moves"},
                              {"G0 A90", "three axes"},
                              {"#1=5", "again for GRBL"},
                              {"G28 Z3", "G28 G91 Z0"},
                              {"G53 G0 Z-30", "limits"},
                              {"G2 X2.00499 I1 F9", "more decimals"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        GcodeProgram program;
        Error error;
        require(!gcode_read(cases[i][0], strlen(cases[i][0]), &translating, &program, &error),
                "accepted %s", cases[i][0]);
        assert_contains(error.remedy, cases[i][1]);
    }
}

static bool board_takes(const char *lines)
{
    GrblSimOptions options = {.baud = 1000000,
                              .limits = translating.limits,
                              .rate_mm_s = {1e4, 1e4, 1e4},
                              .acceleration_mm_s2 = 1e6,
                              .homed = true};
    GrblSim *sim = grbl_sim_create(&options);
    char heard[256];
    grbl_sim_advance(sim, 0);
    grbl_sim_write(sim, lines, strlen(lines));
    grbl_sim_advance(sim, 0.02);
    heard[grbl_sim_read(sim, heard, sizeof heard - 1)] = '\0';
    grbl_sim_destroy(sim);
    return !strstr(heard, "error");
}

TEST(every_exact_half_circle_is_taken_by_a_single_precision_controller)
{
    Random random = {12};
    int refused_as_written = 0;
    for (int trial = 0; trial < 200; trial++) {
        double x = random_below(&random, 500) / 10.0,
               radius = (1 + random_below(&random, 200)) / 10.0;
        Text text = {0}, sent = {0};
        text_printf(&text, "G0X%.1f\nG%dX%.1fR%.1fF900\n", x, 2 + trial % 2, x + 2 * radius,
                    radius);
        GcodeProgram program;
        Error error;
        assert_succeeds(gcode_read(text.data, text.size, &translating, &program, &error), error);
        assert_near(program.steps.items[1].length_mm, M_PI * radius, 1e-6);
        text_printf(&sent, "%s\n%s\n", gcode_step_text(&program, 0), gcode_step_text(&program, 1));
        assert_true(board_takes(sent.data));
        refused_as_written += !board_takes(text.data);
        gcode_program_free(&program);
        text_free(&text);
        text_free(&sent);
    }
    assert_true(refused_as_written > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_without_effect_are_left_out),
        cmocka_unit_test(a_tool_change_is_a_pause_with_the_outputs_off),
        cmocka_unit_test(parking_ends_at_the_limits_and_leaves_the_file_s_modes),
        cmocka_unit_test(arcs_that_rounding_could_change_are_made_certain),
        cmocka_unit_test(the_rest_is_refused_with_its_own_remedy),
        cmocka_unit_test(every_exact_half_circle_is_taken_by_a_single_precision_controller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

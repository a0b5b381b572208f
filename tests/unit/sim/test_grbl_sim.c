/* The simulator against what GRBL 1.1 is known to do, spoken to byte by byte. */
#include "sim/grbl/grbl_run.h"
#include "support/machine.h"
#include "support/unit.h"

static Settings settings;
static GrblSim *sim;
static const GrblSimTruth *truth;
static char heard[4096];

/* Sends the bytes, lets the time pass, and returns all that the board said meanwhile. */
static const char *say(const char *bytes, double seconds)
{
    grbl_sim_write(sim, bytes, strlen(bytes));
    grbl_sim_advance(sim, truth->now_s + seconds);
    heard[grbl_sim_read(sim, heard, sizeof heard - 1)] = '\0';
    return heard;
}

#define assert_says(bytes, seconds, part)                                                          \
    do {                                                                                           \
        say(bytes, seconds);                                                                       \
        assert_contains(heard, part);                                                              \
    } while (0)

static void start(GrblSimOptions options)
{
    grbl_sim_destroy(sim);
    sim = grbl_sim_create(&options);
    truth = grbl_sim_truth(sim);
    grbl_sim_advance(sim, 0);
}

static int set_up(void **state)
{
    (void)state;
    settings_defaults(&settings);
    start(grbl_sim_options(&settings));
    say("", 0.1);
    return 0;
}

static int count(const char *text, const char *part)
{
    int found = 0;
    for (; (text = strstr(text, part)); text++)
        found++;
    return found;
}

TEST(has_128_receive_bytes_and_15_blocks)
{
    assert_says("$I\n", 0.1, "[OPT:V,15,128]");
    say("G91G1F60\n", 0.1);
    int answered = 0;
    for (int i = 0; i < 16; i++)
        answered += count(say("X1\n", 0.01), "ok");
    assert_int_equal(answered, 15);
    for (int i = 0; i < 43; i++)
        say("X1\n", 0.001);
    assert_int_equal(truth->lost_bytes, 1);
}

TEST(grblhal_has_its_own_greeting_and_buffers)
{
    GrblSimOptions options = grbl_sim_options(&settings);
    options.firmware = GRBL_SIM_GRBLHAL;
    start(options);
    assert_says("", 0.1, "GrblHAL 1.1f");
    assert_says("$I\n", 0.1, ",100,1024");
}

TEST(refuses_what_grbl_refuses)
{
    char line[82] = "";
    memset(line, '0', 80);
    line[0] = 'F';
    line[80] = '\n';
    assert_string_equal(say(line, 0.1), "error:11\r\n");
    line[1] = 'F';
    assert_string_equal(say(line + 1, 0.1), "ok\r\n");
    assert_string_equal(say("G90\r\n", 0.1), "ok\r\nok\r\n");
    assert_string_equal(say("%\nX1,5\n", 0.1), "error:1\r\nerror:1\r\n");
    assert_int_equal(count(say("M6\nM7\nG64\n", 0.1), "error:20"), 3);
    assert_string_equal(say("G2X0.02Y-10I5F600\n", 0.1), "error:33\r\n");
}

TEST(ok_means_planned_and_lines_run_on_after_an_error)
{
    assert_string_equal(say("G1X10F600\nM6\nY10\n", 0.05), "ok\r\nerror:20\r\nok\r\n");
    assert_true(truth->position_mm[AXIS_X] < -9);
    say("", 5);
    assert_near(truth->position_mm[AXIS_Y], 10, 1e-6);
}

TEST(reads_idle_during_a_dwell)
{
    assert_string_equal(say("G4P1\n", 0.3), "");
    assert_says("?", 0.1, "<Idle|");
    assert_says("", 0.7, "ok");
}

TEST(real_time_bytes_act_inside_comments)
{
    say("(hi!)\n", 0.1);
    assert_says("?", 0.1, "<Hold:0|");
    say("~", 0.1);
    say("(\xC3\xA0)\n", 0.1);
    assert_true(truth->outputs.flood);
    say("(\xC3\x84)\n", 0.1);
    assert_says("?", 0.1, "<Door:0|");
}

static double slowest_between_two_moves(const char *line)
{
    say("\x18", 0.1);
    say("M3S100\nG91G1X10F1500\n", 0.1);
    say(line, 0.01);
    say("X10\n", 0.1);
    double slowest = INFINITY;
    for (int i = 0; i < 400; i++) {
        say("", 0.001);
        slowest = fmin(slowest, truth->speed_mm_s);
    }
    say("", 2);
    return slowest;
}

TEST(switching_an_output_brings_motion_to_a_stop)
{
    const char *stopping[] = {"M5\n", "M4\n", "M8\n", "G4P0\n", "S200\n"};
    for (size_t i = 0; i < COUNT_OF(stopping); i++)
        assert_near(slowest_between_two_moves(stopping[i]), 0, 0.5);
    assert_near(slowest_between_two_moves("M3M9\n"), 25, 1e-6);
    grbl_sim_set(sim, 32, 1);
    assert_near(slowest_between_two_moves("X1S200\n"), 25, 1e-6);
}

TEST(a_hold_leaves_outputs_on_and_only_toggles_reach_them)
{
    say("M3S300\nM8\nG1X100F1500\n", 0.5);
    say("!M9\n", 1);
    assert_true(truth->speed_mm_s == 0 && truth->outputs.flood && truth->spinning);
    say("\xA0", 0.003);
    assert_false(truth->outputs.flood);
    say("\xA0", 0.003);
    assert_true(truth->outputs.flood);
    say("\xA0\x9E", 0.003);
    assert_false(truth->spinning);
    say("~", 0.5);
    assert_true(truth->speed_mm_s > 0 && !truth->outputs.flood && truth->spinning);
}

TEST(the_door_shuts_both_but_blots_on_resuming)
{
    GrblSimOptions options = grbl_sim_options(&settings);
    options.records_ink = true;
    start(options);
    say("M3S300\nM8\nG1X100F1500\n", 0.5);
    say("\x84", 0.5);
    assert_true(!truth->outputs.flood && !truth->spinning);
    say("~", 6);
    assert_near(longest_blot_s(truth), 1, 0.01);
}

TEST(a_reset_keeps_the_position_only_at_standstill)
{
    say("M8\nG1X100F1500\nM9\n", 0.5);
    say("!", 0.3);
    assert_says("?", 0.1, "<Hold:0|");
    assert_string_equal(say("\x18", 0.1), "ok\r\n\r\nGrbl 1.1h ['$' for help]\r\n");
    assert_false(truth->outputs.flood);
    assert_says("?", 0.1, "<Idle|");
    say("G1X100F1500\n", 0.5);
    assert_string_equal(say("\x18", 0.45), "ALARM:3\r\n");
    assert_says("", 0.1, "Grbl 1.1h");
    assert_says("G0X0\n", 0.1, "error:9");
}

TEST(a_limit_alarm_is_deaf_to_an_early_reset)
{
    assert_string_equal(say("G0X500\n", 0.1), "ALARM:2\r\n");
    assert_string_equal(say("\x18?", 1), "[MSG:Reset to continue]\r\n");
    assert_says("\x18", 0.1, "ok\r\n\r\nGrbl 1.1h");
}

TEST(a_jog_cancel_spares_lines_in_the_receive_buffer)
{
    say("$J=G91X50F1500\n", 0.3);
    say("\x85", 0.3);
    assert_true(truth->speed_mm_s == 0 && truth->position_mm[AXIS_X] < 0);
    say("$J=G91X50F1500\n", 0.3);
    say("\x85", 0.01);
    say("$J=G91X50F1500\n", 0.5);
    assert_near(truth->speed_mm_s, 25, 1e-6);
}

TEST(releasing_the_motors_delays_the_valve)
{
    grbl_sim_set(sim, 1, 25);
    say("M8\nG1X0F1500\nM9\n", 0.47);
    assert_true(truth->speed_mm_s == 0 && truth->outputs.flood);
    say("", 0.015);
    assert_false(truth->outputs.flood);
}

TEST(is_silent_while_homing)
{
    say("$H\n", 0.1);
    assert_string_equal(say("?", 0.5), "");
    assert_says("", 3, "ok");
    assert_near(truth->position_mm[AXIS_X], -20, 1e-6);
}

TEST(reports_in_inches_and_in_either_frame)
{
    assert_says("?", 0.1, "|MPos:-432.000,-332.000,-52.000|");
    say("$10=0\n", 0.1);
    say("$13=1\n", 0.1);
    assert_says("?", 0.1, "|WPos:-0.3937,-0.3937,0.0000|");
}

TEST(offsets_and_outputs_come_only_now_and_then)
{
    say("M8\nG1X400F60\n", 0.1);
    int offsets = 0, outputs = 0;
    for (int i = 0; i < 90; i++) {
        offsets += count(say("?", 0.2), "WCO:");
        outputs += count(heard, "|A:F");
    }
    assert_int_equal(offsets, 3);
    assert_int_equal(outputs, 5);
}

TEST(m3_burns_on_at_rest_and_m4_goes_dark)
{
    grbl_sim_set(sim, 32, 1);
    say("M3S500\nG1X0F1500\n", 2);
    assert_true(truth->spinning);
    say("M4\nX10\n", 0.2);
    assert_true(truth->spinning);
    say("", 2);
    assert_false(truth->spinning);
}

TEST(loses_bytes_while_writing_its_eeprom)
{
    say("$1=30\n$2=0 (a comment that outlasts one tick)\n", 0.1);
    assert_true(truth->lost_bytes > 0);
}

TEST(opening_resets_it_and_a_blank_eeprom_says_error_7)
{
    GrblSimOptions options = grbl_sim_options(&settings);
    options.resets_on_open = options.blank_eeprom = true;
    options.homed = false;
    start(options);
    assert_true(grbl_sim_open(sim));
    assert_says("", 1, "error:7");
    say("$X\nM8\n", 0.1);
    assert_true(truth->outputs.flood);
    assert_true(grbl_sim_open(sim));
    assert_false(truth->outputs.flood);
}

TEST(counts_an_underrun_when_lines_come_late)
{
    say("G1X0F1500\n", 0.2);
    say("X10\nG4P0\n", 2);
    assert_int_equal(truth->underruns, 0);
    say("X20\n", 1);
    say("X30\nG4P0\n", 1);
    assert_int_equal(truth->underruns, 1);
}

TEST(moves_take_the_time_that_physics_gives_and_leave_their_ink)
{
    Error error;
    GrblSim *ran;
    assert_succeeds(grbl_sim_run(&settings, "M8\nG1X90F1500\nM9\nG0Y190\n", &ran, &error), error);
    const GrblSimTruth *seen = grbl_sim_truth(ran);
    assert_near(seen->now_s, 100.0 / 25 + 25.0 / 500 + 200.0 / 100 + 100.0 / 500, 0.015);
    assert_near(seen->inked_mm, 100, 1e-6);
    for (size_t i = 0; i < seen->marks.count; i++)
        assert_near(seen->marks.items[i].to.y, -10, 1e-9);
    grbl_sim_destroy(ran);
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup(name, set_up)
    const struct CMUnitTest tests[] = {
        CASE(has_128_receive_bytes_and_15_blocks),
        CASE(grblhal_has_its_own_greeting_and_buffers),
        CASE(refuses_what_grbl_refuses),
        CASE(ok_means_planned_and_lines_run_on_after_an_error),
        CASE(reads_idle_during_a_dwell),
        CASE(real_time_bytes_act_inside_comments),
        CASE(switching_an_output_brings_motion_to_a_stop),
        CASE(a_hold_leaves_outputs_on_and_only_toggles_reach_them),
        CASE(the_door_shuts_both_but_blots_on_resuming),
        CASE(a_reset_keeps_the_position_only_at_standstill),
        CASE(a_limit_alarm_is_deaf_to_an_early_reset),
        CASE(a_jog_cancel_spares_lines_in_the_receive_buffer),
        CASE(releasing_the_motors_delays_the_valve),
        CASE(is_silent_while_homing),
        CASE(reports_in_inches_and_in_either_frame),
        CASE(offsets_and_outputs_come_only_now_and_then),
        CASE(m3_burns_on_at_rest_and_m4_goes_dark),
        CASE(loses_bytes_while_writing_its_eeprom),
        CASE(opening_resets_it_and_a_blank_eeprom_says_error_7),
        CASE(counts_an_underrun_when_lines_come_late),
        CASE(moves_take_the_time_that_physics_gives_and_leave_their_ink),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    grbl_sim_destroy(sim);
    return failed;
}

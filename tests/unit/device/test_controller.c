/* Connecting, streaming, holding and stopping, judged by what the simulated machine really did. */
#include "support/machine.h"
#include "support/unit.h"

static bool can_run(Machine *machine, const char *gcode, ProgramTool tool)
{
    return controller_run(machine->controller, gcode, strlen(gcode), tool, &machine->error);
}

static Machine *inking(const char *ini)
{
    Machine *machine = machine_ready(ini);
    machine_start(machine, machine_job);
    machine_wait(machine, 1.5);
    assert_true(machine->truth->outputs.flood && machine->truth->speed_mm_s > 20);
    return machine;
}

static void assert_position_is_true(const Machine *machine)
{
    assert_near(axes_distance(machine->status.position_mm, machine->truth->position_mm), 0, 0.006);
}

TEST(every_firmware_runs_a_job_without_starving_or_overflowing)
{
    const char *cases[][2] = {{"[simulator]\nfirmware=grbl", "Grbl 1.1h"},
                              {"[simulator]\nfirmware=grblhal", "GrblHAL 1.1f"},
                              {"[simulator]\nfirmware=fluidnc", "FluidNC v3.7.8"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Machine *machine = machine_ready(cases[i][0]);
        machine_run(machine, machine_job);
        assert_string_equal(machine->status.firmware, cases[i][1]);
        assert_int_equal(machine->status.warning_count, 0);
        assert_int_equal(machine->truth->underruns + machine->truth->lost_bytes, 0);
        assert_near(machine->truth->inked_mm, machine_job_ink_mm, 0.02);
        assert_near(machine->status.program.inked_mm, machine_job_ink_mm, 1e-6);
        assert_true(machine->status.in_tank && longest_blot_s(machine->truth) < 0.04);
        assert_null(strchr(machine->wire.data, '\r'));
        assert_true(machine->truth->polls <= 5 * machine->now_s);
        machine_destroy(machine);
    }
}

TEST(a_board_that_resets_on_opening_is_locked_until_homed)
{
    Machine *machine = machine_prepare("");
    machine->options.resets_on_open = machine->options.blank_eeprom = true;
    machine->options.homed = false;
    machine_plug_in(machine);
    machine_await(machine, CONTROLLER_ALARM);
    assert_true(machine_warns(machine, "blank") && machine->truth->travelled_mm == 0);
    assert_false(can_run(machine, machine_job, PROGRAM_FOR_ANY_TOOL));
    assert_true(controller_unlock(machine->controller, NULL));
    machine_await(machine, CONTROLLER_IDLE);
    assert_false(can_run(machine, machine_job, PROGRAM_FOR_ANY_TOOL));
    assert_contains(machine->error.cause, "position is not known");
    machine_home(machine);
    assert_position_is_true(machine);
    machine_destroy(machine);
}

TEST(a_missing_controller_is_reported_once_and_found_when_it_comes)
{
    Machine *machine = machine_prepare("");
    machine_plug_in(machine);
    grbl_sim_inject(machine->sim, GRBL_FAULT_HANG_UP);
    machine_wait(machine, 10);
    assert_contains(machine->status.fault.cause, "unplugged");
    grbl_sim_repair(machine->sim);
    grbl_sim_inject(machine->sim, GRBL_FAULT_SILENCE);
    machine_wait(machine, 40);
    assert_contains(machine->status.fault.cause, "no controller answers");
    assert_int_equal(machine->status.fault_count, 2);
    grbl_sim_repair(machine->sim);
    machine_await(machine, CONTROLLER_IDLE);
    assert_true(!machine->status.has_fault && machine->truth->travelled_mm == 0);
    machine_destroy(machine);
}

TEST(inches_and_either_frame_give_the_same_position)
{
    for (int variant = 0; variant < 4; variant++) {
        Machine *machine = machine_prepare("");
        machine_plug_in(machine);
        grbl_sim_set(machine->sim, 13, variant & 1);
        grbl_sim_set(machine->sim, 10, variant & 2 ? 2 : 1);
        machine_home(machine);
        machine_run(machine, "G0 X123.4 Y56.7 Z8\n");
        assert_position_is_true(machine);
        assert_int_equal(machine->status.warning_count, 0);
        machine_destroy(machine);
    }
}

TEST(disagreeing_settings_are_warned_of)
{
    const struct {
        int number;
        double value;
        const char *warning;
    } cases[] = {{130, 300, "X travel"}, {111, 500, "$111=500"}, {120, 10, "$120=10"},
                 {32, 1, "laser mode"},  {20, 0, "soft limits"}, {22, 0, "cannot home"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Machine *machine = machine_prepare("");
        machine_plug_in(machine);
        grbl_sim_set(machine->sim, cases[i].number, cases[i].value);
        machine_await_rest(machine);
        assert_true(machine_warns(machine, cases[i].warning) && machine->status.warning_count == 1);
        machine_destroy(machine);
    }
}

TEST(laser_mode_must_suit_the_job_and_a_hold_keeps_the_beam_dark)
{
    Machine *machine = machine_ready("");
    assert_false(can_run(machine, "M4 S9\n", PROGRAM_FOR_LASER));
    assert_contains(machine->error.remedy, "$32=1");
    machine_destroy(machine);
    machine = machine_ready("[machine]\nlaser=yes");
    assert_false(can_run(machine, machine_job, PROGRAM_FOR_SPINDLE));
    assert_true(can_run(machine, "M3 S500\nG1 X100 F1500\n", PROGRAM_FOR_LASER));
    machine_wait(machine, 1);
    assert_true(machine->truth->spinning);
    controller_hold(machine->controller);
    machine_await(machine, CONTROLLER_HELD);
    machine_wait(machine, 5);
    assert_false(machine->truth->spinning);
    assert_true(controller_resume(machine->controller, NULL));
    machine_wait(machine, 0.5);
    assert_true(machine->truth->spinning);
    machine_destroy(machine);
}

TEST(a_job_is_done_only_after_its_last_dwell_and_ends_with_outputs_off)
{
    Machine *machine = machine_ready("");
    double start_s = machine->now_s;
    machine_run(machine, "M3 S100\nM8\nG0 X0\nG4 P20\n");
    assert_true(machine->now_s - start_s > 20);
    assert_true(!machine->truth->outputs.flood && !machine->truth->spinning);
    machine_destroy(machine);
}

TEST(a_reset_that_answers_the_last_line_does_not_finish_the_job)
{
    Machine *machine = machine_ready("");
    machine_start(machine, "G1 X50 F600\n");
    machine_wait(machine, 1);
    grbl_sim_inject(machine->sim, GRBL_FAULT_RESET_BUTTON);
    machine_await_rest(machine);
    assert_int_equal(machine->status.program.outcome, PROGRAM_FAILED);
    assert_contains(machine->status.fault.cause, "reset while moving");
    machine_destroy(machine);
}

TEST(a_hold_anywhere_shuts_the_ink_and_resuming_leaves_no_gap_or_blot)
{
    for (int trial = 0; trial < 160; trial++) {
        Machine *machine = machine_ready(machine_firmwares[trial % 3]);
        machine_start(machine, machine_job);
        machine_wait(machine, trial * 0.0613);
        controller_hold(machine->controller);
        machine_await(machine, CONTROLLER_HELD);
        double travelled_mm = machine->truth->travelled_mm;
        assert_true(!machine->truth->outputs.flood && !machine->truth->spinning);
        machine_wait(machine, 3);
        assert_true(machine->truth->travelled_mm == travelled_mm && !machine->status.ink_on);
        assert_true(controller_resume(machine->controller, NULL));
        machine_await_rest(machine);
        assert_succeeds(machine->status.program.outcome == PROGRAM_DONE, machine->status.fault);
        assert_near(machine->truth->inked_mm, machine_job_ink_mm, machine_early_shut_mm);
        assert_near(longest_blot_s(machine->truth), 0, 0.08);
        machine_destroy(machine);
    }
}

TEST(a_report_that_is_256_steps_out_neither_stops_the_job_nor_runs_ahead_of_it)
{
    for (int trial = 0; trial < 40; trial++) {
        Machine *machine = machine_prepare("");
        machine_plug_in(machine);
        grbl_sim_set(machine->sim, 100, 40);
        machine_home(machine);
        double start_mm = machine->truth->travelled_mm;
        machine_start(machine, machine_job);
        assert_true(controller_set_feed_percent(machine->controller, trial % 2 ? 40 : 100, NULL));
        machine_wait(machine, 0.25 * trial);
        grbl_sim_inject(machine->sim, GRBL_FAULT_TORN_REPORT);
        while (machine->status.program.outcome == PROGRAM_RUNNING) {
            machine_wait(machine, 0.05);
            assert_true(machine->status.program.path_mm <
                        machine->truth->travelled_mm - start_mm + 0.05);
        }
        assert_succeeds(machine->status.program.outcome == PROGRAM_DONE, machine->status.fault);
        machine_destroy(machine);
    }
}

TEST(a_valve_that_does_not_answer_turns_a_hold_or_a_resume_into_a_stop)
{
    for (int resuming = 0; resuming < 2; resuming++) {
        Machine *machine = inking("");
        controller_hold(machine->controller);
        if (resuming) {
            machine_await(machine, CONTROLLER_HELD);
            assert_true(controller_resume(machine->controller, NULL));
        }
        grbl_sim_inject(machine->sim, GRBL_FAULT_LOST_TOGGLE);
        machine_wait(machine, 1.5);
        assert_int_equal(machine->status.program.outcome, PROGRAM_FAILED);
        assert_contains(machine->status.fault.cause, "ink");
        assert_false(machine->truth->outputs.flood);
        machine_destroy(machine);
    }
}

TEST(a_stop_overtakes_the_queue_and_keeps_the_position)
{
    Machine *machine = inking("[simulator]\nfirmware=grblhal");
    size_t before = machine->wire.size;
    controller_stop(machine->controller);
    assert_string_equal(machine->wire.data + before, "!");
    machine_wait(machine, 0.2);
    assert_true(machine->truth->speed_mm_s == 0 && !machine->truth->outputs.flood &&
                !machine->truth->spinning);
    machine_await(machine, CONTROLLER_IDLE);
    assert_true(machine->status.homed && !machine->status.has_fault);
    assert_int_equal(machine->status.program.outcome, PROGRAM_STOPPED);
    assert_int_equal(machine->status.program.line, 7);
    assert_near(machine->status.program.inked_mm, machine->truth->inked_mm, 0.01);
    assert_position_is_true(machine);
    machine_destroy(machine);
}

TEST(destroying_the_controller_stops_the_machine)
{
    Machine *machine = inking("");
    controller_destroy(machine->controller);
    machine->controller = NULL;
    assert_true(machine->truth->speed_mm_s == 0 && !machine->truth->outputs.flood);
    machine_destroy(machine);
}

TEST(m0_and_the_board_s_hold_button_shut_the_ink_too)
{
    Machine *machine = machine_ready("");
    machine_start(machine, "M8\nG1 X0 F1500\nM0\nX50\nM9\n");
    machine_await(machine, CONTROLLER_HELD);
    assert_true(machine->status.program.paused && !machine->truth->outputs.flood);
    assert_true(controller_resume(machine->controller, NULL));
    machine_wait(machine, 0.5);
    grbl_sim_inject(machine->sim, GRBL_FAULT_HOLD_BUTTON);
    machine_await(machine, CONTROLLER_HELD);
    assert_true(!machine->status.program.paused && !machine->truth->outputs.flood);
    grbl_sim_inject(machine->sim, GRBL_FAULT_START_BUTTON); /* it would run on without ink */
    machine_await_rest(machine);
    assert_int_equal(machine->status.program.outcome, PROGRAM_FAILED);
    machine_destroy(machine);
}

TEST(the_feed_override_reaches_the_machine)
{
    Machine *machine = machine_ready("");
    machine_start(machine, "G1 X400 F1200\n");
    const int percents[] = {57, 143, 100};
    for (size_t i = 0; i < COUNT_OF(percents); i++) {
        assert_true(controller_set_feed_percent(machine->controller, percents[i], NULL));
        machine_wait(machine, 2);
        assert_near(machine->truth->speed_mm_s, 0.2 * percents[i], 1e-6);
        assert_int_equal(machine->status.feed_percent, percents[i]);
    }
    assert_false(controller_set_feed_percent(machine->controller, 201, NULL));
    machine_destroy(machine);
}

TEST(faults_are_told_in_plain_words_with_a_remedy)
{
    const struct {
        GrblFault fault;
        const char *cause, *remedy;
    } cases[] = {{GRBL_FAULT_HANG_UP, "link to the controller is lost", "emergency stop"},
                 {GRBL_FAULT_SILENCE, "not answered", "cable"},
                 {GRBL_FAULT_ERROR, "refused line 9 (G1X10)", "GRBL"},
                 {GRBL_FAULT_LIMIT_SWITCH, "limit switch", "home"},
                 {GRBL_FAULT_DOOR, "door", "Close"},
                 {GRBL_FAULT_WRONG_DIGIT, "left the program's path", "cable"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Machine *machine = inking("");
        grbl_sim_inject(machine->sim, cases[i].fault);
        machine_wait(machine, 15);
        assert_int_equal(machine->status.program.outcome, PROGRAM_FAILED);
        assert_contains(machine->status.fault.cause, cases[i].cause);
        assert_contains(machine->status.fault.remedy, cases[i].remedy);
        machine_destroy(machine);
    }
}

TEST(homing_that_fails_or_is_stopped_leaves_the_machine_locked)
{
    for (int stopped = 0; stopped < 2; stopped++) {
        Machine *machine = machine_ready("");
        assert_true(controller_home(machine->controller, NULL));
        grbl_sim_inject(machine->sim, GRBL_FAULT_NO_SWITCH);
        machine_wait(machine, 0.3);
        if (stopped)
            controller_stop(machine->controller);
        machine_wait(machine, 0.01);
        assert_int_equal(machine->truth->speed_mm_s == 0, stopped);
        machine_await(machine, CONTROLLER_ALARM);
        assert_contains(machine->status.fault.cause, stopped ? "cut short" : "did not find");
        assert_false(machine->status.homed);
        machine_destroy(machine);
    }
}

TEST(a_start_up_line_that_moves_is_cut_short_and_then_blocks_all_motion)
{
    Machine *machine = machine_prepare("");
    machine_plug_in(machine);
    machine_preset(machine, "$N0=G1X300F600\n");
    machine_await(machine, CONTROLLER_ALARM);
    assert_true(machine_warns(machine, "start-up line") && machine->truth->travelled_mm < 3);
    assert_false(controller_home(machine->controller, NULL));
    assert_true(controller_console(machine->controller, "$N0=", NULL));
    machine_home(machine);
    grbl_sim_write(machine->sim, "$N1=G20G91M5M9\n", 15); /* modes alone are harmless */
    machine_wait(machine, 0.1);
    controller_stop(machine->controller);
    machine_await(machine, CONTROLLER_IDLE);
    machine_run(machine, "G0 X7\n");
    assert_near(machine->truth->position_mm[AXIS_X], 7, 1e-6);
    machine_destroy(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_firmware_runs_a_job_without_starving_or_overflowing),
        cmocka_unit_test(a_board_that_resets_on_opening_is_locked_until_homed),
        cmocka_unit_test(a_missing_controller_is_reported_once_and_found_when_it_comes),
        cmocka_unit_test(inches_and_either_frame_give_the_same_position),
        cmocka_unit_test(disagreeing_settings_are_warned_of),
        cmocka_unit_test(laser_mode_must_suit_the_job_and_a_hold_keeps_the_beam_dark),
        cmocka_unit_test(a_job_is_done_only_after_its_last_dwell_and_ends_with_outputs_off),
        cmocka_unit_test(a_reset_that_answers_the_last_line_does_not_finish_the_job),
        cmocka_unit_test(a_hold_anywhere_shuts_the_ink_and_resuming_leaves_no_gap_or_blot),
        cmocka_unit_test(a_report_that_is_256_steps_out_neither_stops_the_job_nor_runs_ahead_of_it),
        cmocka_unit_test(a_valve_that_does_not_answer_turns_a_hold_or_a_resume_into_a_stop),
        cmocka_unit_test(a_stop_overtakes_the_queue_and_keeps_the_position),
        cmocka_unit_test(destroying_the_controller_stops_the_machine),
        cmocka_unit_test(m0_and_the_board_s_hold_button_shut_the_ink_too),
        cmocka_unit_test(the_feed_override_reaches_the_machine),
        cmocka_unit_test(faults_are_told_in_plain_words_with_a_remedy),
        cmocka_unit_test(homing_that_fails_or_is_stopped_leaves_the_machine_locked),
        cmocka_unit_test(a_start_up_line_that_moves_is_cut_short_and_then_blocks_all_motion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Where grblHAL and FluidNC differ from GRBL in ways that could move or ink by surprise. */
#include "support/machine.h"
#include "support/unit.h"

enum { GRBL, GRBLHAL, FLUIDNC };

static void home_only(Machine *machine)
{
    machine_await_rest(machine);
    assert_succeeds(controller_home(machine->controller, &machine->error), machine->error);
    machine_await(machine, CONTROLLER_IDLE);
}

TEST(nothing_but_homing_runs_under_an_offset_that_another_program_left)
{
    const char *cases[][3] = {{"G92X10Z3\n", "G92 offset of X-20.000 Y0.000 Z-3.000", "G92.1"},
                              {"G43.1Z-3\n", "tool offset of X0.000 Y0.000 Z-3.000", "G49"}};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        const char **kind = cases[i / 2];
        Machine *machine = machine_prepare(machine_firmwares[GRBLHAL]);
        machine_plug_in(machine);
        grbl_sim_set(machine->sim, 10, i % 2 ? 1 : 2); /* MPos, or WPos */
        machine_preset(machine, kind[0]);
        home_only(machine);
        assert_false(machine_can_run(machine, machine_job));
        assert_contains(machine->error.cause, kind[1]);
        assert_contains(machine->error.remedy, kind[2]);
        assert_false(controller_jog_step(machine->controller, AXIS_X, 1, 10, NULL));
        assert_false(controller_console(machine->controller, "G10 L20 P1 X0", NULL));
        machine_type(machine, kind[2]);
        machine_run(machine, "G0 X30 Y40 Z2\n");
        assert_near(axes_distance(machine->truth->position_mm, (double[]){30, 40, 2}), 0, 1e-6);
        machine_destroy(machine);
    }
}

TEST(an_offset_that_changes_behind_our_back_is_a_fault_at_rest_and_at_work)
{
    for (int trial = 0; trial < 4; trial++) {
        Machine *machine = machine_ready(machine_firmwares[trial % 2 ? GRBLHAL : FLUIDNC]);
        if (trial / 2)
            machine_start(machine, machine_job);
        machine_wait(machine, 3);
        grbl_sim_inject(machine->sim, GRBL_FAULT_SECOND_SENDER);
        machine_wait(machine, 0.6);
        assert_true(machine->truth->speed_mm_s == 0 && !machine->truth->outputs.flood);
        machine_await_rest(machine);
        assert_contains(machine->status.fault.cause, "work offset");
        /* FluidNC's reset has cleared it, and grblHAL's has not. */
        assert_int_equal(machine_can_run(machine, "G0 Z5\n"), trial % 2 == 0);
        machine_destroy(machine);
    }
}

TEST(a_pneumatic_tip_goes_the_way_that_is_shown_on_every_firmware_and_polarity)
{
    for (int trial = 0; trial < 6; trial++) {
        Machine *machine = machine_prepare(machine_pneumatic);
        machine->options.firmware = (GrblSimFirmware)(trial < 2 ? trial : FLUIDNC);
        machine->options.direction_pin_inverted = trial % 2 && trial >= 2;
        bool swapped_by_hand = trial >= 4;
        if (swapped_by_hand) {
            assert_true(settings_assign(&machine->settings, "gcode.tip_up=M03|G4 P0.4", NULL));
            assert_true(settings_assign(&machine->settings, "gcode.tip_down=M04|G4 P0.4", NULL));
        }
        machine_plug_in(machine);
        home_only(machine);
        assert_true(machine->truth->reversed && machine->status.tip == TIP_UP);
        machine_run(machine, swapped_by_hand ? "G0 X34 Y3 M4 S400\n" : "G0 X34 Y3 M3 S400\n");
        assert_true(!machine->truth->reversed && machine->status.tip == TIP_DOWN);
        assert_near(machine->truth->position_mm[AXIS_X], 34, 1e-6);
        machine_destroy(machine);
    }
}

TEST(a_pneumatic_lift_without_its_pin_is_refused)
{
    Machine *machine = machine_prepare(machine_pneumatic);
    machine->options.firmware = GRBL_SIM_FLUIDNC;
    machine->options.no_direction_pin = true;
    machine_plug_in(machine);
    machine_await_rest(machine);
    assert_false(controller_home(machine->controller, &machine->error));
    assert_contains(machine->error.remedy, "direction_pin");
    machine_destroy(machine);
}

TEST(only_a_setting_known_to_be_harmless_keeps_the_position)
{
    const struct {
        const char *line;
        int firmware;
        bool keeps;
    } cases[] = {{"$/axes/x/steps_per_mm=200", FLUIDNC, false},
                 {"$/axes/x/homing/mpos_mm", FLUIDNC, true},
                 {"$RST=$", GRBL, false},
                 {"$27=3", GRBLHAL, false},
                 {"$110=900", GRBL, true}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Machine *machine = machine_ready(machine_firmwares[cases[i].firmware]);
        machine_type(machine, cases[i].line);
        assert_int_equal(machine->status.homed, cases[i].keeps);
        assert_false(controller_console(machine->controller, "$/Macros/after_reset=G0X9", NULL));
        machine_destroy(machine);
    }
}

TEST(an_emergency_stop_is_named_leaves_the_console_open_and_needs_homing_after)
{
    for (int trial = 0; trial < 4; trial++) {
        Machine *machine = machine_prepare(machine_firmwares[trial % 2 ? FLUIDNC : GRBLHAL]);
        machine_plug_in(machine);
        if (trial / 2) {
            machine_home(machine);
            machine_start(machine, machine_job);
            machine_wait(machine, 2);
        }
        grbl_sim_inject(machine->sim, GRBL_FAULT_EMERGENCY_STOP);
        machine_wait(machine, 20);
        assert_true(machine->status.state == CONTROLLER_ALARM && machine->status.emergency_stop);
        assert_true(machine->status.has_fault && !machine->status.homed);
        assert_contains(machine->status.fault.cause, "emergency stop is pressed");
        assert_contains(machine->status.firmware, trial % 2 ? "FluidNC" : "GrblHAL 1.1f");
        assert_false(controller_home(machine->controller, &machine->error));
        assert_contains(machine->error.cause, "emergency stop");
        machine_type(machine, "$$");
        assert_true(machine_has_said(machine, "$110=") && machine->status.emergency_stop);
        double travelled_mm = machine->truth->travelled_mm;
        grbl_sim_repair(machine->sim);
        machine_wait(machine, 3);
        assert_true(!machine->status.emergency_stop &&
                    machine->truth->travelled_mm == travelled_mm);
        assert_contains(machine->status.fault.cause, "has been released");
        machine_home(machine);
        machine_destroy(machine);
    }
}

TEST(homing_that_ends_just_outside_the_limits_steps_inside_them)
{
    const double outside_mm[] = {1, 30};
    for (size_t i = 0; i < COUNT_OF(outside_mm); i++) {
        Machine *machine = machine_prepare("");
        machine->options.limits.min_mm[AXIS_X] -= outside_mm[i];
        machine_plug_in(machine);
        home_only(machine);
        assert_near(machine->truth->position_mm[AXIS_X], i ? -50 : -19.9, 1e-6);
        assert_near(machine->truth->position_mm[AXIS_Y], -20, 1e-6);
        assert_int_equal(controller_jog_step(machine->controller, AXIS_X, -10, 10, NULL), !i);
        machine_await(machine, CONTROLLER_IDLE);
        for (int step = 0; step < 3; step++) {
            assert_true(controller_jog_step(machine->controller, AXIS_X, 10, 10, NULL));
            machine_await(machine, CONTROLLER_IDLE);
        }
        assert_near(machine->truth->position_mm[AXIS_X], i ? -20 : 10, 0.01);
        machine_destroy(machine);
    }
}

TEST(what_cam_programs_write_runs_alike_on_every_firmware)
{
    const char program[] = "$H\nG0 G17 G21 G40 G49 G64 P0.01 G80 G90\nG28 G91 Z0\nG90\nM1\n"
                           "G0 X200 Y200\nG43 Z5 H1\nG2 X210.6 R5.3 F2000\nX200 R5.3\n"
                           "G53 G0 Z0\nG28 G91 X0 Y0\nM30\n";
    for (int firmware = 0; firmware < 3; firmware++) {
        Machine *machine = machine_ready(machine_firmwares[firmware]);
        machine_run(machine, program);
        assert_near(axes_distance(machine->truth->position_mm, (double[]){420, 320, 50}), 0, 1e-3);
        assert_false(machine_can_run(machine, "$32=1\nG0 X1\n"));
        assert_contains(machine->error.cause, "not in laser mode");
        machine_destroy(machine);
    }
}

TEST(a_tool_change_waits_with_the_outputs_off_and_starts_the_spindle_before_moving)
{
    for (int firmware = 0; firmware < 3; firmware++) {
        Machine *machine = machine_ready(machine_firmwares[firmware]);
        machine_start(machine, "M3 S300\nG0 Z9\nT2\nM6 G0 X30\nM0\nM0\n");
        machine_await(machine, CONTROLLER_HELD);
        assert_true(machine->status.program.paused && !machine->truth->spinning);
        assert_contains(machine->status.program.pause_reason, "Line 4 asks for tool 2.");
        assert_true(controller_resume(machine->controller, NULL));
        machine_wait(machine, 0.9);
        assert_true(machine->truth->spinning && machine->truth->position_mm[AXIS_X] == -10);
        for (int line = 5; line <= 6; line++) {
            machine_await(machine, CONTROLLER_HELD);
            assert_contains(machine->status.program.pause_reason, line == 5 ? "Line 5" : "Line 6");
            assert_true(controller_resume(machine->controller, NULL));
        }
        machine_await(machine, CONTROLLER_IDLE);
        assert_int_equal(machine->status.program.outcome, PROGRAM_DONE);
        machine_destroy(machine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_but_homing_runs_under_an_offset_that_another_program_left),
        cmocka_unit_test(an_offset_that_changes_behind_our_back_is_a_fault_at_rest_and_at_work),
        cmocka_unit_test(a_pneumatic_tip_goes_the_way_that_is_shown_on_every_firmware_and_polarity),
        cmocka_unit_test(a_pneumatic_lift_without_its_pin_is_refused),
        cmocka_unit_test(only_a_setting_known_to_be_harmless_keeps_the_position),
        cmocka_unit_test(an_emergency_stop_is_named_leaves_the_console_open_and_needs_homing_after),
        cmocka_unit_test(homing_that_ends_just_outside_the_limits_steps_inside_them),
        cmocka_unit_test(what_cam_programs_write_runs_alike_on_every_firmware),
        cmocka_unit_test(
            a_tool_change_waits_with_the_outputs_off_and_starts_the_spindle_before_moving),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What a person does by hand: jogs, tool actions and the console. */
#include "support/machine.h"
#include "support/unit.h"

static Machine *lifted(void)
{
    Machine *machine = machine_ready("");
    machine_run(machine, "G0 Z5\nX100 Y100\n");
    return machine;
}

static void use_tool(Machine *machine, ToolAction action)
{
    assert_succeeds(controller_tool(machine->controller, action, &machine->error), machine->error);
    machine_await(machine, CONTROLLER_IDLE);
}

TEST(one_press_is_one_step_and_fine_steps_add_up)
{
    Machine *machine = lifted();
    for (int i = 0; i < 10; i++) {
        assert_true(controller_jog_step(machine->controller, AXIS_X, 0.01, 10, NULL));
        machine_wait(machine, i < 5 ? 0.1 : 1);
    }
    assert_near(machine->truth->position_mm[AXIS_X], 100.1, 1e-6);
    assert_int_equal(machine->status.state, CONTROLLER_IDLE);
    assert_false(controller_jog_step(machine->controller, AXIS_X, 10.5, 10, NULL));
    assert_false(controller_jog_step(machine->controller, AXIS_X, NAN, 10, NULL));
    machine_destroy(machine);
}

TEST(a_burst_of_presses_does_not_pile_up)
{
    Machine *machine = lifted();
    for (int i = 0; i < 50; i++) {
        assert_true(controller_jog_step(machine->controller, AXIS_Y, -10, 25, NULL));
        machine_wait(machine, 0.002);
    }
    machine_await(machine, CONTROLLER_IDLE);
    assert_near(machine->truth->position_mm[AXIS_Y], 90, 1e-6);
    machine_destroy(machine);
}

TEST(jogs_end_at_the_travel_limits)
{
    Machine *machine = lifted();
    for (int i = 0; i < 200; i++) {
        controller_jog_held(machine->controller, AXIS_X, -1000, NULL);
        machine_wait(machine, 0.03);
        assert_true(machine->truth->speed_mm_s < 50.001);
    }
    machine_await(machine, CONTROLLER_IDLE);
    assert_near(machine->truth->position_mm[AXIS_X], -20, 1e-6);
    assert_false(controller_jog_step(machine->controller, AXIS_X, -1, 10, &machine->error));
    assert_contains(machine->error.cause, "limit");
    machine_destroy(machine);
}

TEST(a_held_key_moves_smoothly_and_never_restarts_once_let_go)
{
    for (int trial = 0; trial < 60; trial++) {
        Machine *machine = lifted();
        for (int i = 0; i < 30; i++) {
            assert_true(controller_jog_held(machine->controller, AXIS_X, 30, NULL));
            machine_wait(machine, 0.033);
            if (i > 3)
                assert_near(machine->truth->speed_mm_s, 30, 1e-6);
        }
        assert_true(controller_jog_held(machine->controller, AXIS_X, 30, NULL));
        machine_wait(machine, 0.001 * trial);
        if (trial % 2)
            controller_jog_cancel(machine->controller);
        machine_wait(machine, trial % 2 ? 0.02 : 0.17 - 0.001 * trial);
        assert_non_null(strchr(machine->wire.data, '\x85'));
        machine_wait(machine, 0.11);
        double stopped_mm = machine->truth->travelled_mm;
        machine_wait(machine, 2);
        assert_true(machine->truth->travelled_mm == stopped_mm);
        assert_int_equal(machine->status.state, CONTROLLER_IDLE);
        machine_destroy(machine);
    }
}

TEST(a_cancel_that_leaves_the_board_deaf_is_cleared_without_a_fault)
{
    Machine *machine = lifted();
    grbl_sim_inject(machine->sim, GRBL_FAULT_LATE_CANCEL);
    assert_true(controller_jog_held(machine->controller, AXIS_X, 30, NULL));
    machine_await(machine, CONTROLLER_IDLE);
    assert_true(controller_jog_step(machine->controller, AXIS_Y, 1, 10, NULL));
    machine_await(machine, CONTROLLER_IDLE);
    assert_near(machine->truth->position_mm[AXIS_Y], 101, 1e-6);
    assert_true(machine->status.homed && machine->status.fault_count == 0);
    machine_destroy(machine);
}

TEST(a_pulled_cable_leaves_little_of_a_jog_to_run)
{
    Machine *machine = lifted();
    for (int i = 0; i < 60; i++) {
        controller_jog_held(machine->controller, AXIS_X, 50, NULL);
        machine_wait(machine, 0.033);
    }
    double pulled_mm = machine->truth->travelled_mm;
    grbl_sim_inject(machine->sim, GRBL_FAULT_HANG_UP);
    machine_wait(machine, 3);
    assert_near(machine->truth->travelled_mm, pulled_mm, 16);
    machine_destroy(machine);
}

TEST(the_tip_is_lifted_out_of_its_tank_before_a_jog)
{
    Machine *machine = machine_ready("");
    assert_true(controller_jog_step(machine->controller, AXIS_X, 10, 25, NULL));
    while (machine->truth->position_mm[AXIS_Z] < 5 - 1e-6) {
        assert_near(machine->truth->position_mm[AXIS_X], -10, 1e-6);
        machine_wait(machine, 0.001);
    }
    machine_await(machine, CONTROLLER_IDLE);
    assert_near(machine->truth->position_mm[AXIS_X], 0, 1e-6);
    machine_destroy(machine);
}

TEST(nothing_is_done_by_hand_during_a_job_and_little_before_homing)
{
    Machine *machine = machine_prepare("[simulator]\nhomed = no");
    machine_plug_in(machine);
    machine_await(machine, CONTROLLER_ALARM);
    assert_false(controller_jog_step(machine->controller, AXIS_X, 1, 10, NULL));
    machine_type(machine, "$X");
    assert_false(controller_jog_step(machine->controller, AXIS_X, 10, 10, NULL));
    assert_false(controller_jog_held(machine->controller, AXIS_X, 10, NULL));
    assert_false(controller_tool(machine->controller, TOOL_TIP_DOWN, NULL));
    assert_true(controller_jog_step(machine->controller, AXIS_X, -1, 10, NULL));
    machine_home(machine);
    machine_start(machine, machine_job);
    assert_false(controller_jog_step(machine->controller, AXIS_X, 1, 10, NULL));
    assert_false(controller_tool(machine->controller, TOOL_INK_ON, NULL));
    assert_false(controller_home(machine->controller, NULL));
    assert_false(controller_console(machine->controller, "$$", NULL));
    machine_destroy(machine);
}

TEST(a_purge_ends_by_itself_even_without_a_link_and_can_be_cut_short)
{
    Machine *machine = machine_ready("[machine]\npurge_s = 3");
    assert_true(controller_tool(machine->controller, TOOL_INK_ON, NULL));
    machine_wait(machine, 1);
    assert_true(machine->status.ink_on && controller_tool(machine->controller, TOOL_INK_OFF, NULL));
    machine_await(machine, CONTROLLER_IDLE);
    assert_near(longest_blot_s(machine->truth), 1, 0.15);
    assert_true(controller_tool(machine->controller, TOOL_INK_ON, NULL));
    machine_wait(machine, 0.1);
    grbl_sim_inject(machine->sim, GRBL_FAULT_HANG_UP);
    machine_wait(machine, 10);
    assert_near(longest_blot_s(machine->truth), 3, 0.05);
    machine_destroy(machine);
}

TEST(a_tip_left_out_of_its_tank_raises_a_warning)
{
    Machine *machine = machine_ready("[machine]\ntip_dry_s = 20");
    machine_wait(machine, 30);
    assert_true(machine->status.in_tank && !machine->status.tip_drying);
    use_tool(machine, TOOL_TIP_UP);
    machine_wait(machine, 19);
    assert_false(machine->status.tip_drying);
    machine_wait(machine, 2);
    assert_true(machine->status.tip_drying);
    use_tool(machine, TOOL_TIP_DOWN);
    assert_false(machine->status.tip_drying);
    machine_destroy(machine);
}

TEST(a_pneumatic_tip_rises_before_homing_and_stays_put_in_a_stop)
{
    Machine *machine = machine_prepare(machine_pneumatic);
    machine_plug_in(machine);
    machine_await_rest(machine);
    assert_true(controller_home(machine->controller, NULL));
    machine_wait(machine, 0.39);
    assert_true(machine->truth->reversed && machine->truth->travelled_mm == 0);
    machine_await(machine, CONTROLLER_IDLE);
    controller_stop(machine->controller);
    machine_await(machine, CONTROLLER_IDLE);
    use_tool(machine, TOOL_SPIN_ON);
    assert_true(machine->truth->reversed && machine->status.tip == TIP_UP);
    assert_true(machine->truth->spinning && machine->status.spin_on);
    machine_run(machine, "G0 X-10 Y-10\nM3\nG4 P0.4\nM2\n");
    assert_true(!machine->truth->reversed && machine->status.in_tank);
    machine_destroy(machine);
}

TEST(the_console_stores_settings_one_at_a_time_and_explains_errors)
{
    Machine *machine = machine_ready("");
    machine_type(machine, "$13=1");
    machine_type(machine, "$110=900");
    machine_type(machine, "g10 l20 p1 x0");
    assert_int_equal(machine->truth->lost_bytes, 0);
    assert_near(machine->status.position_mm[AXIS_X], 0, 0.005);
    assert_true(machine_has_said(machine, "$110=900 and"));
    machine_type(machine, "$$");
    assert_true(machine_has_said(machine, "$13=1"));
    machine_type(machine, "$99=1");
    assert_true(machine_has_said(machine, "error:3: the controller does not know"));
    machine_type(machine, "$100=80");
    assert_false(machine->status.homed);
    machine_destroy(machine);
}

TEST(the_console_refuses_what_could_surprise)
{
    Machine *machine = lifted();
    const char *lines[] = {"G0 X500",         "M8",     "G91",      "X10", "G92 X0",
                           "$J=G91X9F9",      "$N0=M8", "$1=2!",    "~",   "$1=\xC3\xA0",
                           "G10 L2 P1 X0 M8", "$SLP",   "$1=2\nM8", "M0"};
    size_t before = machine->wire.size;
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        require(!controller_console(machine->controller, lines[i], NULL), "sent %s", lines[i]);
    assert_int_equal(machine->wire.size, before);
    machine_type(machine, "G91 G0 X5");
    machine_type(machine, "G0 Y5");
    assert_near(machine->truth->position_mm[AXIS_X], 105, 1e-6);
    assert_near(machine->truth->position_mm[AXIS_Y], 5, 1e-6);
    machine_destroy(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_press_is_one_step_and_fine_steps_add_up),
        cmocka_unit_test(a_burst_of_presses_does_not_pile_up),
        cmocka_unit_test(jogs_end_at_the_travel_limits),
        cmocka_unit_test(a_held_key_moves_smoothly_and_never_restarts_once_let_go),
        cmocka_unit_test(a_cancel_that_leaves_the_board_deaf_is_cleared_without_a_fault),
        cmocka_unit_test(a_pulled_cable_leaves_little_of_a_jog_to_run),
        cmocka_unit_test(the_tip_is_lifted_out_of_its_tank_before_a_jog),
        cmocka_unit_test(nothing_is_done_by_hand_during_a_job_and_little_before_homing),
        cmocka_unit_test(a_purge_ends_by_itself_even_without_a_link_and_can_be_cut_short),
        cmocka_unit_test(a_tip_left_out_of_its_tank_raises_a_warning),
        cmocka_unit_test(a_pneumatic_tip_rises_before_homing_and_stays_put_in_a_stop),
        cmocka_unit_test(the_console_stores_settings_one_at_a_time_and_explains_errors),
        cmocka_unit_test(the_console_refuses_what_could_surprise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* FluidNC's own timing and greetings: it serves bytes out of order, and late when it is busy. */
#include "support/machine.h"
#include "support/unit.h"

enum { FLUIDNC = GRBL_SIM_FLUIDNC };

TEST(fluidnc_resumes_every_time_and_can_be_held_again_at_once)
{
    Machine *machine = machine_ready(machine_firmwares[FLUIDNC]);
    machine_start(machine, machine_job);
    machine_wait(machine, 1.5);
    for (int hold = 0; hold < 14; hold++) {
        controller_hold(machine->controller);
        machine_await(machine, CONTROLLER_HELD);
        machine_wait(machine, 1);
        assert_true(machine->status.state == CONTROLLER_HELD && !machine->truth->outputs.flood);
        size_t before = machine->wire.size;
        assert_true(controller_resume(machine->controller, NULL));
        while (!strchr(machine->wire.data + before, '~'))
            machine_wait(machine, 0.001);
        machine_wait(machine, hold % 2 ? 0.3 : 0.003 * hold);
        assert_int_equal(machine->status.state, CONTROLLER_RUNNING);
    }
    machine_await_rest(machine);
    assert_succeeds(machine->status.program.outcome == PROGRAM_DONE, machine->status.fault);
    machine_destroy(machine);
}

TEST(fluidnc_is_held_and_resumed_while_the_valve_s_closing_waits)
{
    const char *programs[] = {"M8\nG1 X40 F600\nM9\nG0 Y90\n", "M8\nG1 X40 F600\n"};
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        Machine *machine = machine_ready(machine_firmwares[FLUIDNC]);
        machine_start(machine, programs[i]);
        machine_wait(machine, 2);
        controller_hold(machine->controller);
        machine_await(machine, CONTROLLER_HELD);
        assert_false(machine->truth->outputs.flood);
        assert_true(controller_resume(machine->controller, NULL));
        machine_await_rest(machine);
        assert_succeeds(machine->status.program.outcome == PROGRAM_DONE, machine->status.fault);
        assert_near(machine->truth->inked_mm, 50, 0.01);
        machine_destroy(machine);
    }
}

/* The one report that shows the reopened valve answers a poll from before the resume. */
TEST(a_late_report_around_a_resume_is_no_valve_fault)
{
    for (int trial = 0; trial < 3 * 6; trial++) {
        Machine *machine = machine_ready(machine_firmwares[trial % 3]);
        machine_start(machine, "M8\nG1 X20 F600\nM9\n");
        machine_wait(machine, 1);
        controller_hold(machine->controller);
        machine_await(machine, CONTROLLER_HELD);
        grbl_sim_inject(machine->sim, GRBL_FAULT_LATE_REPORT);
        for (unsigned polls = machine->truth->polls; machine->truth->polls == polls;)
            machine_wait(machine, 0.001);
        int lead_ms = 20 * (trial / 3);
        machine_wait(machine, lead_ms / 1000.0);
        assert_true(controller_resume(machine->controller, NULL));
        machine_await_rest(machine);
        assert_succeeds(machine->status.program.outcome == PROGRAM_DONE, machine->status.fault);
        assert_near(machine->truth->inked_mm, 30, 0.01);
        machine_destroy(machine);
    }
}

TEST(fluidnc_is_known_under_any_greeting_and_so_is_its_restart)
{
    const char *greetings[] = {"Shop table 2",
                               "",
                               "ok",
                               "[Welcome]",
                               "Gr\xC3\xBC\xC3\x9F Gott",
                               "Grbl 1.1h ['$' for help]"};
    for (size_t i = 0; i < COUNT_OF(greetings); i++) {
        Machine *machine = machine_prepare(machine_firmwares[FLUIDNC]);
        machine->options.greeting = greetings[i];
        machine_plug_in(machine);
        machine_home(machine);
        assert_string_equal(machine->status.firmware, "FluidNC v3.7.8");
        machine_start(machine, machine_job);
        machine_wait(machine, 2);
        controller_stop(machine->controller);
        machine_wait(machine, 1);
        assert_true(machine->status.state == CONTROLLER_IDLE && machine->status.homed);
        assert_int_equal(machine->status.fault_count, 0);
        grbl_sim_inject(machine->sim, GRBL_FAULT_RESET_BUTTON);
        machine_wait(machine, 2);
        assert_false(machine->status.homed);
        assert_contains(machine->status.fault.cause, "restarted");
        machine_destroy(machine);
    }
}

TEST(a_greeting_for_each_of_our_resets_is_not_called_a_restart)
{
    Machine *machine = machine_ready(machine_firmwares[FLUIDNC]);
    grbl_sim_inject(machine->sim, GRBL_FAULT_LATE_RESET);
    controller_stop(machine->controller);
    machine_wait(machine, 4);
    assert_true(machine->status.state == CONTROLLER_IDLE && !machine->status.homed);
    assert_int_equal(machine->status.fault_count, 0);
    grbl_sim_inject(machine->sim, GRBL_FAULT_RESET_BUTTON);
    machine_wait(machine, 2);
    assert_contains(machine->status.fault.cause, "restarted");
    machine_destroy(machine);
}

TEST(fluidnc_reporting_in_inches_is_understood)
{
    Machine *machine = machine_prepare(machine_firmwares[FLUIDNC]);
    machine_plug_in(machine);
    grbl_sim_set(machine->sim, 13, 1);
    machine_home(machine);
    assert_near(machine->status.position_mm[AXIS_X], -10, 0.005);
    machine_destroy(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fluidnc_resumes_every_time_and_can_be_held_again_at_once),
        cmocka_unit_test(fluidnc_is_held_and_resumed_while_the_valve_s_closing_waits),
        cmocka_unit_test(a_late_report_around_a_resume_is_no_valve_fault),
        cmocka_unit_test(fluidnc_is_known_under_any_greeting_and_so_is_its_restart),
        cmocka_unit_test(a_greeting_for_each_of_our_resets_is_not_called_a_restart),
        cmocka_unit_test(fluidnc_reporting_in_inches_is_understood),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

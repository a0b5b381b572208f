/* Guards that only a race, line noise or a careless setting would meet. */
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/machine.h"
#include "support/unit.h"

static struct {
    char *page;
    size_t size;
    Machine *machine;
    void (*act)(Controller *controller);
} trap;

static void spring_trap(int number)
{
    (void)number;
    mprotect(trap.page, trap.size, PROT_READ);
    trap.act(trap.machine->controller);
}

/* The text lies in a page that cannot be read, so `act` comes just as the check begins. */
static bool run_overtaken_by(Machine *machine, void (*act)(Controller *controller))
{
    struct sigaction before;
    trap.size = (size_t)sysconf(_SC_PAGESIZE);
    trap.page = mmap(NULL, trap.size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    trap.machine = machine;
    trap.act = act;
    string_copy(trap.page, trap.size, machine_job);
    mprotect(trap.page, trap.size, PROT_NONE);
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = spring_trap}, &before);
    bool started = controller_run(machine->controller, trap.page, strlen(machine_job),
                                  PROGRAM_FOR_ANY_TOOL, &machine->error);
    sigaction(SIGSEGV, &before, NULL);
    munmap(trap.page, trap.size);
    return started;
}

static void stop_and_come_to_rest(Controller *controller)
{
    controller_stop(controller);
    machine_await_rest(trap.machine);
}

static void change_settings(Controller *controller)
{
    assert_true(controller_configure(controller, &trap.machine->settings, NULL));
}

TEST(a_stop_or_a_hold_that_comes_while_a_program_is_checked_cancels_its_start)
{
    void (*const acts[])(Controller *) = {controller_stop, stop_and_come_to_rest, controller_hold,
                                          change_settings};
    for (size_t i = 0; i < COUNT_OF(acts); i++) {
        Machine *machine = machine_ready("");
        double travelled_mm = machine->truth->travelled_mm;
        assert_false(run_overtaken_by(machine, acts[i]));
        assert_contains(machine->error.cause, "being checked");
        machine_wait(machine, 3);
        assert_true(machine->truth->travelled_mm == travelled_mm);
        machine_destroy(machine);
    }
}

/* The last move is cut short on its way, so the machine stops on the path but not at its end. */
TEST(a_job_that_ends_in_the_wrong_place_is_not_done)
{
    Machine *machine = machine_ready("");
    grbl_sim_inject(machine->sim, GRBL_FAULT_WRONG_DIGIT);
    machine_start(machine, "G0 X50\n");
    machine_await_rest(machine);
    assert_near(machine->truth->position_mm[AXIS_X], 40, 1e-6);
    assert_int_equal(machine->status.program.outcome, PROGRAM_FAILED);
    assert_contains(machine->status.fault.cause, "did not end where the program ends");
    machine_destroy(machine);
}

TEST(a_console_move_does_not_drag_the_tip_out_of_its_tank)
{
    const char *lines[] = {"G0 X50", "G0 X50 Z5", "G91 G0 Y3", "G2 X-10 Y-10 I5 F600", "G28"};
    for (int pneumatic = 0; pneumatic < 2; pneumatic++) {
        Machine *machine = machine_ready(pneumatic ? machine_pneumatic : "");
        if (pneumatic)
            machine_type(machine, "M3");
        for (size_t i = 0; i < COUNT_OF(lines); i++) {
            assert_false(controller_console(machine->controller, lines[i], &machine->error));
            assert_contains(machine->error.cause, "in its tank");
        }
        machine_type(machine, pneumatic ? "M4" : "G0 Z5");
        machine_type(machine, lines[0]);
        assert_near(machine->truth->position_mm[AXIS_X], 50, 1e-6);
        machine_destroy(machine);
    }
}

TEST(ink_that_a_hold_could_not_shut_blocks_all_motion)
{
    Machine *machine = machine_prepare("[gcode]\nink_on = M64 P0\nink_off = M65 P0\n");
    machine_plug_in(machine);
    machine_await_rest(machine);
    assert_false(controller_home(machine->controller, &machine->error));
    assert_contains(machine->error.cause, "could not shut the ink");
    machine_destroy(machine);
}

TEST(a_laser_is_never_left_armed_by_hand)
{
    Machine *machine = machine_ready("[machine]\nlaser = yes");
    assert_false(controller_console(machine->controller, "M3 S500", &machine->error));
    assert_contains(machine->error.cause, "leave the laser armed");
    machine_destroy(machine);
    machine = machine_ready(""); /* out of laser mode, M4 would burn at once */
    assert_false(controller_tool(machine->controller, TOOL_BEAM_ON, &machine->error));
    assert_contains(machine->error.cause, "never armed");
    machine_destroy(machine);
}

/* Noise on the line can be the valve's real-time byte. */
TEST(a_valve_that_opens_unasked_is_shut_at_rest_in_a_hold_and_in_travel)
{
    const char *causes[] = {NULL, "came on during the hold", "not as the program set it"};
    for (int when = 0; when < 3; when++) {
        Machine *machine = machine_ready("");
        if (when > 0)
            machine_start(machine, "G1 X400 F600\nY9\n");
        machine_wait(machine, 1);
        if (when == 1)
            controller_hold(machine->controller);
        machine_wait(machine, 1);
        grbl_sim_write(machine->sim, "\xA0", 1);
        machine_wait(machine, 0.02);
        assert_true(machine->truth->outputs.flood);
        machine_wait(machine, 1);
        assert_false(machine->truth->outputs.flood);
        if (causes[when])
            assert_contains(machine->status.fault.cause, causes[when]);
        machine_destroy(machine);
    }
}

TEST(a_lost_answer_does_not_leave_a_job_waiting_for_ever)
{
    Machine *machine = machine_ready("");
    grbl_sim_inject(machine->sim, GRBL_FAULT_LOST_OK);
    machine_start(machine, "G0 Z5\n");
    machine_await_rest(machine);
    assert_contains(machine->status.fault.cause, "has not answered a line");
    machine_destroy(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stop_or_a_hold_that_comes_while_a_program_is_checked_cancels_its_start),
        cmocka_unit_test(a_job_that_ends_in_the_wrong_place_is_not_done),
        cmocka_unit_test(a_console_move_does_not_drag_the_tip_out_of_its_tank),
        cmocka_unit_test(ink_that_a_hold_could_not_shut_blocks_all_motion),
        cmocka_unit_test(a_laser_is_never_left_armed_by_hand),
        cmocka_unit_test(a_valve_that_opens_unasked_is_shut_at_rest_in_a_hold_and_in_travel),
        cmocka_unit_test(a_lost_answer_does_not_leave_a_job_waiting_for_ever),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

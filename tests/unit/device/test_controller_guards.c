/* Guards that only a race, a stuck driver or a lying board would meet. */
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "device/grbl/link_simulator.h"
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

/* The simulator behind a port whose driver can be kept waiting, and which the guard can share. */
typedef struct {
    Link link;
    LinkOperations operations;
    Link *inner;
    int descriptor;
    bool sticks;
    sem_t entered, released;
} Port;

static void wait_if_stuck(Port *port)
{
    if (!port->sticks)
        return;
    sem_post(&port->entered);
    sem_wait(&port->released);
}

static bool port_open(Link *link, Error *error)
{
    wait_if_stuck((Port *)link);
    return link_open(((Port *)link)->inner, error);
}

static void port_close(Link *link)
{
    wait_if_stuck((Port *)link);
}

static long port_read(Link *link, void *bytes, size_t capacity)
{
    return link_read(((Port *)link)->inner, bytes, capacity);
}

static long port_write(Link *link, const void *bytes, size_t count)
{
    return link_write(((Port *)link)->inner, bytes, count);
}

static void port_advance(Link *link, double now_s)
{
    link_advance(((Port *)link)->inner, now_s);
}

static int port_descriptor(const Link *link)
{
    return ((const Port *)link)->descriptor;
}

static void port_destroy(Link *link)
{
    link_destroy(((Port *)link)->inner);
}

static Machine *machine_on(Port *port, int descriptor)
{
    Machine *machine = machine_prepare("");
    machine->sim = grbl_sim_create(&machine->options);
    machine->truth = grbl_sim_truth(machine->sim);
    *port = (Port){.link = {&port->operations},
                   .operations = {port_open, port_close, port_read, port_write, port_destroy,
                                  .descriptor = port_descriptor, .advance = port_advance},
                   .inner = simulator_link_create(machine->sim),
                   .descriptor = descriptor};
    sem_init(&port->entered, 0, 0);
    sem_init(&port->released, 0, 0);
    machine->controller = controller_create_on(&machine->settings, &port->link);
    return machine;
}

static void *wait_two_seconds(void *machine)
{
    machine_wait(machine, 2);
    return NULL;
}

TEST(a_stop_does_not_wait_for_a_driver_that_hangs_in_close_or_open)
{
    Port port;
    Machine *machine = machine_on(&port, -1);
    machine_await_rest(machine);
    grbl_sim_inject(machine->sim, GRBL_FAULT_HANG_UP);
    port.sticks = true;
    pthread_t stepper;
    pthread_create(&stepper, NULL, wait_two_seconds, machine);
    alarm(60); /* a stop that waits would wait for ever */
    for (int call = 0; call < 2; call++) {
        sem_wait(&port.entered);
        controller_stop(machine->controller);
        controller_hold(machine->controller);
        controller_jog_cancel(machine->controller);
        port.sticks = call == 0;
        sem_post(&port.released);
    }
    alarm(0);
    pthread_join(stepper, NULL);
    assert_int_equal(machine->status.state, CONTROLLER_OFFLINE);
    machine_destroy(machine);
}

TEST(nothing_moves_until_the_crash_guard_has_started)
{
    Port port;
    Machine *machine = machine_on(&port, open("/dev/null", O_RDWR));
    struct rlimit usual;
    controller_guard_process();
    getrlimit(RLIMIT_NOFILE, &usual);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){1, usual.rlim_max});
    machine_await_rest(machine);
    bool homes = controller_home(machine->controller, &machine->error);
    setrlimit(RLIMIT_NOFILE, &usual);
    assert_true(machine->status.guard_failed && !homes);
    assert_contains(machine->error.cause, "machine-guard");
    alarm(60);
    while (machine->status.guard_failed) {
        usleep(1000);
        machine_wait(machine, 0.001);
    }
    alarm(0);
    machine_home(machine);
    machine_destroy(machine);
    close(port.descriptor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stop_or_a_hold_that_comes_while_a_program_is_checked_cancels_its_start),
        cmocka_unit_test(a_job_that_ends_in_the_wrong_place_is_not_done),
        cmocka_unit_test(a_console_move_does_not_drag_the_tip_out_of_its_tank),
        cmocka_unit_test(a_stop_does_not_wait_for_a_driver_that_hangs_in_close_or_open),
        cmocka_unit_test(nothing_moves_until_the_crash_guard_has_started),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

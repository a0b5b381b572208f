/* A port whose driver hangs, and a crash guard that cannot start. */
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/resource.h>
#include <unistd.h>

#include "device/grbl/link_simulator.h"
#include "support/machine.h"
#include "support/unit.h"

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
        cmocka_unit_test(a_stop_does_not_wait_for_a_driver_that_hangs_in_close_or_open),
        cmocka_unit_test(nothing_moves_until_the_crash_guard_has_started),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

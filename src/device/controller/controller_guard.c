/* Shuts the machine off when panto dies. Fatal signals are caught; against those that cannot be,
 * such as the kernel's out-of-memory kill, a small child process shares the port and acts when its
 * pipe to the parent closes. Only async-signal-safe calls are used on both paths. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "device/controller/controller_core.h"

static atomic_int port = -1, braking_ms;
static atomic_bool shut_off, guarding;
static pid_t guardian;
static int lifeline = -1;
static struct sigaction earlier[NSIG];

static void send_byte(int descriptor, char byte)
{
    struct pollfd watched = {descriptor, POLLOUT, 0};
    if (write(descriptor, &byte, 1) != 1 && poll(&watched, 1, 100) > 0)
        (void)!write(descriptor, &byte, 1);
}

static void brake_and_reset(int descriptor)
{
    send_byte(descriptor, BYTE_HOLD);
    poll(NULL, 0, braking_ms);
    send_byte(descriptor, BYTE_RESET);
    poll(NULL, 0, 20);
}

void controller_shut_off(void)
{
    int saved = errno, descriptor = port;
    if (!atomic_exchange(&shut_off, true) && descriptor >= 0)
        brake_and_reset(descriptor);
    errno = saved;
}

bool guard_has_shut_off(void)
{
    return shut_off;
}

static void on_fatal_signal(int number)
{
    controller_shut_off();
    sigaction(number, &earlier[number], NULL);
    raise(number);
}

void controller_guard_process(void)
{
    static char spare_stack[65536]; /* the usual one may be what overflowed */
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGQUIT, SIGSYS, SIGXCPU};
    if (atomic_exchange(&guarding, true))
        return;
    stack_t stack = {.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, present;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE))
        sigaltstack(&stack, NULL);
    struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = SA_ONSTACK};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        sigaction(fatal[i], &action, &earlier[fatal[i]]);
    atexit(controller_shut_off);
}

static _Noreturn void stand_guard(int descriptor, int pipe_end)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "machine-guard");
    int kept = fcntl(descriptor, F_DUPFD, 3);
    dup2(fcntl(pipe_end, F_DUPFD, 3), 0);
    dup2(kept, 1);
    close_range(2, ~0U, 0);
    char byte;
    while (read(0, &byte, 1) < 0 && errno == EINTR)
        continue;
    brake_and_reset(1);
    ioctl(1, TIOCNXCL);
    _exit(0);
}

void guard_watch(int descriptor, double braking_s)
{
    int ends[2];
    if (descriptor < 0)
        return;
    braking_ms = (int)(1000 * fmin(1, braking_s + 0.05)); /* outputs matter more than position */
    port = descriptor;
    if (!guarding || guardian > 0 || pipe2(ends, O_CLOEXEC) != 0)
        return;
    guardian = fork();
    if (guardian == 0)
        stand_guard(descriptor, ends[0]);
    close(ends[0]);
    lifeline = ends[1];
}

void guard_release(int descriptor)
{
    if (descriptor < 0 || descriptor != port)
        return;
    port = -1;
    if (guardian > 0) {
        kill(guardian, SIGKILL);
        while (waitpid(guardian, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    if (lifeline >= 0)
        close(lifeline);
    guardian = 0;
    lifeline = -1;
}

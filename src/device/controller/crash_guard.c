/* Fatal signals are caught. Against those that cannot be, such as the kernel's out-of-memory kill,
 * a small child process shares the port and acts when its lifeline to the parent closes. Only
 * async-signal-safe calls are used on both paths. A keeper thread replaces a child that dies. */
#include "device/controller/crash_guard.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "device/controller/controller.h"
#include "device/grbl/grbl_reply.h"

enum { KEEPER_PAUSE_MS = 50 };

static atomic_int port = -1, braking_ms, failure;
static atomic_uint deaths;
static atomic_bool shut_off, guarding;
static pthread_t keeper;
static bool has_keeper;
/* The keeper's own while it runs. */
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

/* Whatever arrives on the lifeline is a new braking time. */
static _Noreturn void stand_guard(int descriptor, int own_end)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "machine-guard");
    int kept = fcntl(descriptor, F_DUPFD, 3);
    dup2(fcntl(own_end, F_DUPFD, 3), 0);
    dup2(kept, 1);
    close_range(2, ~0U, 0);
    for (int told_ms; read(0, &told_ms, sizeof told_ms) == sizeof told_ms;)
        braking_ms = told_ms;
    brake_and_reset(1);
    ioctl(1, TIOCNXCL);
    _exit(0);
}

static void start_guardian(int descriptor)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        failure = errno;
        return;
    }
    guardian = fork();
    if (guardian == 0)
        stand_guard(descriptor, ends[0]);
    failure = guardian < 0 ? errno : 0;
    close(ends[0]);
    if (guardian < 0)
        close(ends[1]);
    else
        lifeline = ends[1];
}

/* Killed first, or it would take the closed lifeline for panto's death. */
static void end_guardian(void)
{
    if (lifeline < 0)
        return;
    kill(guardian, SIGKILL);
    while (waitpid(guardian, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(lifeline);
    lifeline = -1;
}

static void *keep(void *unused)
{
    (void)unused;
    for (int descriptor, told_ms = 0; (descriptor = port) >= 0;) {
        if (poll(&(struct pollfd){lifeline, POLLIN, 0}, 1, KEEPER_PAUSE_MS) > 0) {
            deaths++;
            end_guardian();
        }
        if (lifeline < 0) {
            start_guardian(descriptor);
            poll(NULL, 0, KEEPER_PAUSE_MS); /* one that dies at once must not keep a core busy */
        }
        int wanted_ms = braking_ms;
        if (lifeline >= 0 && told_ms != wanted_ms &&
            send(lifeline, &wanted_ms, sizeof wanted_ms, MSG_NOSIGNAL | MSG_DONTWAIT) > 0)
            told_ms = wanted_ms;
    }
    return NULL;
}

void guard_set_braking(int descriptor, double braking_s)
{
    const double margin_s = 0.05, longest_s = 1; /* outputs matter more than position */
    if (descriptor >= 0 && descriptor == port)
        braking_ms = (int)(1000 * fmin(longest_s, braking_s + margin_s));
}

void guard_watch(int descriptor, double braking_s)
{
    if (descriptor < 0)
        return;
    guard_release(port);
    port = descriptor;
    guard_set_braking(descriptor, braking_s);
    if (!guarding)
        return;
    start_guardian(descriptor);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int refusal = pthread_create(&keeper, NULL, keep, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    has_keeper = refusal == 0;
    if (!has_keeper)
        failure = refusal;
}

void guard_release(int descriptor)
{
    if (descriptor < 0 || descriptor != port)
        return;
    port = -1;
    if (has_keeper)
        pthread_join(keeper, NULL);
    has_keeper = false;
    end_guardian();
}

GuardHealth guard_health(int descriptor)
{
    return descriptor >= 0 && descriptor == port ? (GuardHealth){failure, deaths}
                                                 : (GuardHealth){0};
}

/* Who becomes the station, and how that process outlives its terminal. */
#include "cli/machine/owner.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/malloc_tuning.h"
#include "device/controller/controller.h"
#include "station/procedures/guide_steps.h"
#include "station/protocol/halt_signal.h"
#include "tui/tui.h"

enum { ATTEMPTS = 100, CONNECTING_S = 3 };

static const double RETRY_S = 0.1;

static _Atomic(Station *) owned;
static atomic_bool told_to_end;

static void on_request_to_end(int signal_number)
{
    (void)signal_number;
    atomic_store(&told_to_end, true);
    halt_signal_raise();
    Station *station = atomic_load(&owned);
    if (station)
        station_end(station);
}

static void on_fatal_signal(int signal_number)
{
    tui_restore_terminal();
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void handle(const int *signals, size_t count, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < count; i++)
        sigaction(signals[i], &action, NULL);
}

static const int ending_signals[] = {SIGTERM, SIGINT};

static void arm_screen(void)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGQUIT};
    handle(fatal, COUNT_OF(fatal), on_fatal_signal);
    handle(ending_signals, COUNT_OF(ending_signals), on_fatal_signal);
}

Station *owner_open(const StationOptions *options, bool *taken, Error *error)
{
    /* A suspended station could not stop its machine. */
    static const int ignored[] = {SIGHUP, SIGPIPE, SIGTSTP, SIGTTIN, SIGTTOU};
    handle(ignored, COUNT_OF(ignored), SIG_IGN);
    handle(ending_signals, COUNT_OF(ending_signals), on_request_to_end);
    controller_guard_process();
    umask(0007); /* any of the station's group may be the next to start it; nobody else may look */
    malloc_tune_for_long_run();
    Station *station = station_open(options, taken, error);
    atomic_store(&owned, station);
    if (station && atomic_load(&told_to_end))
        station_end(station);
    if (!station)
        handle(ending_signals, COUNT_OF(ending_signals), on_fatal_signal);
    return station;
}

void owner_close(Station *station)
{
    atomic_store(&owned, NULL);
    station_close(station);
}

static void say_why_it_stays(const Snapshot *snapshot)
{
    const WorkView *work = &snapshot->work;
    bool working =
        (work->next == NEXT_WAIT && !work->search.running) || work->next == NEXT_CONTINUE;
    if (!working && snapshot->control.screens <= 1)
        return;
    /* A terminal that has stalled must not keep the station from ending. */
    int flags = fcntl(STDERR_FILENO, F_GETFL);
    fcntl(STDERR_FILENO, F_SETFL, flags | O_NONBLOCK);
    fprintf(stderr,
            "The station runs on until %s.\n"
            "Run panto in another terminal to see it. Ctrl-C here stops the machine and ends it.\n",
            working ? "its work is done" : "the other screens have closed");
    fcntl(STDERR_FILENO, F_SETFL, flags);
}

/* The simulator answers in a moment, and a key typed ahead should find it ready. */
static void await_simulator(StationClient *client)
{
    const MachineView *machine = &station_client_snapshot(client)->machine;
    double deadline_s = clock_now_s(NULL) + CONNECTING_S;
    while (machine->state == STATION_OFFLINE && !machine->fault.cause[0] &&
           clock_now_s(NULL) < deadline_s && station_client_wait(client, RETRY_S, NULL))
        continue;
}

/* The dry run is made on the usual screen, so the guide is not opened for it. */
static void open_guide_if_due(StationClient *client)
{
    const char *step = station_client_snapshot(client)->site.guide_step;
    StationCommand command = {.kind = COMMAND_PROCEDURE_OPEN, .name = GUIDE_PROCEDURE};
    if (guide_step_named(step) < GUIDE_DRY_RUN)
        station_client_send(client, &command, NULL);
}

static bool show_own_station(const Seat *seat, const Settings *settings, bool stays_open,
                             Error *error)
{
    StationClient *client = seat->client;
    if (client && (station_client_snapshot(client)->site.demo || site_simulates_machine(settings)))
        await_simulator(client);
    if (client)
        open_guide_if_due(client);
    bool shown = client && tui_run(client, settings, stays_open, error);
    bool lost = client && !isatty(STDIN_FILENO); /* perhaps before the screen could open */
    if (shown)
        say_why_it_stays(station_client_snapshot(client));
    station_client_close(client);
    station_wait(seat->station);
    owner_close(seat->station);
    return shown || lost || atomic_load(&told_to_end);
}

bool owner_show(const Seat *seat, const StationOptions *options, const Settings *settings,
                bool stays_open, Error *error)
{
    if (seat->station)
        return show_own_station(seat, settings, stays_open, error);
    bool shown = (!options->site.demo || station_client_snapshot(seat->client)->site.demo ||
                  FAIL_USAGE(error, "Give the demo a station.state_dir of its own.",
                             "a real station runs in %s", options->site.state_dir)) &&
                 tui_run(seat->client, settings, stays_open, error);
    station_client_close(seat->client);
    return shown;
}

bool owner_prepare_terminal(Error *error)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return FAIL(error, "Use ssh -t, or panto status and panto stop from a script.",
                    "the screen needs a terminal");
    arm_screen();
    return true;
}

/* A station that is just starting or just ending has the lock but does not answer: try again. */
bool owner_take_seat(const StationOptions *options, Seat *seat, Error *error)
{
    const char *state_dir = options->site.state_dir;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        bool absent = false, taken = false;
        StationClient *client = station_client_connect(state_dir, CLIENT_SCREEN, &absent, error);
        if (client && station_client_await(client, error)) {
            *seat = (Seat){.client = client};
            return true;
        }
        bool ending = client && !station_client_snapshot(client)->notice.refused;
        station_client_close(client);
        Station *station = absent ? owner_open(options, &taken, error) : NULL;
        if (station) {
            *seat = (Seat){station, station_client_open(state_dir, CLIENT_SCREEN, error)};
            return true;
        }
        if (!taken && !(ending && attempt == 0))
            return false;
        clock_wait(NULL, RETRY_S);
    }
    return false;
}

bool owner_run_screen(const StationOptions *options, const Settings *settings, Error *error)
{
    Seat seat = {0};
    return owner_prepare_terminal(error) && owner_take_seat(options, &seat, error) &&
           owner_show(&seat, options, settings, false, error);
}

/* `panto demo`: the station on a simulated camera and controller. Without a terminal this command
 * takes the operator's place for one cycle, through the same socket as a screen. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/machine/owner.h"
#include "station/protocol/client.h"
#include "station/store/archive.h"

enum { WATCHED_SPEED = 3, UNWATCHED_SPEED = 100 };

static bool fail_with(const FaultText *trouble, const char *otherwise, Error *error)
{
    return FAIL(error, trouble->remedy, "%s", trouble->cause[0] ? trouble->cause : otherwise);
}

/* Gives the command, if any, and waits until the station next wants something of a person. */
static bool ask(StationClient *client, const StationCommand *command, Error *error)
{
    const Snapshot *snapshot = station_client_snapshot(client);
    int64_t notices = snapshot->notice.serial;
    if (command && !station_client_send(client, command, error))
        return false;
    while (!station_client_caught_up(client) || snapshot->work.next == NEXT_WAIT ||
           snapshot->work.next == NEXT_CONTINUE ||
           (snapshot->work.next == NEXT_CONNECT && !snapshot->machine.fault.cause[0]))
        if (!station_client_wait(client, 1, error))
            return false;
    return snapshot->notice.serial == notices || !snapshot->notice.refused ||
           fail_with(&snapshot->notice.text, "", error);
}

static bool get_ready(StationClient *client, Error *error)
{
    const WorkView *work = &station_client_snapshot(client)->work;
    return ask(client, NULL, error) &&
           (work->next != NEXT_HOME ||
            ask(client, &(StationCommand){.kind = COMMAND_HOME}, error)) &&
           (work->next != NEXT_TANK || ask(client, &(StationCommand){.kind = COMMAND_TANK}, error));
}

static void print_summary(const char *summary)
{
    for (const char *end; (end = strstr(summary, "; ")); summary = end + 2)
        printf("%.*s\n", (int)(end - summary), summary);
    puts(summary);
}

static bool run_cycle(StationClient *client, Error *error)
{
    const Snapshot *snapshot = station_client_snapshot(client);
    const WorkView *work = &snapshot->work;
    puts("Photographing the simulated table...");
    fflush(stdout);
    if (!get_ready(client, error) ||
        !ask(client, &(StationCommand){.kind = COMMAND_PHOTOGRAPH}, error))
        return false;
    if (!work->plan_id)
        return fail_with(&work->refusal, "there is no plan", error);
    print_summary(work->summary);
    printf("Running on %s...\n", snapshot->machine.controller);
    fflush(stdout);
    while (work->plan_id) /* once, unless a further coat asks */
        if (!ask(client, &(StationCommand){.kind = COMMAND_START, .id = work->plan_id}, error))
            return false;
    const RunView *run = snapshot->history.items;
    if (!run || run->outcome != JOB_DONE || work->job_state == JOB_INTERRUPTED)
        return fail_with(&work->refusal, "the job was stopped", error);
    printf("The job is done: %.0f mm of work in %.0f s of machine time.\n", run->work_mm,
           run->seconds);
    return true;
}

static bool run_unwatched(const StationOptions *options, Error *error)
{
    bool taken = false;
    Station *station = owner_open(options, &taken, error);
    StationClient *client =
        station ? station_client_open(options->site.state_dir, CLIENT_SCREEN, error) : NULL;
    bool done = client && run_cycle(client, error);
    station_client_close(client);
    owner_close(station);
    return done;
}

static bool make_scratch(char path[PATH_MAX], Error *error)
{
    const char *folder = getenv("TMPDIR");
    return (path_join(path, folder && *folder == '/' ? folder : "/tmp", "panto-demo-XXXXXX") &&
            mkdtemp(path)) ||
           FAIL(error, "Set station.state_dir.", "cannot make a folder for the demo: %s",
                strerror(errno));
}

/* The demo has a state directory of its own, and starts with an empty queue, unless it is given
 * one. */
static bool run(const Invocation *call, Error *error)
{
    bool watched = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
    StationOptions options = {.site = {.layers = &call->layers,
                                       .demo = true,
                                       .demo_speed = watched ? WATCHED_SPEED : UNWATCHED_SPEED}};
    char *state_dir = options.site.state_dir;
    if (!site_apply_given_layers(&call->layers, call->settings, error))
        return false;
    options.afresh = !call->settings->station.state_dir[0];
    bool kept = (watched || !options.afresh) &&
                site_state_dir(call->settings, "panto-demo", state_dir, NULL) &&
                (!options.afresh || directory_create(state_dir, 0770, NULL));
    if (!kept && !make_scratch(state_dir, error))
        return false;
    bool done = watched ? owner_run_screen(&options, call->settings, error)
                        : run_unwatched(&options, error);
    if (!kept)
        directory_remove_tree(state_dir);
    return done;
}

const Command demo_command = {
    .name = "demo",
    .arguments = "",
    .summary = "The screen on a simulated camera and controller, calibrated and homed",
    .details =
        "Without a terminal it runs one whole cycle, prints its summary and exits. It reads only\n"
        "the settings given with -c and --set; simulator.speed sets its pace.\n",
    .loads_own_settings = true,
    .run = run,
};

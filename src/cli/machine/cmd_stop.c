/* `panto stop`: stops the running station's machine, and waits until it is seen to stand. */
#include <stdio.h>

#include "base/clock.h"
#include "cli/command.h"
#include "cli/machine/station_place.h"
#include "station/protocol/client.h"

enum { PATIENCE_S = 10 };

static bool has_stopped(const StationClient *client)
{
    const MachineView *machine = &station_client_snapshot(client)->machine;
    bool still = machine->state == STATION_IDLE || machine->state == STATION_ALARM;
    return station_client_caught_up(client) &&
           (machine->state == STATION_OFFLINE || (still && !machine->ink_on && !machine->spin_on));
}

static bool await_stop(StationClient *client, Error *error)
{
    double deadline_s = clock_now_s(NULL) + PATIENCE_S;
    while (!has_stopped(client)) {
        /* A station without a screen ends once its work has stopped, and leaves the outputs off. */
        if (!station_client_wait(client, 0.1, error))
            return station_client_caught_up(client);
        if (clock_now_s(NULL) > deadline_s)
            return FAIL(error, "If the machine moves, press its emergency stop.",
                        "the stop was sent, but has not been confirmed");
    }
    if (station_client_snapshot(client)->machine.state == STATION_OFFLINE)
        cli_warn("the station has no link to the controller; if the machine moves, press its "
                 "emergency stop");
    return true;
}

static bool stop_station(const char *state_dir, Error *error)
{
    bool absent = false;
    StationClient *client = station_client_connect(state_dir, CLIENT_SCRIPT, &absent, error);
    bool stopped = client &&
                   station_client_send(client, &(StationCommand){.kind = COMMAND_STOP}, error) &&
                   await_stop(client, error);
    station_client_close(client);
    return stopped;
}

/* A settings file on a lost network can take minutes to answer. The station that the other files
 * name is stopped first, and the slow file is waited for only if there is none. Nothing is printed
 * before the stop has gone, since a stalled terminal would hold it up. */
static bool run(const Invocation *call, Error *error)
{
    const double patiences_s[] = {0.3, PATIENCE_S};
    char state_dir[PATH_MAX] = "";
    bool stopped = false, certain = false;
    for (size_t i = 0; i < COUNT_OF(patiences_s) && !stopped && !certain; i++)
        stopped = station_place_find(&call->layers, patiences_s[i], state_dir, &certain, error) &&
                  stop_station(state_dir, error);
    if (!certain)
        cli_warn("a settings file did not answer, so the stop went to %s", state_dir);
    if (stopped)
        puts("Stopped.");
    return stopped;
}

const Command stop_command = {
    .name = "stop",
    .arguments = "",
    .summary = "Stop the running station's motion and outputs",
    .details =
        "Anyone who may attach may stop, whoever has control. It returns once the machine stands.\n"
        "This does not replace a wired emergency stop.\n",
    .loads_own_settings = true,
    .run = run,
};

/* `panto status`: the running station as one JSON object. */
#include <stdio.h>

#include "cli/command.h"
#include "station/protocol/message.h"
#include "station/site.h"

static bool run(const Invocation *call, Error *error)
{
    char state_dir[PATH_MAX];
    if (!site_find_station(call->settings, state_dir, error))
        return false;
    StationClient *client = station_client_open(state_dir, CLIENT_SCRIPT, error);
    if (!client)
        return false;
    Text json = {0};
    message_write_status(&json, station_client_snapshot(client));
    fputs(text_string(&json), stdout);
    text_free(&json);
    station_client_close(client);
    return true;
}

const Command status_command = {
    .name = "status",
    .arguments = "",
    .summary = "Print the running station's state and jobs as one JSON object",
    .details =
        "state is offline, idle, jogging, homing, running, held or alarm. Each of jobs has an id\n"
        "and a state: queued, ready, running, drying, done, failed, interrupted or cancelled.\n",
    .run = run,
};

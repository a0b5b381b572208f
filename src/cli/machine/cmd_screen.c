/* `panto` alone: the screen, on the station that runs or on a new one. */
#include "cli/machine/owner.h"

static bool run(const Invocation *call, Error *error)
{
    StationOptions options = {.site.layers = &call->layers};
    return site_find_station(call->settings, options.site.state_dir, error) &&
           owner_run_screen(&options, call->settings, error);
}

const Command screen_command = {
    .name = "screen",
    .arguments = "",
    .summary = "Open the screen: start the station, or attach to the one that runs",
    .details =
        "This is what panto does without a command. The first panto owns the camera and the\n"
        "controller; others attach to it. It ends when it has no screen and no work under way.\n",
    .run = run,
};

/* `panto` alone: the screen, on the station that runs or on a new one. */
#include "cli/machine/own_console.h"
#include "cli/machine/owner.h"

static bool run(const Invocation *call, Error *error)
{
    StationOptions options = {.site.layers = &call->layers};
    if (cli_option(call, "--stay-open"))
        return own_console_run(call, error);
    return settings_apply_layers(call->settings, &call->layers, error) &&
           site_find_station(call->settings, options.site.state_dir, error) &&
           owner_run_screen(&options, call->settings, error);
}

const Command screen_command = {
    .name = "screen",
    .arguments = "",
    .summary = "Open the screen: start the station, or attach to the one that runs",
    .details =
        "This is what panto does without a command. The first panto owns the camera and the\n"
        "controller; others attach to it. It ends when it has no screen and no work under way.\n",
    .options = {{"--stay-open", NULL,
                 "For the machine's own console: q does not quit, and a fault in the settings "
                 "is shown until it is corrected"}},
    .loads_own_settings = true,
    .run = run,
};

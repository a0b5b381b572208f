/* See own_console.h. */
#include "cli/machine/own_console.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/machine/owner.h"
#include "cli/machine/station_place.h"
#include "tui/tui.h"

static const double FILE_PATIENCE_S = 2;

typedef struct {
    const Invocation *call;
    StationOptions options;
    Seat seat;
    char reported[sizeof((Error){0}).cause];
} OwnConsole;

/* A station that somebody else started may be moving the machine, whatever the files say now. */
static bool join_despite_settings(OwnConsole *console)
{
    char *state_dir = console->options.site.state_dir;
    bool certain = false;
    settings_defaults(console->call->settings);
    if (station_place_find(&console->call->layers, FILE_PATIENCE_S, state_dir, &certain, NULL))
        console->seat.client = station_client_open(state_dir, CLIENT_SCREEN, NULL);
    return console->seat.client != NULL;
}

static bool take_seat(void *context, Error *error)
{
    OwnConsole *console = context;
    const Invocation *call = console->call;
    console->seat = (Seat){0};
    bool seated = settings_load(call->settings, &call->layers, error)
                      ? site_find_station(call->settings, console->options.site.state_dir, error) &&
                            owner_take_seat(&console->options, &console->seat, error)
                      : join_despite_settings(console);
    /* Once, for the service's journal. On the terminal itself it would spoil the page. */
    if (!seated && !isatty(STDERR_FILENO) && strcmp(console->reported, error->cause) != 0)
        cli_warn("%s", error->cause);
    string_copy(console->reported, sizeof console->reported, seated ? "" : error->cause);
    return seated;
}

bool own_console_run(const Invocation *call, Error *error)
{
    OwnConsole console = {.call = call, .options.site.layers = &call->layers};
    if (!owner_prepare_terminal(error))
        return false;
    for (;;) {
        if (!take_seat(&console, error) &&
            !tui_show_fault(call->settings, take_seat, &console, error))
            break;
        bool own = console.seat.station != NULL;
        if (owner_show(&console.seat, &console.options, call->settings, true, error))
            return true;
        /* When another's station has ended, this console starts its own. */
        if (own || error->blame == BLAME_USAGE)
            break;
    }
    if (!isatty(STDERR_FILENO))
        printf("panto: %s.\n%s\n", error->cause, error->remedy);
    return false;
}

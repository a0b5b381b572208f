/* `panto history`: every run as CSV, whether or not the station is running. */
#include "cli/command.h"
#include "station/site.h"
#include "station/store/store.h"

static bool run(const Invocation *call, Error *error)
{
    char state_dir[PATH_MAX];
    if (!site_find_station(call->settings, state_dir, error))
        return false;
    Store *store = store_open_to_read(state_dir, error);
    Text csv = {0};
    bool written =
        store && store_history_csv(store, &csv, error) && cli_write_output(call, &csv, error);
    store_close(store);
    text_free(&csv);
    return written;
}

const Command history_command = {
    .name = "history",
    .arguments = "-o FILE",
    .summary = "Export the station's history of runs as CSV",
    .formats = "csv",
    .run = run,
};

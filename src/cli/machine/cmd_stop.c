/* `panto stop`: stops the running station's machine, and waits until it is seen to stand. */
#include <stdio.h>

#include "base/clock.h"
#include "base/limits.h"
#include "cli/command.h"
#include "settings/ini.h"
#include "settings/schema.h"
#include "station/protocol/client.h"
#include "station/site.h"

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

typedef struct {
    Settings *settings;
    char directory[PATH_MAX];
} Skimming;

static bool take_state_dir(void *context, const IniEntry *entry, Error *error)
{
    Skimming *skimming = context;
    const SettingKey *key = setting_key_find(entry->section, entry->key);
    if (key == setting_key_find("station", "state_dir"))
        setting_parse(key, entry->value, skimming->directory, skimming->settings->station.state_dir,
                      error);
    return true;
}

static void skim(Settings *settings, const char *path)
{
    Skimming skimming = {.settings = settings};
    Text text = {0};
    if (path_directory(skimming.directory, path) &&
        file_read_text(path, LIMIT_SETTINGS_BYTES, &text, NULL))
        ini_visit(text_string(&text), path, take_state_dir, &skimming, NULL);
    text_free(&text);
}

/* A mistake elsewhere in the settings must not stand between a person and the stop. */
static void load_what_can_be_read(const Invocation *call)
{
    const SettingsLayers *layers = &call->layers;
    Error error;
    char user[PATH_MAX];
    if (settings_apply_layers(call->settings, layers, &error))
        return;
    cli_warn("%s", error.cause);
    if (!layers->files.count)
        skim(call->settings, settings_system_path());
    if (!layers->files.count && settings_user_path(user))
        skim(call->settings, user);
    for (size_t i = 0; i < layers->files.count; i++)
        skim(call->settings, layers->files.items[i]);
    for (size_t i = 0; i < layers->assignments.count; i++)
        settings_assign(call->settings, layers->assignments.items[i], NULL);
}

static bool run(const Invocation *call, Error *error)
{
    char state_dir[PATH_MAX];
    bool absent = false;
    load_what_can_be_read(call);
    if (!site_find_station(call->settings, state_dir, error))
        return false;
    StationClient *client = station_client_connect(state_dir, CLIENT_SCRIPT, &absent, error);
    bool stopped = client &&
                   station_client_send(client, &(StationCommand){.kind = COMMAND_STOP}, error) &&
                   await_stop(client, error);
    station_client_close(client);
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
        "This is no substitute for a wired emergency stop.\n",
    .loads_own_settings = true,
    .run = run,
};

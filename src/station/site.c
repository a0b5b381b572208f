/* The state directory, and the layers of a real station's and of the demo's settings. */
#include "station/site.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "sim/table.h"
#include "station/protocol/socket.h"
#include "vision/calibration/calibration.h"

static const double SIMULATED_MAGNET_MM = 10;

bool site_state_dir(const Settings *settings, const char *name, char path[PATH_MAX], Error *error)
{
    if (settings->station.state_dir[0])
        return string_copy(path, PATH_MAX, settings->station.state_dir);
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    char folder[PATH_MAX];
    if (state && *state == '/' && path_join(path, state, name))
        return true;
    return (home && *home == '/' && path_join(folder, home, ".local/state") &&
            path_join(path, folder, name)) ||
           FAIL_USAGE(error, "Set station.state_dir.",
                      "this user has no home to keep the queue in");
}

static bool station_absent(const char *state_dir)
{
    bool absent = false;
    int fd = socket_connect(state_dir, &absent, NULL);
    if (fd >= 0)
        close(fd);
    return absent;
}

bool site_find_station(const Settings *settings, char path[PATH_MAX], Error *error)
{
    char demo[PATH_MAX];
    if (!site_state_dir(settings, "panto", path, error))
        return false;
    if (!settings->station.state_dir[0] && !settings->machine.port[0] && station_absent(path) &&
        site_state_dir(settings, "panto-demo", demo, NULL) && !station_absent(demo))
        string_copy(path, PATH_MAX, demo);
    return true;
}

bool site_simulates_camera(const Settings *settings)
{
    return strcmp(settings->camera.source, "simulator") == 0;
}

bool site_simulates_machine(const Settings *settings)
{
    return strcmp(settings->machine.port, "simulator") == 0;
}

double site_speed(const Settings *settings)
{
    return site_simulates_machine(settings) ? settings->simulator.speed : 1;
}

bool site_settings_file(const Site *site, char path[PATH_MAX])
{
    return site->demo ? path_join(path, site->state_dir, "demo.ini")
                      : settings_editable_path(site->layers, path);
}

static void describe_simulated_table(Settings *settings)
{
    SimTable table = sim_table_default(settings->station.simulated_photo_px);
    table.magnet_diameter_mm = SIMULATED_MAGNET_MM;
    sim_table_settings(&table, settings);
}

static bool apply_given(const SettingsLayers *layers, const char *edits, Settings *settings,
                        Error *error)
{
    for (size_t i = 0; i < layers->files.count; i++)
        if (!settings_read_file(settings, layers->files.items[i], error))
            return false;
    if (edits && file_exists(edits) && !settings_read_file(settings, edits, error))
        return false;
    for (size_t i = 0; i < layers->assignments.count; i++)
        if (!settings_assign(settings, layers->assignments.items[i], error))
            return false;
    return true;
}

bool site_apply_given_layers(const SettingsLayers *layers, Settings *settings, Error *error)
{
    return apply_given(layers, NULL, settings, error);
}

static bool apply_demo_layers(const Site *site, Settings *settings, Error *error)
{
    char edits[PATH_MAX];
    settings->simulator.speed = site->demo_speed;
    return apply_given(site->layers, site_settings_file(site, edits) ? edits : NULL, settings,
                       error) &&
           settings_set(settings, "camera.source", "simulator", error) &&
           settings_set(settings, "machine.port", "simulator", error) &&
           settings_check(settings, error);
}

static bool apply_layers(const Site *site, Settings *settings, Error *error)
{
    return site->demo ? apply_demo_layers(site, settings, error)
                      : settings_apply_layers(settings, site->layers, error);
}

bool site_load_settings(const Site *site, Settings *settings, Error *error)
{
    settings_defaults(settings);
    if (!apply_layers(site, settings, error))
        return false;
    /* The simulated camera comes calibrated, unless it stands for a new one. Its table goes under
     * the layers, which had to be read first to know that it is wanted, and at what size. */
    bool comes_calibrated = isnan(settings->practice.camera_turn_deg);
    if (comes_calibrated && (site->demo || (site_simulates_camera(settings) &&
                                            calibration_source(settings) == CALIBRATION_NONE))) {
        int width_px = settings->station.simulated_photo_px;
        settings_defaults(settings);
        settings->station.simulated_photo_px = width_px;
        describe_simulated_table(settings);
        if (!apply_layers(site, settings, error))
            return false;
    }
    string_copy(settings->station.state_dir, sizeof settings->station.state_dir, site->state_dir);
    return true;
}

bool site_has_real_machine(const Settings *settings)
{
    return settings->machine.port[0] && !site_simulates_machine(settings);
}

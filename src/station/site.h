/* Where a station keeps its state, and which settings it works under. */
#pragma once

#include "settings/layers.h"

typedef struct {
    const SettingsLayers *layers; /* borrowed */
    char state_dir[PATH_MAX];
    /* The simulated camera and controller, whatever the settings say. The system's and the user's
     * files describe a real machine, so the demo neither reads nor edits them. */
    bool demo;
    double demo_speed; /* simulator.speed, unless the layers give one */
} Site;

/* station.state_dir, or else `name` in the user's state folder. */
bool site_state_dir(const Settings *settings, const char *name, char path[PATH_MAX], Error *error);

/* The directory of the station that a command should talk to: the usual one, or the demo's if only
 * the demo runs and the settings name no machine. */
bool site_find_station(const Settings *settings, char path[PATH_MAX], Error *error);

/* Each -c and --set, and neither the system's nor the user's file. */
bool site_apply_given_layers(const SettingsLayers *layers, Settings *settings, Error *error);

/* On failure `settings` is left half made. */
bool site_load_settings(const Site *site, Settings *settings, Error *error);
bool site_settings_file(const Site *site, char path[PATH_MAX]);

bool site_simulates_camera(const Settings *settings);
bool site_simulates_machine(const Settings *settings);
bool site_has_real_machine(const Settings *settings);
/* The machine's seconds in a real one. */
double site_speed(const Settings *settings);

/* Which files and assignments make up the settings, kept so that they can be read again. */
#pragma once

#include "base/array.h"
#include "base/file.h"
#include "settings/settings.h"

/* The strings are borrowed, from the command line as a rule. */
typedef struct {
    ARRAY(const char *) files;       /* each -c; with none, the system's and the user's file */
    ARRAY(const char *) assignments; /* each --set */
} SettingsLayers;

/* The defaults, then the files, then the assignments, checked. */
bool settings_load(Settings *settings, const SettingsLayers *layers, Error *error);
/* The same over whatever `settings` already holds, such as the demo's. */
bool settings_apply_layers(Settings *settings, const SettingsLayers *layers, Error *error);
/* The file that an edit belongs in: the last -c, or else the user's, which may not exist yet. */
bool settings_editable_path(const SettingsLayers *layers, char path[PATH_MAX]);
const char *settings_system_path(void);
/* False when the user has no home. */
bool settings_user_path(char path[PATH_MAX]);
void settings_layers_free(SettingsLayers *layers);

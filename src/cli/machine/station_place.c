/* See station_place.h. */
#include "cli/machine/station_place.h"

#include <string.h>

#include "base/clock.h"
#include "base/errand.h"
#include "base/limits.h"
#include "settings/ini.h"
#include "settings/schema.h"
#include "station/site.h"

static const double POLL_S = 0.001;

typedef struct {
    char path[PATH_MAX], directory[PATH_MAX];
    double patience_s;
    Settings settings;
} Skimming;

static bool take_place(void *context, const IniEntry *entry, Error *error)
{
    Skimming *skimming = context;
    Settings *settings = &skimming->settings;
    const SettingKey *key = setting_key_find(entry->section, entry->key);
    if (key == setting_key_find("station", "state_dir"))
        setting_parse(key, entry->value, skimming->directory, settings->station.state_dir, error);
    else if (key == setting_key_find("machine", "port"))
        setting_parse(key, entry->value, skimming->directory, settings->machine.port, error);
    return true;
}

/* The parser gives up at a line that it does not understand, so it gets each line by itself, under
 * that line's heading. */
static void visit_lines(Skimming *skimming, char *lines)
{
    const char *heading = "";
    Text alone = {0};
    char *rest = NULL;
    for (char *line = strtok_r(lines, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest)) {
        if (*string_trim(line) == '[')
            heading = line;
        text_clear(&alone);
        text_printf(&alone, "%s\n%s\n", heading, line);
        ini_visit(alone.data, skimming->path, take_place, skimming, NULL);
    }
    text_free(&alone);
}

static void read_place(void *data)
{
    Skimming *skimming = data;
    Text text = {0};
    if (path_directory(skimming->directory, skimming->path) &&
        file_read_text(skimming->path, LIMIT_SETTINGS_BYTES, &text, NULL) && text.data)
        visit_lines(skimming, text.data);
    text_free(&text);
}

static bool skim(Skimming *skimming, const char *path)
{
    string_copy(skimming->path, sizeof skimming->path, path);
    Errand *errand = errand_start(read_place, skimming, sizeof *skimming);
    double deadline_s = clock_now_s(NULL) + skimming->patience_s;
    while (!errand_result(errand) && clock_now_s(NULL) < deadline_s)
        clock_wait(NULL, POLL_S);
    const Skimming *result = errand_result(errand);
    if (result)
        *skimming = *result;
    errand_drop(errand);
    return result != NULL;
}

static void assign(const SettingsLayers *layers, Settings *settings)
{
    for (size_t i = 0; i < layers->assignments.count; i++)
        settings_assign(settings, layers->assignments.items[i], NULL);
}

static bool skim_files(const SettingsLayers *layers, Skimming *skimming)
{
    char user[PATH_MAX];
    bool whole = layers->files.count || skim(skimming, settings_system_path());
    if (!layers->files.count && settings_user_path(user))
        whole = skim(skimming, user) && whole;
    for (size_t i = 0; i < layers->files.count; i++)
        whole = skim(skimming, layers->files.items[i]) && whole;
    return whole;
}

bool station_place_find(const SettingsLayers *layers, double patience_s, char state_dir[PATH_MAX],
                        bool *certain, Error *error)
{
    Skimming *skimming = NEW(Skimming, 1);
    skimming->patience_s = patience_s;
    settings_defaults(&skimming->settings);
    assign(layers, &skimming->settings);
    *certain = skimming->settings.station.state_dir[0] || skim_files(layers, skimming);
    assign(layers, &skimming->settings);
    bool found = site_find_station(&skimming->settings, state_dir, error);
    free(skimming);
    return found;
}

/* Changing the settings of a running station, and showing them. */
#include "station/core.h"

#include <stdio.h>
#include <string.h>

#include "settings/edit.h"
#include "settings/schema.h"
#include "station/recipes.h"
#include "vision/calibration/calibration.h"

enum { RECIPES_EVERY_S = 15 };

typedef ARRAY(SettingView) SettingList;

const Settings *station_settings(const Station *station)
{
    return &station->settings;
}

const char *station_settings_file(const Station *station)
{
    return station->settings_file;
}

static void list_member(const Settings *settings, const SettingSection *section, int member,
                        SettingList *list)
{
    const char *member_name = setting_member_name(settings, section, member);
    for (size_t i = 0; i < setting_key_count; i++) {
        const SettingKey *key = &setting_keys[i];
        if (strcmp(key->section, section->name) != 0)
            continue;
        SettingView view = {0};
        Text value = {0};
        snprintf(view.name, sizeof view.name, "%s%s%s.%s", section->name, *member_name ? "." : "",
                 member_name, key->key);
        settings_get(settings, view.name, &value);
        string_copy(view.value, sizeof view.value, text_string(&value));
        text_free(&value);
        ARRAY_PUSH(list, view);
    }
}

static void show_settings(Station *station)
{
    SettingList list = {0};
    for (size_t i = 0; i < setting_section_count; i++)
        for (int member = 0;
             member < setting_member_count(&station->settings, &setting_sections[i]); member++)
            list_member(&station->settings, &setting_sections[i], member, &list);
    free(station->view.settings.items);
    station->view.settings = (SettingViews){list.items, list.count};
    station_changed(station, PART_SETTINGS);
}

void configure_list_recipes(Station *station)
{
    station->recipes_due_s = clock_now_s(NULL) + RECIPES_EVERY_S;
    recipes_list(&station->site, &station->settings, &station->view.recipes,
                 &station->view.recipe_values);
    station_changed(station, PART_RECIPES);
    station_changed(station, PART_RECIPE_VALUES);
}

/* Recipes are written with an editor, at any time. */
void configure_watch_recipes(Station *station)
{
    if (clock_now_s(NULL) >= station->recipes_due_s && machine_is_still(station))
        configure_list_recipes(station);
}

void configure_show(Station *station)
{
    const Settings *settings = &station->settings;
    station->tooling.settings = *settings;
    show_settings(station);
    station->recipes_due_s = 0;
    configure_watch_recipes(station);

    SiteView *site = &station->view.site;
    site->demo = station->site.demo;
    string_copy(site->state_dir, sizeof site->state_dir, station->site.state_dir);
    string_copy(site->settings_file, sizeof site->settings_file, station->settings_file);
    string_copy(site->default_recipe, sizeof site->default_recipe,
                settings->station.default_recipe);

    CameraView *camera = &station->view.camera;
    bool from_board = calibration_source(settings) == CALIBRATION_BOARD;
    camera->calibrated = calibration_source(settings) != CALIBRATION_NONE;
    camera->marks_due = calibration_needs_marks(settings);
    camera->calibrated_at = from_board ? (int64_t)calibration_made_s(settings) : 0;
    camera->calibration_rms_px = from_board ? settings->calibration.rms_px : 0;
}

static bool require_quiet(const Station *station, Error *error)
{
    if (!cycle_require_free(station, error))
        return false;
    return (machine_is_still(station) && !station->shot.waiting &&
            !atomic_load(&station->ending)) ||
           FAIL(error, "Wait for it to finish.",
                "settings cannot change while the machine or the camera is busy");
}

bool station_reload(Station *station, Error *error)
{
    if (!require_quiet(station, error))
        return false;
    Settings *old = memory_copy(&station->settings, 1, sizeof *old);
    bool loaded = site_load_settings(&station->site, &station->settings, error) &&
                  store_claim(station->store, site_has_real_machine(&station->settings),
                              station->site.demo, error) &&
                  devices_configure(station, old, error);
    if (loaded) {
        cycle_raise(station, EVENT_SETTINGS_CHANGED, NULL);
        configure_show(station);
    } else {
        station->settings = *old;
    }
    free(old);
    return loaded;
}

static bool same_value(const Settings *a, const Settings *b, const char *name)
{
    Text first = {0}, second = {0};
    bool same = settings_get(a, name, &first) && settings_get(b, name, &second) &&
                strcmp(text_string(&first), text_string(&second)) == 0;
    text_free(&first);
    text_free(&second);
    return same;
}

static bool save(const Station *station, const char *name, const char *value, Error *error)
{
    char directory[PATH_MAX];
    if (!path_directory(directory, station->settings_file) || !station->settings_file[0])
        return FAIL(error, "Start panto with -c FILE.", "there is no settings file to save it in");
    return directory_create(directory, 0770, error) &&
           settings_edit_file(station->settings_file, name, value, error);
}

bool station_set(Station *station, const char *name, const char *value, Error *error)
{
    Settings *wanted = memory_copy(&station->settings, 1, sizeof *wanted);
    bool set = require_quiet(station, error) && settings_set(wanted, name, value, error) &&
               settings_check(wanted, error) && save(station, name, value, error) &&
               station_reload(station, error);
    bool at_start = strcmp(name, "station.state_dir") == 0 || strcmp(name, "station.group") == 0 ||
                    strcmp(name, "station.remote_silence_s") == 0;
    if (set && at_start)
        station_answer(station, "%s is saved, and applies when the station next starts", name);
    else if (set && !same_value(wanted, &station->settings, name))
        station_answer(
            station,
            "%s is saved, but the command line or the file's folder gives it another value", name);
    else if (set)
        station_answer(station, "%s is saved", name);
    free(wanted);
    return set;
}

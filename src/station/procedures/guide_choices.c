/* The lists that the guide offers: machine profiles, serial ports and cameras. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "device/serial.h"
#include "settings/ini.h"
#include "settings/schema.h"
#include "station/procedures/guide_session.h"

enum { MOST_PORTS = 64, COMMENT_MARK_LETTERS = 2 };

static void add_choice(json_t *choices, const char *value, const char *about)
{
    json_array_append_new(choices, json_pack("{ss ss}", "value", value, "about", about));
}

/* Beside an installed program, or beside one that runs where it was built. */
static void find_profiles(glob_t *files)
{
    static const char *const PLACES[] = {"../share/panto/conf", "../conf", "../../conf"};
    char program[PATH_MAX], directory[PATH_MAX];
    if (!realpath("/proc/self/exe", program) || !path_directory(directory, program))
        return;
    for (size_t i = 0; i < COUNT_OF(PLACES) && files->gl_pathc == 0; i++) {
        Text pattern = {0};
        for (const char *letter = directory; *letter; letter++)
            text_printf(&pattern, "%s%c", strchr("*?[\\", *letter) ? "\\" : "", *letter);
        text_printf(&pattern, "/%s/machines/*.ini", PLACES[i]);
        glob(pattern.data, 0, NULL, files);
        text_free(&pattern);
    }
}

static bool keep_entry(void *values, const IniEntry *entry, Error *error)
{
    (void)error;
    char name[STATION_NAME_SIZE];
    snprintf(name, sizeof name, "%s.%s", entry->section, entry->key);
    json_object_set_new(values, name, json_string(entry->value));
    return true;
}

/* {file name: {about, values}} of the machines that have a GRBL controller, and so a [gcode]. */
static json_t *read_profiles(void)
{
    json_t *profiles = json_object();
    glob_t files = {0};
    find_profiles(&files);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        Text ini = {0};
        json_t *values = json_object();
        if (file_read_text(path, LIMIT_SETTINGS_BYTES, &ini, NULL) &&
            strstr(text_string(&ini), "[gcode]") &&
            ini_visit(ini.data, path, keep_entry, values, NULL)) {
            ini.data[strcspn(ini.data, ",\n")] = '\0';
            const char *about = strncmp(ini.data, "# ", COMMENT_MARK_LETTERS) == 0
                                    ? ini.data + COMMENT_MARK_LETTERS
                                    : "";
            json_object_set_new(profiles, path_name(path),
                                json_pack("{ss sO}", "about", about, "values", values));
        }
        json_decref(values);
        text_free(&ini);
    }
    globfree(&files);
    return profiles;
}

/* Those that dye come first. */
static void add_profiles(json_t *choices)
{
    json_t *profiles = read_profiles(), *profile;
    const char *name;
    json_object_foreach(profiles, name, profile)
    {
        bool dyes = json_object_get(json_object_get(profile, "values"), "gcode.ink_on");
        json_array_insert_new(
            choices, dyes ? 0 : json_array_size(choices),
            json_pack("{ss sO}", "value", name, "about", json_object_get(profile, "about")));
    }
    json_decref(profiles);
}

/* A port built into the PC is seldom the controller's, so it is never the first choice. */
static void add_ports(json_t *choices)
{
    SerialPortInfo *ports = NEW(SerialPortInfo, MOST_PORTS);
    size_t count = serial_list_ports(ports, MOST_PORTS), i = 0;
    for (; i < count && ports[i].usb; i++)
        add_choice(choices, ports[i].stable_path[0] ? ports[i].stable_path : ports[i].path,
                   ports[i].description);
    add_choice(choices, "", "Another port: type its name");
    for (; i < count; i++)
        add_choice(choices, ports[i].path, "Not USB");
    add_choice(choices, "simulator", "No real machine, for practice");
    free(ports);
}

json_t *guide_choices(GuideStep step)
{
    json_t *choices = json_array();
    if (step == GUIDE_PROFILE)
        add_profiles(choices);
    if (step == GUIDE_PORT)
        add_ports(choices);
    if (step == GUIDE_CAMERA) {
        add_choice(choices, "gphoto2", "A camera on a USB cable; panto takes the photos");
        add_choice(choices, "folder", "You press the shutter, and the photo arrives in a folder");
        add_choice(choices, "command", "Another program takes the photos");
        add_choice(choices, "simulator", "No real camera, for practice");
    }
    return choices;
}

/* What any other profile sets goes back to its default, so that nothing of a wrong choice stays. */
json_t *guide_profile_values(const char *name, Error *error)
{
    json_t *profiles = read_profiles(), *profile, *value;
    json_t *chosen = json_object_get(json_object_get(profiles, name), "values");
    json_t *values = chosen ? json_object() : NULL;
    Settings *defaults = NEW(Settings, 1);
    settings_defaults(defaults);
    const char *file, *key;
    json_object_foreach(profiles, file, profile)
    {
        json_object_foreach(json_object_get(profile, "values"), key, value)
        {
            Text fallback = {0};
            if (settings_get(defaults, key, &fallback))
                json_object_set_new(values, key, json_string(text_string(&fallback)));
            text_free(&fallback);
        }
    }
    if (chosen)
        json_object_update(values, chosen);
    else
        error_set(error, BLAME_INPUT, "Choose one from the list.", "there is no profile named %s",
                  name);
    free(defaults);
    json_decref(profiles);
    return values;
}

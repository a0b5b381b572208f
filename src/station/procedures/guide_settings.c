/* The guide saves a step's settings together, since they can be right only together. */
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "settings/edit.h"
#include "station/procedures/guide_session.h"

enum { SAVED_DECIMALS = 3 };

static bool differs(const Settings *a, const Settings *b, const char *name)
{
    Text first = {0}, second = {0};
    settings_get(a, name, &first);
    settings_get(b, name, &second);
    bool different = strcmp(text_string(&first), text_string(&second)) != 0;
    text_free(&first);
    text_free(&second);
    return different;
}

/* A value that is in use already is not written, so the file says only what is special. */
static bool edit(const Settings *present, json_t *values, Settings *wanted, Text *ini, Error *error)
{
    const char *name;
    json_t *value;
    json_object_foreach(values, name, value)
    {
        const char *text = json_is_string(value) ? json_string_value(value) : "";
        if (!settings_set(wanted, name, text, error) ||
            (differs(present, wanted, name) && !settings_edit_text(ini, name, text, error)))
            return false;
    }
    return settings_check(wanted, error);
}

static bool save(Station *station, const Text *before, const Text *after, Error *error)
{
    const char *path = station_settings_file(station);
    char directory[PATH_MAX];
    if (strcmp(text_string(before), text_string(after)) == 0)
        return true;
    if (!*path || !path_directory(directory, path))
        return FAIL(error, "Start panto with -c FILE.", "there is no settings file to save it in");
    if (!directory_create(directory, 0770, error) ||
        !file_write(path, after->data, after->size, error))
        return false;
    if (station_reload(station, error))
        return true;
    file_write(path, text_string(before), before->size, NULL);
    return false;
}

static bool check_in_use(const Settings *now, const Settings *wanted, json_t *values, Error *error)
{
    const char *name;
    json_t *value;
    json_object_foreach(values, name, value)
    {
        if (differs(now, wanted, name))
            return FAIL(error, "Start panto without that, or press n to keep its value.",
                        "the command line gives %s another value", name);
    }
    return true;
}

bool guide_apply(GuideSession *session, json_t *values, GuideCheck *check, Error *error)
{
    Station *station = session->station;
    const Settings *present = station_settings(station);
    const char *path = station_settings_file(station);
    Settings *wanted = memory_copy(present, 1, sizeof *present);
    Text before = {0}, after = {0};
    bool applied = !file_exists(path) || file_read_text(path, LIMIT_SETTINGS_BYTES, &before, error);
    text_add(&after, text_string(&before));
    applied = applied && edit(present, values, wanted, &after, error) &&
              (!check || check(session, wanted, error)) && save(station, &before, &after, error) &&
              check_in_use(present, wanted, values, error);
    text_free(&before);
    text_free(&after);
    free(wanted);
    return applied;
}

void guide_add_number(json_t *values, const char *name, double value)
{
    Text text = {0};
    text_add_number(&text, value, SAVED_DECIMALS);
    json_object_set_new(values, name, json_string(text.data));
    text_free(&text);
}

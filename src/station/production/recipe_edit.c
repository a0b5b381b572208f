/* Making and changing recipes. Only the folder that is searched first is written to: a recipe from
 * another one gets a copy there, which hides it. */
#include "station/core.h"

#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "settings/edit.h"
#include "settings/schema.h"
#include "station/recipes.h"

static bool check_name(const Station *station, const char *name, Error *error)
{
    char printable[STATION_NAME_SIZE];
    string_copy_printable(printable, sizeof printable, name);
    if (!name[0] || name[0] == '.' || strchr(name, '/') || strcmp(printable, name) != 0)
        return FAIL(error, "Type another name.",
                    "a recipe's name cannot be empty, begin with a dot, or have / in it");
    for (size_t i = 0; i < station->view.recipes.count; i++)
        if (strcasecmp(station->view.recipes.items[i].name, name) == 0)
            return FAIL(error, "Type another name.", "there is a recipe named %s already", name);
    return true;
}

static const SettingKey *key_named(const char *name)
{
    char section[STATION_NAME_SIZE];
    const char *dot = strrchr(name, '.');
    snprintf(section, sizeof section, "%.*s", dot ? (int)(dot - name) : 0, name);
    return dot ? setting_key_find(section, dot + 1) : NULL;
}

/* A path in the file starts from the file's folder, so a copy in another needs it in full. */
static bool spell_out_paths(const Station *station, const char *recipe, Text *ini, Error *error)
{
    const RecipeValues *values = &station->view.recipe_values;
    for (size_t i = 0; i < values->count; i++) {
        const RecipeValue *value = &values->items[i];
        const SettingKey *key = key_named(value->name);
        if (strcmp(value->recipe, recipe) == 0 && key && key->type == SETTING_PATH &&
            !settings_edit_text(ini, value->name, value->value, error))
            return false;
    }
    return true;
}

static bool read_recipe(const Station *station, const char *name, const char *folder, Text *ini,
                        Error *error)
{
    char path[PATH_MAX], directory[PATH_MAX];
    if (!recipe_find(&station->site, &station->settings, name, path, error))
        return false;
    if (!path[0])
        return true;
    path_directory(directory, path);
    return file_read_text(path, LIMIT_SETTINGS_BYTES, ini, error) &&
           (file_same(directory, folder) || spell_out_paths(station, name, ini, error));
}

static bool check_text(const Station *station, const Text *ini, const char *name,
                       const char *folder, Error *error)
{
    Settings *trial = memory_copy(&station->settings, 1, sizeof *trial);
    bool good = settings_read_text(trial, text_string(ini), name, folder, error) &&
                settings_check(trial, error);
    free(trial);
    return good;
}

static bool write_recipe(const Station *station, const char *name, const char *folder,
                         const Text *ini, Error *error)
{
    char file[STATION_NAME_SIZE + 4], path[PATH_MAX], found[PATH_MAX] = "", directory[PATH_MAX];
    snprintf(file, sizeof file, "%s.ini", name);
    /* Its file may end in .INI. */
    recipe_find(&station->site, &station->settings, name, found, NULL);
    bool in_place = found[0] && path_directory(directory, found) && file_same(directory, folder);
    if (!path_join(path, folder, in_place ? path_name(found) : file))
        return FAIL(error, "Choose a shorter name.", "the path of the recipe's file is too long");
    return directory_create(folder, 0770, error) &&
           file_write(path, text_string(ini), ini->size, error);
}

static bool is_in_hand(Station *station, const char *recipe)
{
    const JobRecord *job = queue_find(station, station->cycle.job_id);
    return job && strcmp(job->recipe, recipe) == 0;
}

static bool change(Station *station, const StationCommand *command, Text *ini, Error *error)
{
    if (is_in_hand(station, command->recipe) && !cycle_require_free(station, error))
        return false;
    if (!recipe_may_set(command->name))
        return FAIL(error, "Change it in the settings.", "a recipe cannot set %s", command->name);
    return settings_edit_text(ini, command->name, command->text, error);
}

bool recipe_command(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    bool makes = command->kind == COMMAND_NEW_RECIPE;
    const char *name = command->recipe;
    char folder[PATH_MAX];
    Text ini = {0};
    configure_list_recipes(station); /* an editor may have been there since */
    recipes_own_folder(&station->site, &station->settings, folder);
    bool saved =
        read_recipe(station, makes ? command->name : name, folder, &ini, error) &&
        (makes ? check_name(station, name, error) : change(station, command, &ini, error)) &&
        check_text(station, &ini, name, folder, error) &&
        write_recipe(station, name, folder, &ini, error);
    text_free(&ini);
    if (!saved)
        return false;
    if (makes)
        log_line(LOG_LEVEL_INFO, "%s made the recipe %s", queued->request.from.name, name);
    else
        log_line(LOG_LEVEL_INFO, "%s set %s to %s in the recipe %s", queued->request.from.name,
                 command->name, command->text, name);
    station_answer(station, "the recipe %s is saved", name);
    configure_list_recipes(station);
    /* A plan that was made under the old values must not run. */
    return !is_in_hand(station, name) || cycle_raise(station, EVENT_SETTINGS_CHANGED, error);
}

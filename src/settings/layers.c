#include "settings/layers.h"

#include <errno.h>
#include <unistd.h>

#include "paths.h"

const char *settings_system_path(void)
{
    const char *other = getenv("PANTO_SYSTEM_SETTINGS");
    return other && *other ? other : PANTO_SYSCONFDIR "/panto/panto.ini";
}

bool settings_user_path(char path[PATH_MAX])
{
    const char *config = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    if (config && *config == '/')
        return path_join(path, config, "panto/panto.ini");
    return home && *home && path_join(path, home, ".config/panto/panto.ini");
}

bool settings_editable_path(const SettingsLayers *layers, char path[PATH_MAX])
{
    return layers->files.count ? string_copy(path, PATH_MAX, ARRAY_LAST(&layers->files))
                               : settings_user_path(path);
}

/* A file that is there but closed to us is a fault: skipping it would skip its travel limits. */
static bool read_if_present(Settings *settings, const char *path, Error *error)
{
    if (access(path, F_OK) && (errno == ENOENT || errno == ENOTDIR))
        return true;
    return settings_read_file(settings, path, error);
}

static bool read_usual_files(Settings *settings, Error *error)
{
    char user[PATH_MAX];
    return read_if_present(settings, settings_system_path(), error) &&
           (!settings_user_path(user) || !file_exists(user) ||
            settings_read_file(settings, user, error));
}

bool settings_apply_layers(Settings *settings, const SettingsLayers *layers, Error *error)
{
    if (!layers->files.count && !read_usual_files(settings, error))
        return false;
    for (size_t i = 0; i < layers->files.count; i++)
        if (!settings_read_file(settings, layers->files.items[i], error))
            return false;
    for (size_t i = 0; i < layers->assignments.count; i++) {
        if (!settings_assign(settings, layers->assignments.items[i], error)) {
            error_prefix(error, "--set");
            return false;
        }
    }
    return settings_check(settings, error);
}

bool settings_load(Settings *settings, const SettingsLayers *layers, Error *error)
{
    settings_defaults(settings);
    return settings_apply_layers(settings, layers, error);
}

void settings_layers_free(SettingsLayers *layers)
{
    ARRAY_FREE(&layers->files);
    ARRAY_FREE(&layers->assignments);
}

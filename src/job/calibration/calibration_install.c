/* A calibration and its empty-table photo go together. The files are written in an order that lets
 * the power fail at any point: the settings file changes last, in one rename, and the photo that it
 * names until then is never overwritten. */
#include "job/calibration/calibration_install.h"

#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"
#include "settings/edit.h"
#include "settings/schema.h"

static const char PREVIOUS_FILE[] = "previous-calibration.ini";

static bool state_path(const Settings *settings, const char *name, char path[PATH_MAX],
                       Error *error)
{
    return (path_join(path, settings->station.state_dir, name) &&
            strlen(path) < SETTING_PATH_SIZE) ||
           FAIL_USAGE(error, "Choose a shorter station.state_dir.", "the path of %s is too long",
                      name);
}

static bool copy_key(const Settings *from, const char *name, Text *ini, Error *error)
{
    Text value = {0};
    settings_get(from, name, &value);
    bool copied = settings_edit_text(ini, name, text_string(&value), error);
    text_free(&value);
    return copied;
}

static bool copy_calibration(const Settings *from, Text *ini, Error *error)
{
    for (size_t i = 0; i < setting_key_count; i++) {
        char name[2 * SETTING_WORD_SIZE];
        snprintf(name, sizeof name, "calibration.%s", setting_keys[i].key);
        if (strcmp(setting_keys[i].section, "calibration") == 0 &&
            !copy_key(from, name, ini, error))
            return false;
    }
    return true;
}

static bool copy_with_empty_table(const Settings *from, Text *ini, Error *error)
{
    return copy_calibration(from, ini, error) && copy_key(from, "camera.empty_table", ini, error);
}

bool calibration_save(const Settings *settings, const char *path, Error *error)
{
    Text ini = {0};
    if (!file_exists(path))
        text_add(&ini,
                 "# Made by panto. It holds until the camera, its focus or its zoom is moved.\n");
    bool saved = (ini.size > 0 || file_read_text(path, LIMIT_SETTINGS_BYTES, &ini, error)) &&
                 copy_calibration(settings, &ini, error) &&
                 file_write(path, ini.data, ini.size, error);
    text_free(&ini);
    return saved;
}

static bool keep_as_previous(const Settings *current, Error *error)
{
    if (current->calibration.width_px == 0)
        return true;
    char path[PATH_MAX];
    Text ini = {0};
    text_add(&ini,
             "# The calibration before the one in force. The Calibration view restores it.\n");
    bool kept = state_path(current, PREVIOUS_FILE, path, error) &&
                copy_with_empty_table(current, &ini, error) &&
                file_write(path, ini.data, ini.size, error);
    text_free(&ini);
    return kept;
}

static bool put_in_force(const Settings *next, const char *settings_file, Error *error)
{
    char directory[PATH_MAX] = ".";
    path_directory(directory, settings_file);
    Text ini = {0};
    bool written = (!file_exists(settings_file) ||
                    file_read_text(settings_file, LIMIT_SETTINGS_BYTES, &ini, error)) &&
                   copy_with_empty_table(next, &ini, error) &&
                   directory_create(directory, 0777, error) &&
                   file_write(settings_file, ini.data, ini.size, error);
    text_free(&ini);
    return written;
}

/* Two names take turns: one for the calibration in force, one for the kept one. */
static bool store_empty_table(const Settings *current, const Bytes *photo, Settings *next,
                              Error *error)
{
    next->camera.empty_table[0] = '\0'; /* An older photo may show the camera's older aim. */
    if (photo->size == 0)
        return true;
    static const char *const NAMES[2] = {"empty-table-a.jpg", "empty-table-b.jpg"};
    bool first_in_use = strcmp(path_name(current->camera.empty_table), NAMES[0]) == 0;
    char path[PATH_MAX];
    return state_path(current, NAMES[first_in_use], path, error) &&
           file_write(path, photo->data, photo->size, error) &&
           string_copy(next->camera.empty_table, sizeof next->camera.empty_table, path);
}

bool calibration_install(const Settings *current, const Settings *next, const Bytes *empty_table,
                         const char *settings_file, Error *error)
{
    Settings *whole = memory_copy(next, 1, sizeof *next);
    bool installed = keep_as_previous(current, error) &&
                     store_empty_table(current, empty_table, whole, error) &&
                     put_in_force(whole, settings_file, error);
    free(whole);
    return installed;
}

bool calibration_read_previous(Settings *settings, Error *error)
{
    char path[PATH_MAX];
    if (!state_path(settings, PREVIOUS_FILE, path, error))
        return false;
    if (!file_exists(path))
        return FAIL(error, "One is kept each time that a new one is saved.",
                    "there is no earlier calibration");
    return settings_read_file(settings, path, error);
}

bool calibration_restore(const Settings *current, const char *settings_file, Error *error)
{
    Settings *previous = memory_copy(current, 1, sizeof *current);
    bool restored = calibration_read_previous(previous, error) &&
                    put_in_force(previous, settings_file, error) &&
                    keep_as_previous(current, error);
    free(previous);
    return restored;
}

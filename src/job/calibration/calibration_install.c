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
static const char *const PHOTO_NAMES[2] = {"empty-table-a.jpg", "empty-table-b.jpg"};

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

/* A calibration of version 1 is written as it always was. */
static bool is_newer_key(const Settings *from, const char *name)
{
    return from->calibration.version < 2 &&
           (strcmp(name, "calibration.k3") == 0 || strcmp(name, "calibration.needs_marks") == 0);
}

static bool copy_section(const Settings *from, const char *section, Text *ini, Error *error)
{
    for (size_t i = 0; i < setting_key_count; i++) {
        char name[2 * SETTING_WORD_SIZE];
        snprintf(name, sizeof name, "%s.%s", section, setting_keys[i].key);
        if (strcmp(setting_keys[i].section, section) == 0 && !is_newer_key(from, name) &&
            !copy_key(from, name, ini, error))
            return false;
    }
    return true;
}

/* The correction is written even when there is none, to hide one in a file beneath this. */
static bool copy_with_empty_table(const Settings *from, Text *ini, Error *error)
{
    return copy_section(from, "calibration", ini, error) &&
           copy_section(from, "correction", ini, error) &&
           copy_key(from, "camera.empty_table", ini, error);
}

static bool save_section(const Settings *settings, const char *section, const char *path,
                         Error *error)
{
    Text ini = {0};
    if (!file_exists(path))
        text_add(&ini,
                 "# Made by panto. It holds until the camera, its focus or its zoom is moved.\n");
    bool saved = (ini.size > 0 || file_read_text(path, LIMIT_SETTINGS_BYTES, &ini, error)) &&
                 copy_section(settings, section, &ini, error) &&
                 file_write(path, ini.data, ini.size, error);
    text_free(&ini);
    return saved;
}

bool calibration_save(const Settings *settings, const char *path, Error *error)
{
    return save_section(settings, "calibration", path, error);
}

bool correction_save(const Settings *settings, const char *path, Error *error)
{
    return save_section(settings, "correction", path, error);
}

static bool keep_as_previous(const Settings *current, Error *error)
{
    if (current->calibration.width_px == 0)
        return true;
    char path[PATH_MAX];
    Text ini = {0};
    text_add(&ini, "# The calibration before the present one. The Calibration view restores it.\n");
    bool kept = state_path(current, PREVIOUS_FILE, path, error) &&
                copy_with_empty_table(current, &ini, error) &&
                file_write(path, ini.data, ini.size, error);
    text_free(&ini);
    return kept;
}

static bool put_in_use(const Settings *next, const char *settings_file, Error *error)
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

/* Two names take turns: one for the calibration in use, one for the kept one. */
static bool store_empty_table(const Settings *current, const Bytes *photo, Settings *next,
                              Error *error)
{
    next->camera.empty_table[0] = '\0'; /* An older photo may show the camera's older aim. */
    if (photo->size == 0)
        return true;
    bool first_in_use = strcmp(path_name(current->camera.empty_table), PHOTO_NAMES[0]) == 0;
    char path[PATH_MAX];
    return state_path(current, PHOTO_NAMES[first_in_use], path, error) &&
           file_write(path, photo->data, photo->size, error) &&
           string_copy(next->camera.empty_table, sizeof next->camera.empty_table, path);
}

bool calibration_install(const Settings *current, const Settings *next, const Bytes *empty_table,
                         const char *settings_file, Error *error)
{
    Settings *whole = memory_copy(next, 1, sizeof *next);
    correction_clear(whole); /* It belongs to the calibration that is replaced. */
    bool installed = keep_as_previous(current, error) &&
                     store_empty_table(current, empty_table, whole, error) &&
                     put_in_use(whole, settings_file, error);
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
    correction_clear(settings); /* An older file has no [correction] to lay over it. */
    return settings_read_file(settings, path, error);
}

bool correction_install(const Settings *current, const Correction *correction,
                        const char *settings_file, Error *error)
{
    Settings *next = memory_copy(current, 1, sizeof *current);
    correction_store(next, correction);
    char directory[PATH_MAX] = ".";
    path_directory(directory, settings_file);
    bool installed =
        directory_create(directory, 0777, error) && correction_save(next, settings_file, error);
    free(next);
    return installed;
}

/* It takes the name that the kept calibration does not use, and replaces that file in one rename.
 */
bool empty_table_install(const Settings *current, const Bytes *photo, const char *settings_file,
                         Error *error)
{
    Settings *kept = memory_copy(current, 1, sizeof *current);
    bool first_is_kept = calibration_read_previous(kept, NULL) &&
                         strcmp(path_name(kept->camera.empty_table), PHOTO_NAMES[0]) == 0;
    free(kept);
    char path[PATH_MAX], directory[PATH_MAX] = ".";
    path_directory(directory, settings_file);
    return state_path(current, PHOTO_NAMES[first_is_kept], path, error) &&
           file_write(path, photo->data, photo->size, error) &&
           directory_create(directory, 0777, error) &&
           settings_edit_file(settings_file, "camera.empty_table", path, error);
}

bool calibration_restore(const Settings *current, const char *settings_file, Error *error)
{
    Settings *previous = memory_copy(current, 1, sizeof *current);
    bool restored = calibration_read_previous(previous, error) &&
                    put_in_use(previous, settings_file, error) && keep_as_previous(current, error);
    free(previous);
    return restored;
}

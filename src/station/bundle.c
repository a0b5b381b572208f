#include "station/bundle.h"

#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/limits.h"
#include "base/version.h"
#include "station/store/archive.h"

static bool add_text(const char *folder, const char *name, Text *text, Error *error)
{
    char path[PATH_MAX];
    bool ok = path_join(path, folder, name) && file_write(path, text->data, text->size, error);
    text_free(text);
    return ok;
}

/* A bundle is most wanted when things are broken, so what cannot be read is left out. */
static bool add_copy(const char *folder, const char *name, const char *from, Error *error)
{
    Bytes file = {0};
    return !file_read(from, LIMIT_PICTURE_BYTES, &file, NULL) ||
           add_text(folder, name, &file, error);
}

static bool add_report(const char *folder, const Diagnosis *diagnosis, Error *error)
{
    Text report = {0}, settings = {0};
    struct utsname system = {0};
    char stamp[20];
    uname(&system);
    clock_format(stamp, clock_calendar_s());
    text_printf(&report, "panto " PANTO_VERSION " on %s %s %s, %s\n\n", system.sysname,
                system.release, system.machine, stamp);
    diagnosis_report(diagnosis, &report);
    if (!add_text(folder, "report.txt", &report, error))
        return false;
    settings_write(&diagnosis->settings, NULL, NULL, &settings);
    return add_text(folder, "settings.ini", &settings, error);
}

static bool add_history(const char *folder, const char *state_dir, Error *error)
{
    Text csv = {0};
    Store *store = store_open_to_read(state_dir, NULL);
    if (!store)
        return true;
    store_history_csv(store, &csv, NULL);
    store_close(store);
    return add_text(folder, "history.csv", &csv, error);
}

static bool add_latest_run(const char *folder, const char *state_dir, Error *error)
{
    static const char *const names[] = {"photo.jpg",     "photo.png",  "photo",
                                        "outlines.json", "program.nc", "settings.ini"};
    Archive archive;
    archive_open(&archive, state_dir);
    bool ok = true;
    for (size_t i = 0; ok && archive.entries.count && i < COUNT_OF(names); i++) {
        Bytes file = {0};
        char name[64];
        snprintf(name, sizeof name, "latest-run-%s", names[i]);
        ok = !archive_read(&archive, ARRAY_LAST(&archive.entries).key, names[i], &file, NULL) ||
             add_text(folder, name, &file, error);
    }
    archive_close(&archive);
    return ok;
}

static bool add_state(const char *folder, const char *state_dir, Error *error)
{
    static const char *const logs[] = {"panto.log", "panto.log.1"};
    char path[PATH_MAX];
    for (size_t i = 0; i < COUNT_OF(logs); i++)
        if (path_join(path, state_dir, logs[i]) && !add_copy(folder, logs[i], path, error))
            return false;
    return add_history(folder, state_dir, error) && add_latest_run(folder, state_dir, error);
}

static bool pack(char *scratch, char *packed, Error *error)
{
    char *words[] = {"tar", "-czf", packed, "-C", scratch, "panto-support", NULL};
    pid_t tar = 0;
    int status = -1;
    if (!posix_spawnp(&tar, words[0], NULL, NULL, words, environ))
        waitpid(tar, &status, 0);
    return !status || FAIL(error, "Check that tar and gzip are installed, and that /tmp has room.",
                           "tar could not pack the bundle");
}

bool bundle_write(const Diagnosis *diagnosis, const char *path, Error *error)
{
    char scratch[] = "/tmp/panto-bundle-XXXXXX", folder[64], packed[64];
    if (!mkdtemp(scratch))
        return FAIL(error, "Free some space in /tmp.", "cannot make a folder for the bundle");
    snprintf(folder, sizeof folder, "%s/panto-support", scratch);
    snprintf(packed, sizeof packed, "%s/packed", scratch);
    Bytes bundle = {0};
    bool ok = directory_create(folder, 0755, error) && add_report(folder, diagnosis, error) &&
              add_copy(folder, "empty-table", diagnosis->settings.camera.empty_table, error) &&
              (!*diagnosis->state_dir || add_state(folder, diagnosis->state_dir, error)) &&
              pack(scratch, packed, error) && file_read(packed, SIZE_MAX / 2, &bundle, error) &&
              file_write(path, bundle.data, bundle.size, error);
    text_free(&bundle);
    directory_remove_tree(scratch);
    return ok;
}

/* The log is small, so each change replaces it whole: there is never half a row to recover from. */
#include "job/shoe/shoe_folder.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clock.h"

static const char LOG_NAME[] = "log.csv";

static bool join(char joined[PATH_MAX], const char *folder, const char *name, Error *error)
{
    return path_join(joined, folder, name) ||
           FAIL(error, "Set a shorter digitize.folder.", "the shoe's full name is too long");
}

static double log_changed_s(const char *parent, const char *name)
{
    char folder[PATH_MAX], log[PATH_MAX];
    struct stat status;
    if (*name == '.' || !path_join(folder, parent, name) || !path_join(log, folder, LOG_NAME) ||
        stat(log, &status) != 0)
        return -1;
    return (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
}

static void latest_name(const char *parent, char name[NAME_MAX + 1])
{
    char stamp[20];
    clock_format(stamp, clock_calendar_s());
    snprintf(name, NAME_MAX + 1, "shoe-%.10s-%.2s%.2s", stamp, stamp + 11, stamp + 14);
    DIR *listing = opendir(parent);
    if (!listing)
        return;
    double latest_s = -1;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        double changed_s = log_changed_s(parent, entry->d_name);
        if (changed_s > latest_s) {
            latest_s = changed_s;
            string_copy(name, NAME_MAX + 1, entry->d_name);
        }
    }
    closedir(listing);
}

bool shoe_folder_open(ShoeFolder *shoe, const char *parent, const char *name, int counter_bits,
                      Error *error)
{
    *shoe = (ShoeFolder){0};
    char latest[NAME_MAX + 1], log[PATH_MAX];
    if (*name == '.' || strchr(name, '/'))
        return FAIL(error, "Choose another name.",
                    "a shoe's name cannot hold a slash or begin with a dot");
    if (!*name)
        latest_name(parent, latest);
    return join(shoe->path, parent, *name ? name : latest, error) &&
           join(log, shoe->path, LOG_NAME, error) && directory_create(shoe->path, 0775, error) &&
           (!file_exists(log) || arm_log_read(log, counter_bits, &shoe->log, error));
}

void shoe_folder_free(ShoeFolder *shoe)
{
    ARRAY_FREE(&shoe->log);
    ARRAY_FREE(&shoe->undone);
}

/* Frees the contents. */
static bool save(const ShoeFolder *shoe, const char *name, Bytes *contents, Error *error)
{
    char path[PATH_MAX];
    bool ok = join(path, shoe->path, name, error) &&
              file_write(path, contents->data, contents->size, error);
    text_free(contents);
    return ok;
}

static bool save_log(ShoeFolder *shoe, Error *error)
{
    Text text = {0};
    arm_log_write(&shoe->log, &text);
    for (size_t i = 0; i < shoe->log.count; i++)
        shoe->log.items[i].row = (int)i + 2;
    return save(shoe, LOG_NAME, &text, error);
}

static bool add(ShoeFolder *shoe, ArmReading reading, Error *error)
{
    if (shoe->log.count >= ARM_LOG_MOST_ROWS)
        return FAIL(error, "Start another shoe.", "the log is full");
    ARRAY_PUSH(&shoe->log, reading);
    bool saved = save_log(shoe, error);
    shoe->log.count -= !saved;
    return saved;
}

bool shoe_folder_take(ShoeFolder *shoe, GaugeLine line, const ArmCounts *shown, Error *error)
{
    if (!add(shoe, (ArmReading){.line = line, .shown = *shown}, error))
        return false;
    shoe->undone.count = 0;
    return true;
}

bool shoe_folder_undo(ShoeFolder *shoe, Error *error)
{
    if (shoe->log.count == 0)
        return FAIL(error, "Take one first.", "there is no point to undo");
    ArmReading last = shoe->log.items[--shoe->log.count];
    if (!save_log(shoe, error)) {
        shoe->log.count++;
        return false;
    }
    ARRAY_PUSH(&shoe->undone, last);
    return true;
}

bool shoe_folder_redo(ShoeFolder *shoe, Error *error)
{
    if (shoe->undone.count == 0)
        return FAIL(error, "Take it again.", "there is no undone point to put back");
    if (!add(shoe, ARRAY_LAST(&shoe->undone), error))
        return false;
    shoe->undone.count--;
    return true;
}

bool shoe_folder_export(const ShoeFolder *shoe, const Settings *settings, int *stray_row,
                        Error *error)
{
    Digitized result;
    Bytes points = {0}, path = {0}, drawing = {0};
    bool ok = digitize_solve(settings, &shoe->log, &result, error) &&
              digitize_write(&result, "csv", &points, error) &&
              digitize_add_path(settings, &result, error) &&
              digitize_write(&result, "csv", &path, error) &&
              digitize_write(&result, "dxf", &drawing, error) &&
              save(shoe, "points.csv", &points, error) && save(shoe, "path.csv", &path, error) &&
              save(shoe, "shoe.dxf", &drawing, error);
    *stray_row = result.stray_row;
    text_free(&points);
    text_free(&path);
    text_free(&drawing);
    digitized_free(&result);
    return ok;
}

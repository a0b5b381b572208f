#include "station/library/library_change.h"

#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "job/library/library_edit.h"

/* Its whole path goes into the settings file, where a relative one would mean another place. */
static bool found_library(Settings *settings, Error *error)
{
    char state_dir[PATH_MAX], folder[PATH_MAX];
    if (!realpath(settings->station.state_dir, state_dir) ||
        !path_join(folder, state_dir, "library"))
        return FAIL(error, "Set library.folder.", "cannot make a library in %s: %s",
                    settings->station.state_dir, strerror(errno));
    return settings_set(settings, "library.folder", folder, error);
}

static bool teach(LibraryChange *change, Error *error)
{
    if (change->founds_library && !found_library(&change->settings, error))
        return false;
    Part part = part_from_patch(&change->lesson.shape, &change->lesson.bare, change->command.name);
    PartSaving saving = change->command.number ? SAVE_AS_REPLACING : SAVE_AS_NEW;
    bool saved = library_save(&change->settings, &part, saving, error);
    part_free(&part);
    return saved;
}

void library_change_make(LibraryChange *change)
{
    const StationCommand *command = &change->command;
    const Settings *settings = &change->settings;
    if (command->kind == COMMAND_TEACH_PART)
        change->made = teach(change, &change->fault);
    else if (command->kind == COMMAND_RENAME_PART)
        change->made = library_rename(settings, command->name, command->text, &change->fault);
    else if (command->kind == COMMAND_RETIRE_PART)
        change->made = library_retire(settings, command->name, &change->fault);
    else
        change->made = library_retire_file(settings, command->text, &change->fault);
}

void library_change_describe(const LibraryChange *change, Text *text)
{
    const StationCommand *command = &change->command;
    if (command->kind == COMMAND_TEACH_PART)
        text_printf(text, "\"%s\" is saved in the library", command->name);
    else if (command->kind == COMMAND_RENAME_PART)
        text_printf(text, "\"%s\" is now named \"%s\"", command->name, command->text);
    else
        text_printf(text, "\"%s\" is retired",
                    command->kind == COMMAND_RETIRE_PART ? command->name : command->text);
}

void library_change_free(LibraryChange *change)
{
    if (change)
        lesson_free(&change->lesson);
    free(change);
}

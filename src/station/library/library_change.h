/* One change to the library's folder, from the command that asks for it to its outcome. */
#pragma once

#include "station/library/lesson.h"

typedef struct {
    StationCommand command; /* COMMAND_TEACH_PART, _RENAME_PART, _RETIRE_PART or _RETIRE_FILE */
    Settings settings;      /* they name the folder, once the change is made */
    bool founds_library;    /* there was none: it is made in the state directory */
    Lesson lesson;
    bool made; /* else `fault` says why not */
    Error fault;
} LibraryChange;

/* Waits for the disk, and touches nothing but the change. */
void library_change_make(LibraryChange *change);
/* "flap is saved in the library", with no full stop. */
void library_change_describe(const LibraryChange *change, Text *text);
/* Accepts null. */
void library_change_free(LibraryChange *change);

/* Teaching, renaming and retiring parts. No file is ever written over or deleted. The next
 * library_open() shows each change. To list the parts, open the library (library.h). */
#pragma once

#include "job/library/library.h"

/* The folder, inside library.folder, that retired files go to. */
#define LIBRARY_RETIRED_FOLDER "retired"

/* Fails, with the reason, when a file of this name would not give a part of this name. It does not
 * look at the disk, so a text field may call it on each key. */
bool library_check_name(const char *name, Error *error);

/* The patch, squared up and moved to X0 Y0. Of `bare`, such as omission_lines() gives, it takes
 * the lines that lie on this patch. Release it with part_free(). */
Part part_from_patch(const Patch *patch, const Polylines *bare, const char *name);

typedef enum {
    SAVE_AS_NEW,      /* refuse a name that is taken */
    SAVE_AS_REPLACING /* retire the part of that name, if there is one */
} PartSaving;

/* Writes NAME.dxf, and makes the folder if need be. Refuses a shape that the library has under
 * another name, since no photo could tell the two apart. */
bool library_save(const Settings *settings, const Part *part, PartSaving saving, Error *error);
/* These two refuse a part that shares its file with others. */
bool library_rename(const Settings *settings, const char *name, const char *new_name, Error *error);
bool library_retire(const Settings *settings, const char *name, Error *error);
/* The `file` of an entry or of a fault, with all the parts in it. */
bool library_retire_file(const Settings *settings, const char *file, Error *error);

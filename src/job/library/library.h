/* The parts in library.folder. They are read once and kept: opening the library again reads only
 * the files that have changed. Any thread may call these, but they wait for the disk. */
#pragma once

#include "settings/settings.h"
#include "vision/recognise/recognise.h"

typedef struct {
    const Part *part;
    const char *file;       /* its name in the folder, as it is on the disk */
    size_t parts_in_file;   /* with this one */
    const char *unit_guess; /* a warning, or null when the file's unit is known */
} LibraryEntry;

/* A file that cannot be read, or that repeats another's part name. */
typedef struct {
    const char *file;
    Error error;
} LibraryFault;

/* The folder as it was when it was opened. It never changes, and is good until it is closed. */
typedef struct {
    ARRAY(LibraryEntry) entries; /* by name, ignoring case */
    ARRAY(LibraryFault) faults;
    KnownParts known; /* in the order of the entries */
} Library;

bool library_is_set(const Settings *settings);
/* Null when the folder cannot be read. A damaged file is only listed among the faults, so that it
 * can be shown and retired. */
const Library *library_open(const Settings *settings, Error *error);
/* Accepts null. */
void library_close(const Library *library);
/* Fails with the first fault. No piece may be named then: the missing part could be its twin. */
bool library_is_sound(const Library *library, Error *error);
/* Ignores the case of ASCII letters. Null when there is none. */
const LibraryEntry *library_find(const Library *library, const char *name);
PieceLimits library_limits(const Settings *settings);

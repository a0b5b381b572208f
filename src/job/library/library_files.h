/* The drawings of one folder, each read again only when it has changed. */
#pragma once

#include <stdatomic.h>
#include <sys/stat.h>

#include "base/error.h"
#include "vision/recognise/recognise.h"

/* Shared by every opened library that has this state of the file. */
typedef struct {
    char *name;
    Parts parts;
    KnownParts known;
    char *unit_guess; /* or null */
    Error *fault;     /* or null */
    dev_t device;
    ino_t inode;
    off_t bytes;
    struct timespec modified, changed;
    bool settled; /* another change would show in those times */
    atomic_int users;
} LibraryFile;

typedef struct {
    ARRAY(LibraryFile *) files; /* by name, unless they are as before */
    bool as_before;
    bool watchable; /* all can be read, and none can change except through this folder */
} LibraryFiles;

bool library_files_read(const char *folder, const char *unit, const LibraryFiles *before,
                        LibraryFiles *now, Error *error);
void library_files_free(LibraryFiles *files);

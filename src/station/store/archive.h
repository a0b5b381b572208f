/* The jobs' files, within a disk limit. STATE_DIR/jobs/JOB/RUN/ holds a run's photo, outlines,
 * program and settings; run 0 holds the file that the job was made from. */
#pragma once

#include "base/file.h"
#include "station/store/store.h"

typedef struct {
    int64_t job_id, run_id;
} RunKey;

typedef struct {
    RunKey key;
    uint64_t bytes;
} ArchiveEntry;

typedef struct {
    char root[PATH_MAX];
    ARRAY(ArchiveEntry) entries; /* oldest first */
} Archive;

void archive_open(Archive *archive, const char *state_dir);
void archive_close(Archive *archive);

bool archive_write(Archive *archive, RunKey key, const char *name, const Bytes *file, Error *error);
bool archive_read(const Archive *archive, RunKey key, const char *name, Bytes *file, Error *error);
bool archive_has(const Archive *archive, RunKey key, const char *name);
void archive_remove(Archive *archive, RunKey key);

/* Removes the oldest runs' files until the rest fit, sparing those that are `needed`. */
void archive_prune(Archive *archive, uint64_t limit_bytes,
                   bool (*needed)(RunKey key, void *context), void *context);

/* Removes a directory with all that is in it, following no link. */
void directory_remove_tree(const char *path);

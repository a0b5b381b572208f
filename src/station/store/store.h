/* The queue and the history, in STATE_DIR/panto.db. A change is on the disk when its call returns,
 * or has not happened at all. A run is recorded before the machine moves, and its end is recorded
 * together with its job's, so that a power cut can neither lose nor repeat a load. */
#pragma once

#include "base/array.h"
#include "station/store/piece_counts.h"

typedef struct sqlite3 Store;

/* JobRecord.kind of a G-code file, which no JobKind plans. */
#define JOB_KIND_OF_FILE "gcode"

typedef struct {
    int64_t id;
    char name[STATION_NAME_SIZE], recipe[STATION_NAME_SIZE], kind[STATION_NAME_SIZE];
    char file[STATION_NAME_SIZE];
    JobState state; /* never JOB_READY: a plan does not outlive the station */
    int loads_done, loads_wanted;
    int coats_done, coats; /* of the load on the table */
    double coat_s;         /* the latest estimate, or 0 */
    double drying_s;
    double dry_at; /* when the last coat is dry, in seconds since 1970 */
    char code[STATION_NAME_SIZE];
    PieceCounts
        pieces; /* if it wants any, loads_wanted is one more than loads_done until it ends */
} JobRecord;

typedef ARRAY(JobRecord) JobRecords;

/* How far a program has been executed: all lines before `line`, and a share of that one. */
typedef struct {
    size_t line;
    double fraction;
} Checkpoint;

typedef struct {
    int64_t id;
    RunView view;
    Checkpoint reached;
    bool finishes_load;
    bool dyes; /* its work wears the felt and uses ink; not kept */
} RunRecord;

typedef struct {
    char operator_name[STATION_NAME_SIZE];
    double began_at;          /* in seconds since 1970 */
    double dyed_mm[SUPPLIES]; /* since each was renewed */
} ShiftRecord;

/* For the station, which holds the directory's lock. Whatever was running or drying when the last
 * one ended becomes interrupted. An older file is upgraded, whole or not at all. */
Store *store_open(const char *state_dir, Error *error);
/* Changes nothing in the file, whatever its version. */
Store *store_open_to_read(const char *state_dir, Error *error);
void store_close(Store *store);

/* Notes whether a real machine works from this store, and refuses the demo one that has. */
bool store_claim(Store *store, bool real_machine, bool demo, Error *error);

/* The ids that the next job and the next run will take. Ids are never used twice. */
bool store_next_ids(Store *store, int64_t *job_id, int64_t *run_id, Error *error);

/* Adds or changes both at once; either may be NULL. A new job goes to the end of the queue. */
bool store_save(Store *store, const JobRecord *job, const RunRecord *run, Error *error);
bool store_swap_jobs(Store *store, int64_t id, int64_t other_id, Error *error);
bool store_put_job_first(Store *store, int64_t id, Error *error);

bool store_shift(Store *store, ShiftRecord *shift, Error *error);
bool store_begin_shift(Store *store, const char *operator_name, double at, Error *error);
bool store_renew_supply(Store *store, Supply supply, Error *error);

/* Unfinished jobs in running order, then the `finished` latest others. */
bool store_jobs(Store *store, int finished, JobRecords *jobs, Error *error);
/* The latest real run of the job's present load; its id is 0 if there is none. */
bool store_last_run(Store *store, const JobRecord *job, RunRecord *run, Error *error);
/* The latest run that finished a load of this kind of job from the camera; likewise. */
bool store_last_finishing_run(Store *store, const char *kind, RunRecord *run, Error *error);
bool store_history(Store *store, int most, RunViews *runs, Error *error);
bool store_history_csv(Store *store, Text *csv, Error *error);
/* Forgets finished jobs' runs beyond the latest `keep`, and those jobs. */
bool store_trim(Store *store, int keep, Error *error);

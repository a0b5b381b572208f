/* What a shop keeps count of: pieces, shifts, time and supplies. */
#pragma once

#include "station/cycle/load.h"
#include "station/protocol/inbox.h"

typedef struct Station Station;

/* Times are on the station's clock. */
typedef struct {
    ShiftRecord record;
    double named_s;     /* when the operator gave their name */
    double stood_s;     /* since when no run has been under way; NAN before the first */
    double dried_s;     /* how much of that a coat has been drying */
    double accounted_s; /* up to when dried_s is counted */
} Shift;

/* recipe_edit.c */
bool recipe_command(Station *station, const QueuedRequest *queued, Error *error);

/* job_code.c */
bool job_code_choose(Station *station, const QueuedRequest *queued, Error *error);

/* tally.c */
/* Counts the load in hand, whose last coat has just ended, in `job` and in the cycle's run. Says
 * what it counted, after a colon or not at all. */
void tally_load(Station *station, JobRecord *job, Text *words);
/* After a restart: what lay on the table when the last load was counted. */
void tally_recall(Station *station);
/* The name of a good piece to be dyed that a job of pieces does not ask for, or NULL. */
const char *tally_unwanted_part(const Load *load, const JobRecord *job);

/* wanted_pieces.c */
/* Reads "500 pocket, 250 flap" as what `counts` wants from now on. Every name must be in the
 * library of these settings. */
bool wanted_pieces_read(const char *words, const Settings *settings, const JobKind *kind,
                        PieceCounts *counts, Error *error);

/* shift.c */
bool shift_open(Station *station, Error *error);
bool shift_command(Station *station, const QueuedRequest *queued, Error *error);
/* Call before the cycle's state changes. */
void shift_account(Station *station);
/* Gives a new run the time that the machine stood before it. */
void shift_time_run(Station *station, RunRecord *run);
/* The time up to now is in a run's record. */
void shift_restart_clock(Station *station);
/* Call when a run's end has been recorded. */
void shift_follow_run(Station *station);
void shift_show(Station *station);

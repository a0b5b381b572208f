/* The station's side of cutting from a sheet: the search that it shows, the operator's marks, and
 * the rest of the sheet. */
#pragma once

#include "station/protocol/inbox.h"
#include "station/sheet/sheet_load.h"
#include "station/worker.h"

typedef struct RestWork RestWork;

typedef struct {
    LiveSearch search;
    KnownSheet known;
    SheetMarks marks;   /* of the load in hand: the operator's latest */
    bool marks_changed; /* the load has yet to get them */
    Worker rest_worker;
    RestWork *rest; /* that worker's, while it is busy */
} SheetDesk;

/* sheet_commands.c, above the cycle. */
bool sheet_mark(Station *station, const QueuedRequest *queued, Error *error);
bool sheet_accept_layout(Station *station, const QueuedRequest *queued, Error *error);
/* Fills in the snapshot, after the worker has said what it does. */
void sheet_show(Station *station);

/* sheet_rest.c */
bool sheet_can_save_rest(const Station *station);
bool sheet_save_rest(Station *station, const QueuedRequest *queued, Error *error);
/* The drawing that was saved under this name. */
bool sheet_find_rest(const Station *station, const char *name, char path[PATH_MAX], Error *error);

/* sheet_desk.c, below the cycle. */
void sheet_desk_open(Station *station);
void sheet_desk_recall(Station *station);
void sheet_desk_close(SheetDesk *desk);
/* For a new load: if its file is a drawing and the station has a camera, it takes photos too. */
void sheet_begin_load(Station *station, const JobRecord *job);
/* Before the worker gets the load. */
void sheet_prepare_plan(Station *station);
/* Makes the load's sheet, with these marks, the known one. */
void sheet_remember(Station *station, const SheetMarks *marks, RunKey cut_by);
/* Whether a layout is being made that only a person at a screen could use. */
bool sheet_is_nesting(const Station *station);

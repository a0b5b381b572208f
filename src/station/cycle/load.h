/* One load: the leather that lies on the table, and the plan for it. Nothing here touches a device,
 * and while load_plan runs on the worker's thread, the load is that thread's alone. */
#pragma once

#include "job/job.h"
#include "station/cycle/program.h"
#include "station/store/archive.h"

typedef struct {
    int64_t job_id;
    char name[STATION_NAME_SIZE];
    Settings settings;
    const JobKind *kind; /* NULL for a G-code file */
    Bytes source;        /* the photo, or the G-code file */
    bool source_is_new;  /* its outlines have yet to be found, and compared with the last */
    bool dry_run;

    Table table; /* these three carry over from photo to photo */
    Omissions omissions;
    Polylines done;

    bool planned; /* else `refusal` says why not */
    Error refusal;
    bool seen;  /* the source gave outlines or a plan, even if the plan was then refused */
    bool moved; /* since the last photo, and where */
    Vec2 moved_at;
    Program program;
    bool burns; /* the plan turns a beam on */
    double estimate_s, blur_mm;
    Text summary;
    Polylines skipped;
    Image preview;
    Box preview_area;
    Scene scene; /* for the caller to take */
    Ints points_before;
} Load;

void load_plan(Load *load, const Progress *progress);
void load_free(Load *load);

/* Whether it is planned from outlines, so that edges can be left out and a run resumed. */
bool load_replans(const Load *load);

/* Draws load->scene. */
void load_draw(Load *load);

/* Keeps all that a run was made from. */
bool load_save(const Load *load, Archive *archive, RunKey key, Error *error);
/* Takes back the outlines and omissions of that run and, if it ended early, what it had dyed. */
bool load_restore(Load *load, const Archive *archive, const RunRecord *run, Error *error);

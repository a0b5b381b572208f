/* One load: the leather that lies on the table, and the plan for it. Nothing here touches a device,
 * and while load_plan runs on the worker's thread, the load is that thread's alone. */
#pragma once

#include "job/job.h"
#include "station/cycle/drying.h"
#include "station/cycle/program.h"
#include "station/sheet/sheet_load.h"
#include "station/store/archive.h"

enum { LOAD_PREVIEW_PX = 600 };

struct Load {
    int64_t job_id;
    char name[STATION_NAME_SIZE];
    char source_name[STATION_NAME_SIZE]; /* a drawing's own, which tells its format and unit */
    Settings settings;
    const JobKind *kind; /* NULL for a G-code file */
    Bytes source;        /* the photo, or the G-code file */
    int64_t photo_id;    /* names the source */
    bool from_camera;
    bool follows_omissions; /* the job's last load had edges left out */
    bool source_is_new;     /* its outlines have yet to be found, and compared with the last */
    bool dry_run;

    Table table; /* these three carry over from photo to photo */
    Omissions omissions;
    Polylines done;
    SheetLoad sheet; /* of a kind that nests */

    bool planned; /* else `refusal` says why not */
    Error refusal;
    bool seen;  /* the source gave outlines or a plan, even if the plan was then refused */
    bool moved; /* since the last photo, and where */
    Vec2 moved_at;
    bool needs_confirming; /* it may have moved since a person last started it */
    InkVisits visits;
    Program program;
    bool burns; /* the plan turns a beam on */
    double estimate_s, blur_mm;
    Text summary;
    Polylines skipped;
    Image preview;
    Box preview_area;
    Scene scene; /* for the caller to take */
    Ints points_before;
};

/* Takes the bytes, for the next load_plan(). */
void load_take_source(Load *load, Bytes *source, int64_t photo_id);
/* The next photo is then compared with nothing. */
void load_forget_leather(Load *load);
void load_plan(Load *load, const Progress *progress);
void load_free(Load *load);

/* Whether it is planned from outlines, so that edges can be left out and a run resumed. */
static inline bool load_replans(const Load *load)
{
    return load->kind && load->kind->replans;
}

/* Whether its job lays parts out on a sheet. */
static inline bool load_nests(const Load *load)
{
    return load->kind && load->kind->find_sheet;
}

/* Whether a new photo can show that it has not moved, even after a coat. */
static inline bool load_can_be_checked(const Load *load)
{
    return load->from_camera && load_replans(load);
}

/* Whether a stopped run can carry on, once a new photo has shown that the work has not moved. */
static inline bool load_can_carry_on(const Load *load)
{
    return load_can_be_checked(load) || (load->from_camera && load->sheet.begun);
}

/* A plan that is laid out on the table starts from the tank; a file's own program starts anywhere.
 */
static inline bool load_needs_parking(const Load *load)
{
    return load->kind && !load->kind->needs_file;
}

bool load_patch_is_left_out(const Load *load, size_t patch);
/* Whether it is not left out, and `ink` or an earlier run of this coat went along it. */
bool load_patch_is_dyed(const Load *load, size_t patch, const Polylines *ink);
/* Whether it lies just as one of these did. */
bool load_patch_is_among(const Load *load, size_t patch, const Patches *patches);
/* Replaces both lists by copies: of the patches that are left out whole, and of the others. */
void load_list_patches(const Load *load, Patches *worked, Patches *left_out);
/* Whether a patch that is to be dyed lies just as one of these did. */
bool load_has_any_of(const Load *load, const Patches *patches);

/* From the photo when `table` is NULL. Returns the table that the job worked from. */
Table load_run_job(Load *load, const Table *table, const Progress *progress);
void load_take_preview(Load *load, JobPlan *plan);

/* Draws load->scene. */
void load_draw(Load *load);

/* Keeps all that a run was made from. */
bool load_save(const Load *load, Archive *archive, RunKey key, Error *error);
/* Adds to load->done what the program had dyed or cut by then. */
void load_add_done(Load *load, const Program *program, Checkpoint reached);
/* Takes back the outlines, omissions and layout of that run and, if it ended early, what it had
 * done. */
bool load_restore(Load *load, const Archive *archive, const RunRecord *run, Error *error);
bool load_has_settings_of(const Load *load, const Archive *archive, RunKey key);

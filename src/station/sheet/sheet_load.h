/* What a load holds when it is a sheet that parts are cut from. */
#pragma once

#include "station/sheet/live_search.h"
#include "station/sheet/sheet_marks.h"

/* What the last photo did to the marks of the known sheet. */
typedef enum { MARKS_NO_NEWS, MARKS_KEPT, MARKS_MOVED, MARKS_DROPPED } MarksNews;

typedef struct {
    /* Only the station's thread writes these. */
    Bytes drawing; /* of a job whose drawing is laid on the photo */
    KnownSheet known;
    LiveSearch *search;
    bool begun; /* cutting has begun, so the layout and the marks stay as they are */

    Table seen;      /* as photographed for the layout; the load's table has the usable part */
    Grain own_grain; /* the drawing's or the recipe's */
    SheetMarks marks;
    MarksNews news;
    bool like_last_cut; /* it has the outline of the sheet that was cut last */
    bool hides_cuts;    /* and shows none of its cuts */
    Text warnings;      /* about the photo */
    Text layout;        /* while there is one, it is planned again with no search */
    bool awaits_layout; /* the photo has been read, and the search is still to come */
} SheetLoad;

typedef struct Load Load;

/* sheet_plan.c, on the worker's thread. */
void sheet_load_plan(Load *load, const Progress *progress);

/* sheet_look.c, likewise. */
/* Makes what was found the load's sheet, with its drawing and its marks. */
bool sheet_take_photo(Load *load, JobPlan *found, Error *error);
/* The first stage of the load's job, on a photo or a drawing. Free `found` either way. */
bool sheet_find_in(const Load *load, const Bytes *source, const Progress *progress, JobPlan *found,
                   Error *error);

/* sheet_files.c */
bool sheet_load_save(const Load *load, Archive *archive, RunKey key, Error *error);
/* Runs of panto 0.2.0 and before have no layout. */
bool sheet_load_is_saved(const Archive *archive, RunKey key);
bool sheet_load_restore(Load *load, const Archive *archive, RunKey key, Error *error);
bool known_sheet_save(const KnownSheet *known, const char *state_dir, Error *error);
/* True, and empty, when there is none. */
bool known_sheet_restore(KnownSheet *known, const char *state_dir, Error *error);

/* sheet_load.c */
Grain sheet_load_grain(const SheetLoad *sheet);
/* Free its scars. */
SheetNotes sheet_load_notes(const SheetLoad *sheet);
/* The first thing that a person must know before starting, or an empty cause. */
FaultText sheet_load_warning(const Load *load);
void sheet_load_free(SheetLoad *sheet);

/* A job turns one picture into a verified program. The command line and the station run every kind
 * through this table. A file job/NAME_job.c that defines `const JobKind NAME_job` is found by the
 * build. */
#pragma once

#include <stdint.h>

#include "base/image.h"
#include "base/progress.h"
#include "geometry/table.h"
#include "geometry/toolpath.h"
#include "plan/dye/omission.h"
#include "plan/verify_table.h"
#include "settings/settings.h"

/* What a person knows of a sheet, and its photo does not show. */
typedef struct {
    Patches scars;    /* defects, which may overlap one another and the sheet's edge */
    double grain_rad; /* anticlockwise from X; NAN leaves it to the settings */
} SheetNotes;

/* The best layout of a search that is still running. */
typedef struct LayoutSoFar LayoutSoFar;

struct LayoutSoFar {
    bool improved; /* since the last call; true at the first */
    size_t part_count;
    double used_share; /* the parts' area over the sheet's usable area */
    double length_mm;  /* that the parts take when all are placed; else 0 */
    double share_done, seconds_left;
    /* Adds the finished parts as they lie on the table. It takes time, so it is called seldom. */
    void (*add_parts)(const LayoutSoFar *layout, Patches *parts);
    const void *context; /* for add_parts */
};

typedef enum {
    SEARCH_GO_ON,
    SEARCH_ACCEPT, /* plan with the layout that was just given */
    SEARCH_ABANDON /* fail at once, with any error */
} SearchAnswer;

typedef struct {
    /* Called on job_plan()'s thread, several times a second while a search runs. */
    SearchAnswer (*see)(void *context, const LayoutSoFar *layout);
    void *context;
} SearchWatch;

typedef struct {
    const Settings *settings;
    const Bytes *photo; /* the picture's file, still encoded */
    const char *name;   /* users' text, for messages and comments */
    const Progress *progress;
    int preview_px; /* the longer side wanted of JobPlan.preview, or 0 for none */
    bool dry_run;   /* follow the path with no ink, beam or cutting */

    /* The pictures after the first, for a kind that takes several. */
    const Bytes *more_photos;
    size_t more_photo_count;

    /* For a kind that `replans`; each may be null. */
    const Table *table; /* from an earlier plan; the photo is then not read */
    const Omissions *omissions;
    /* The same load at its last photo: a symmetric part keeps its bare edges where they were. */
    const Table *earlier;
    bool omit_rejects;     /* leave out the patches that the library calls bad or unknown */
    const Polylines *done; /* the tip's paths along which this coat is already laid */

    /* For a kind with `find_sheet`; each may be null. It takes `table` too, and uses it as it is.
     * Its `done` holds the cuts already made, and job_plan() leaves them out of the checked path.
     */
    const SheetNotes *notes;
    const SearchWatch *watch;
    const Text *layout; /* an earlier JobPlan.layout, which is checked and used with no search */
} JobRequest;

typedef struct {
    Table table;
    Toolpath path;      /* where the tool goes on the table */
    Toolpath commanded; /* the program's numbers, where a correction makes them differ */
    bool verified;      /* set by job_plan() alone */
    Polylines skipped;  /* work that the tool cannot reach */
    double estimate_s;
    Text summary; /* a few lines for a person, each ending in LF */

    /* A small copy of the photo, or the shaded relief, as it lies on the table: its top row is at
     * preview_area.max.y. For looking at; nothing is measured on it. */
    Image preview;
    Box preview_area;
    double sharpness_px; /* the blur of the photo's edges, or 0 when it was not measured */
    double sharpness_mm; /* the same on the table */

    /* Of a kind with `find_sheet`. Its table's work still includes the notes' scars. */
    Text layout;      /* where each part lies: the kind's own JSON, with a version */
    double grain_rad; /* from find_sheet(): the drawing's or the settings'; NAN for none */

    void *detail; /* the kind's own results */
    void (*free_detail)(void *detail);
} JobPlan;

typedef enum { JOB_TOOL_FELT_TIP, JOB_TOOL_PEN, JOB_TOOL_LASER, JOB_TOOL_CUTTER } JobToolKind;

typedef struct {
    JobToolKind kind;
    char name[48]; /* as a person is asked to fit it: "4 mm felt tip". Two tools differ by name */
} JobTool;

typedef enum {
    PARK_IN_TANK, /* round the work, and down into the water */
    PARK_LIFTED,  /* up and clear of the work, then straight there */
    PARK_AS_IT_IS /* a tool that touches nothing, and has no lift */
} JobParking;

/* What the preview shows first, and the words of its legend. */
typedef enum {
    DRAWN_AS_EDGES,  /* outlines with the path along them */
    DRAWN_AS_LINES,  /* the path itself */
    DRAWN_AS_SURFACE /* the shaded picture, which its dense path would hide */
} JobDrawing;

typedef struct {
    const char *name;    /* of the command and of the recipe kind */
    const char *formats; /* the extensions that write() takes: "nc svg png" */
    bool replans;        /* takes table, omissions and done from its request */
    bool needs_laser_mode;
    bool reads_drawings; /* a DXF or SVG file may stand for its picture */
    bool needs_file;     /* its picture is not a photo of the table, so no real camera gives it */

    JobTool (*tool)(const Settings *settings);
    JobParking (*parking)(const Settings *settings);
    JobDrawing drawing;

    /* Null for a thin tool that works on the material. */
    ToolRoom (*room)(const Settings *settings);

    /* The next five are for job_plan() and job_write() alone, which call them in this order. */
    /* On a refusal, leaves in `plan` what it had found, for the preview. Free it either way. */
    bool (*plan)(const JobRequest *request, JobPlan *plan, Error *error);
    /* The kind's own check of the path. The travel limits, the obstacles and the photo are checked
     * for every kind. A kind without one can write no program. */
    bool (*verify)(const JobRequest *request, const JobPlan *plan, Error *error);
    /* Makes a verified path a dry run. Null when plan() has made it one already. */
    void (*disarm)(const JobRequest *request, Toolpath *path);
    /* Adds to the summary, once the time is estimated. May be null. */
    void (*summarise)(const JobRequest *request, JobPlan *plan);
    /* `format` is one of `formats`. Every kind takes "nc". */
    bool (*write)(const JobRequest *request, const JobPlan *plan, const char *format, Bytes *file,
                  Error *error);

    /* Both are null unless the kind lays parts out on a sheet. */
    /* The first stage of plan() alone: from a photo or a drawing to the table, the preview, the
     * sharpness, the grain and any "Warning: " lines of the summary. Free the plan either way. */
    bool (*find_sheet)(const JobRequest *request, JobPlan *plan, Error *error);
    /* What is left of the sheet once the plan is cut, without the scars and with the grain, as a
     * DXF drawing that find_sheet() reads. Refuses when nothing of use is left. */
    bool (*write_rest)(const JobRequest *request, const JobPlan *plan, Bytes *dxf, Error *error);

    /* The demo: INI text laid over the demo station's settings (or null), and a picture file for
     * the simulated camera under those settings. The same seed gives the same load. */
    const char *sample_settings;
    bool (*sample)(const Settings *settings, uint64_t seed, Bytes *photo, Error *error);
} JobKind;

/* Ends in a null. */
extern const JobKind *const job_kinds[];

const JobKind *job_kind_find(const char *name);
/* Plans and verifies. Free the plan either way. */
bool job_plan(const JobKind *kind, const JobRequest *request, JobPlan *plan, Error *error);
/* Refuses to write a program from a plan that job_plan() did not pass. */
bool job_write(const JobKind *kind, const JobRequest *request, const JobPlan *plan,
               const char *format, Bytes *file, Error *error);
/* A JobKind.disarm that takes out every action that lowers, opens, spins or fires. */
void job_disarm(const JobRequest *request, Toolpath *path);
void job_plan_free(JobPlan *plan);

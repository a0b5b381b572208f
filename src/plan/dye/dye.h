/* From the outlines of leather to a program that dyes their edges. */
#pragma once

#include "geometry/table.h"
#include "plan/dye/omission.h"
#include "settings/settings.h"

typedef struct {
    const Settings *settings;
    const Table *table;
    const Omissions *omissions; /* or null */
    const Polylines *done;      /* or null: see omission_add_done() */
    bool dry_run;               /* the same moves, and the valve never opens */
} DyeRequest;

typedef enum {
    SKIPPED_HOLE,    /* a whole hole that the tip does not fit into */
    SKIPPED_SLIT,    /* a stretch of edge in a slit or notch narrower than the tip */
    SKIPPED_CORNER,  /* the last bit of an inside corner, where no round tip reaches */
    SKIPPED_BLOCKED, /* a stretch beside something that lies on the table */
} SkippedKind;

typedef struct {
    SkippedKind kind;
    int patch; /* from 0 */
    Points line;
    double length_mm;
} Skipped;

typedef ARRAY(Skipped) SkippedEdges;

typedef struct {
    SkippedEdges skipped; /* edges out of the tip's reach, apart from those left bare */
    Polylines bare;       /* edges left bare on request */
    double edge_mm;       /* of all the outlines */
    double skipped_mm, bare_mm, done_mm;
    double inked_mm; /* the tip's path along edges, leads and overlaps included */
    int strokes, holes_entered;
} DyeReport;

/* Fills a zeroed `path` and `report`; free both either way. The path has no steps after a refusal,
 * or when nothing is left to dye of what `done` began. Step.edge counts the strokes as they run. */
bool dye_plan(const DyeRequest *request, Toolpath *path, DyeReport *report, Error *error);
/* The dyeing job's own verifier, for a path that has passed verify_toolpath(): the tip's conduct at
 * every step, that a lift of `lift_mm` (NAN when it is not known) clears what it passes over, and
 * that no edge is forgotten. */
bool dye_verify_plan(const DyeRequest *request, const Toolpath *path, const DyeReport *report,
                     double lift_mm, Error *error);
void dye_report_free(DyeReport *report);

/* The digitizing job: an arm's log becomes points with outward normals, and a buffing path. It
 * takes no picture and moves no machine, so it is not a JobKind. */
#pragma once

#include "format/arm_log.h"
#include "settings/settings.h"

typedef struct {
    Gauge gauge;
    SurfacePoints points; /* one for each row of the log */
    bool has_path, path_closed;
    SurfacePoints path;
    Text summary;  /* a few lines for a person, each ending in LF */
    int stray_row; /* where a line turns back on itself, or 0 */
} Digitized;

/* From [joint.N] and [turntable]. */
bool digitize_arm(const Settings *settings, Arm *arm, Error *error);

/* Adds where the probe's centre was on the shoe, for each row. `counts` becomes the last row's,
 * unwrapped. */
void digitize_locate(const Arm *arm, const ArmLog *log, Points3 *points, ArmCounts *counts);

/* Free the result either way. */
bool digitize_solve(const Settings *settings, const ArmLog *log, Digitized *result, Error *error);
bool digitize_add_path(const Settings *settings, Digitized *result, Error *error);
/* "csv" holds the path if there is one, and else the points; "dxf" holds everything. */
bool digitize_write(const Digitized *result, const char *format, Bytes *file, Error *error);
void digitized_free(Digitized *result);

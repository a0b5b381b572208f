/* What the operator has marked on a sheet. The marks belong to the sheet and not to a job: the
 * station remembers the last sheet that was marked or cut, and looks for it in each new photo. */
#pragma once

#include "job/job.h"
#include "station/protocol/command.h"
#include "station/store/archive.h"
#include "vision/locate/sheet_fit.h"

/* Everything within half its width of a line, which may be a point. */
typedef struct {
    Vec2 from, to;
    double width_mm;
} Scar;

typedef struct {
    bool known;
    double angle_rad; /* anticlockwise from X */
} Grain;

typedef struct {
    ARRAY(Scar) scars;
    Grain grain;
} SheetMarks;

/* A ring that holds all of it. */
Points scar_ring(const Scar *scar);
bool sheet_marks_any(const SheetMarks *marks);
void sheet_marks_assign(SheetMarks *to, const SheetMarks *from);
void sheet_marks_move(SheetMarks *marks, SheetPose pose);
void sheet_marks_free(SheetMarks *marks);
/* From 0 up to 180. */
double grain_deg(Grain grain);

/* COMMAND_MARK_SCAR, COMMAND_UNMARK_SCAR, COMMAND_SET_GRAIN or COMMAND_CLEAR_MARKS. */
bool sheet_marks_edit(SheetMarks *marks, const Patches *sheet, const StationCommand *command,
                      Error *error);

typedef struct {
    Patches outline; /* as photographed when the marks were made; empty when none is known */
    SheetMarks marks;
    RunKey cut_by; /* its run_id is 0 unless a cut was begun on it */
} KnownSheet;

void known_sheet_assign(KnownSheet *to, const KnownSheet *from);
void known_sheet_free(KnownSheet *known);

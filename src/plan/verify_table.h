/* Holds any job's toolpath against the table: its obstacles, and the photo itself. */
#pragma once

#include "base/error.h"
#include "geometry/table.h"
#include "geometry/toolpath.h"

/* The room that a tool takes. */
typedef struct {
    double radius_mm;
    double margin_mm;      /* that it keeps from every obstacle, beside its radius */
    double passes_over_mm; /* when lifted, it clears what is no higher than this */
    /* For a tool that goes down beside the work: how far it stays from it. The photo must then show
     * open table wherever it is lowered. NAN for a tool that works on the material. */
    double gap_mm;
} ToolRoom;

bool verify_table(const Toolpath *path, const Table *table, ToolRoom tool, Error *error);

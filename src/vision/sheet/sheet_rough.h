/* Where the sheet lies, cell by cell, and how much light it shows. */
#pragma once

#include "vision/outline/outline_mask.h"

typedef struct {
    TableMask light;
    Image pieces;                   /* below MASK_THRESHOLD on the sheet, and on what lies on it */
    double usual_share;             /* of the background's light; 1 for a sheet on a dark bed */
    double least_share, most_share; /* between these, a place is usable sheet */
    bool overhangs;
    Vec2 overhang_mm;
} RoughSheet;

/* `aligned` is as for outline_mask(). Free the result either way. */
bool sheet_rough(const TableView *view, bool aligned, RoughSheet *rough, Error *error);
void rough_sheet_free(RoughSheet *rough);

/* A patch of the load in hand that is being taught as a part. */
#pragma once

#include "geometry/part.h"
#include "station/cycle/cycle.h"

typedef struct {
    int64_t photo_id; /* 0 for no lesson */
    int patch;
    Patch shape;    /* as it lies on the table */
    Polylines bare; /* of that patch alone */
} Lesson;

/* From COMMAND_TEACH_PART. What the preview shows as bare is what the part gets, except that a
 * patch which is left out whole is not taken to be bare all round. */
bool lesson_take(const Cycle *cycle, const StationCommand *command, Lesson *lesson, Error *error);
/* Once the library has the part, its marks are no longer the operator's omissions. They become the
 * load's earlier bare lines, so that a symmetric piece keeps the end that was marked. */
void lesson_hand_over(const Lesson *lesson, Cycle *cycle);
void lesson_free(Lesson *lesson);

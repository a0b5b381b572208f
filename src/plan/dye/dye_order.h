/* Puts the work of one open space in order, and picks each entry and each bridge. */
#pragma once

#include "plan/dye/dye_strokes.h"
#include "plan/route/bridges.h"

/* A stroke to dye, or else a hole to go into and come back from. */
typedef struct {
    const DyeStroke *stroke;
    int hole; /* among the spaces */
    /* One of these is filled by dye_order(). */
    Entry entry;
    Bridge bridge;
} DyeTask;

typedef ARRAY(DyeTask) DyeTasks;

/* Adds the tasks to `ordered` for a tip that comes from `depot`, lifted, and returns there. A loop
 * may be added in several parts, with the holes that it passes between them. */
void dye_order(const Spaces *spaces, const DyeTasks *tasks, Vec2 depot, DyeTasks *ordered);

/* Where the tip really goes. "Commanded" points are the numbers in a program and in the
 * controller's reports; "reached" points are true millimetres on the table. A zeroed map is a true
 * machine. */
#pragma once

#include "geometry/toolpath.h"

/* The factors of 1, u, v, uu, uv and vv, where u and v run from -1 to 1 across the table: the
 * origin, the scale and skew, and the bow of the rails. */
enum { MAP_ONE, MAP_U, MAP_V, MAP_UU, MAP_UV, MAP_VV, MAP_TERMS };

typedef struct {
    Vec2 span_mm;             /* the table's width and height */
    Vec2 error_mm[MAP_TERMS]; /* reached less commanded */
} MachineMap;

/* A mapped path keeps this close to the exact image of the given one. */
#define MAP_TOLERANCE_MM 0.0005

void machine_map_terms(const MachineMap *map, Vec2 commanded, double terms[MAP_TERMS]);
Vec2 machine_map_reach(const MachineMap *map, Vec2 commanded);
Vec2 machine_map_command(const MachineMap *map, Vec2 reached);

/* The same for a whole path. Lines and arcs are split where the map bends them; heights, feeds,
 * actions and labels stay. */
Toolpath machine_map_reach_path(const MachineMap *map, const Toolpath *commanded);
Toolpath machine_map_command_path(const MachineMap *map, const Toolpath *reached);

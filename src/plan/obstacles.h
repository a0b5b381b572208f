/* The table's obstacles as planners and verifiers ask about them. */
#pragma once

#include "geometry/edge_index.h"
#include "geometry/table.h"
#include "settings/settings.h"

/* Replaces the table's keep-out zones by those of the settings. */
bool keep_out_apply(Table *table, const Settings *settings, Error *error);

/* "spare magnet", for messages. */
const char *obstacle_name(ObstacleKind kind);
/* "2 spare magnets, 1 other thing". Adds nothing when there are none. */
void obstacles_describe(const Obstacles *obstacles, Text *text);
Vec2 obstacle_middle(const Obstacle *obstacle);
/* Fails with: WHO has no room beside the obstacle, its place, and what to do. */
bool obstacle_refuse(const Obstacle *obstacle, const char *who, Error *error);

typedef struct {
    const Obstacles *all; /* borrowed */
    double above_mm;
    EdgeIndex edges; /* owners count in `all` */
} ObstacleIndex;

/* Of those that are higher than `above_mm`; -INFINITY takes all. */
ObstacleIndex obstacle_index(const Obstacles *obstacles, double above_mm);
void obstacle_index_free(ObstacleIndex *index);

/* Each gives an obstacle that is nearer than `reach_mm`, or null. A move that stays deep inside one
 * is not near it, so ask about the first point of a line too. */
const Obstacle *obstacle_near_move(const ObstacleIndex *index, Vec2 from, Vec2 to, double reach_mm);
const Obstacle *obstacle_near_point(const ObstacleIndex *index, Vec2 point, double reach_mm);
const Obstacle *obstacle_near_line(const ObstacleIndex *index, const Points *line, double reach_mm);

/* The table as the stages of the dyeing planner see it. Nothing in it changes while they work. */
#pragma once

#include "plan/obstacles.h"
#include "plan/verify_table.h"

typedef struct {
    const Settings *settings;
    const Patches *outlines;
    EdgeIndex leather;       /* owners are patches */
    EdgeIndex bare;          /* edges that must get no ink; likewise */
    EdgeIndex done;          /* the tip's tracks along edges that have theirs */
    ObstacleIndex obstacles; /* all of them: a lowered tip goes round these */
    ObstacleIndex tall;      /* those that a lifted tip goes round too */
    double obstacle_mm;      /* the least that the tip's centre keeps from one */
    double radius_mm;        /* of the tip */
    double offset_mm;        /* from the edge to the centre of a dyeing tip */
    double bare_mm;          /* the least that an inking tip's centre keeps from a bare edge */
    double tank_mm;          /* the least that a lowered tip's centre keeps from the tank's */
    Vec2 tank;
    Box limits;
} DyeSite;

/* What the verifier holds the felt tip to. */
ToolRoom dye_tip_room(const Settings *settings);

/* `bare` and `done` may be null. The settings and the table are borrowed. */
DyeSite dye_site(const Settings *settings, const Table *table, const Polylines *bare,
                 const Polylines *done);
/* From a point to the nearest edge, up to `most_mm`. */
double dye_site_clearance(const DyeSite *site, Vec2 point, double most_mm);
/* The patch that a point lies on, or -1. */
int dye_site_patch_under(const DyeSite *site, Vec2 point);
/* Refuses leather or an obstacle that lies on the tank or too near it. */
bool dye_site_check_tank(const DyeSite *site, Error *error);
void dye_site_free(DyeSite *site);

/* Parts on the sheet that may overlap, with a record of which do. One thread works on each. */
#pragma once

#include "base/random.h"
#include "plan/nest/occupancy.h"
#include "plan/nest/problem.h"

typedef struct {
    int form, stance;
    int lot;
    int64_t copy; /* the parts of one copy of a bundle come and go together */
    double turn_rad;
    Vec2 at; /* of the form's centre */
} Spot;

typedef ARRAY(Spot) Spots;

typedef struct {
    Stamp *turned;   /* used when its angle is not its stance's own */
    Clashes clashes; /* also those that are over, while their weight lasts */
} Resident;

typedef struct {
    const NestProblem *problem;
    const Collider *collider;
    Random random;
    double right_mm;   /* no part reaches past it */
    bool stances_only; /* no part is tried at other angles */
    Spots spots;
    ARRAY(Resident) residents; /* one for each spot, and spare ones after them */
    Crowd crowd;               /* the obstacles, and then one body for each spot */
    int first_part;

    double *hop_bars; /* for each form, the loss above which a search of the sheet pays */
    OccupancyMap maps[MAP_LEVELS]; /* each is opened when it is first read */
    Stamp trial;
    Contacts contacts;
    Clashes found;
} Arrangement;

void arrangement_open(Arrangement *arrangement, const NestProblem *problem, uint64_t seed);
void arrangement_free(Arrangement *arrangement);

/* Replaces the parts, and forgets the weights. */
void arrangement_load(Arrangement *arrangement, const Spots *spots);
/* Moves the same parts, and keeps the weights. */
void arrangement_move_all(Arrangement *arrangement, const Spots *spots);
/* Both keep the part inside the box. */
void arrangement_move(Arrangement *arrangement, int part, Spot spot);
void arrangement_add(Arrangement *arrangement, Spot spot);
/* Only when nothing overlaps. The last part takes its number, and the weights are forgotten. */
void arrangement_remove(Arrangement *arrangement, int part);

/* Between these two calls, losses carry the weights of that part's pairs. */
void arrangement_weigh_for(Arrangement *arrangement, int part);
void arrangement_unweigh(Arrangement *arrangement, int part);

/* Without weights. */
double arrangement_part_loss(const Arrangement *arrangement, int part);
double arrangement_loss(const Arrangement *arrangement);
/* Of the part that reaches furthest. */
double arrangement_right_mm(const Arrangement *arrangement);

/* It lasts until the next call, or the next move. `part` is -1 for one that is not yet added. */
Probe arrangement_probe(Arrangement *arrangement, const Spot *spot, int part);
/* Where the stamp's centre may lie. Returns false when the stamp is too large for the box. */
bool arrangement_range(const Arrangement *arrangement, const Stamp *stamp, Box *range);

static inline const NestForm *spot_form(const Arrangement *arrangement, const Spot *spot)
{
    return &arrangement->problem->forms.items[spot->form];
}

static inline Vec2 box_nearest(Box box, Vec2 point)
{
    return vec2(clamp(point.x, box.min.x, box.max.x), clamp(point.y, box.min.y, box.max.y));
}

void spots_assign(Spots *to, const Spots *from);

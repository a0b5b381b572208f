/* Tables of leather for the dyeing planner, and a judge of its programs that works by sampling. */
#pragma once

#include "base/random.h"
#include "plan/dye/dye.h"
#include "sim/samples.h"

typedef struct {
    const char *name;
    double machine_s, hand_s; /* as reported by Volpe et al., 2014, Table 1 */
} PaperCase;

enum { PAPER_CASES = 8 };
extern const PaperCase paper_cases[PAPER_CASES];

/* In the middle of a 400 x 300 mm table. */
Patches paper_case_leather(size_t index);
/* Free-form tags of about 20 mm, every eighth with a hole, on a table that the settings are made
 * large enough for. */
Patches tag_leather(size_t count, Settings *settings);
/* Patches with notches, slits, holes and islands, at least `apart_mm` from each other. */
Patches awkward_leather(Random *random, double apart_mm);

/* Each takes over its ring, of either direction. */
void lay_patch(Patches *leather, Points outer);
void punch_last(Patches *leather, Points hole);
Points box_ring(double x0_mm, double y0_mm, double x1_mm, double y1_mm);
/* Takes a ring's area out of the last patch, and frees the ring. A cut that would part the patch,
 * or leave a gap of under 0.06 mm, is not made. */
void cut_from_last(Patches *leather, Points ring);

typedef struct {
    double closest_mm;      /* from leather to the centre of the lowered tip */
    double over_leather_mm; /* travel with the centre above leather */
    int lifts, openings;    /* of the tip, and of the valve */
    Polylines inked;
} DyeJudgement;

/* Free `inked`. */
DyeJudgement dye_judge(const Toolpath *path, const Patches *leather);
/* The least distance from a point to some lines. */
double lines_distance(const Polylines *lines, Vec2 point);
/* The length of the ideal path, `offset_mm` round all the leather, that is further than `reach_mm`
 * from the inked lines. The ideal path's whole length goes to `ideal_mm`. */
double dye_missed_mm(const Polylines *inked, const Patches *leather, double offset_mm,
                     double reach_mm, double *ideal_mm);

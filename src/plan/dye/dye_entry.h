/* Where the tip may join an edge and leave it again.
 *
 * The controller halts whenever the valve opens or shuts. So that the halt leaves no blot, it is
 * made off the edge, at the far end of a quarter circle that meets the path at a tangent. */
#pragma once

#include "geometry/track.h"
#include "plan/dye/dye_site.h"

/* Always clockwise, since the leather is on the left. */
typedef struct {
    Vec2 centre;
    Vec2 far_end;
    Vec2 away;          /* from the leather, at the tangent point */
    double standoff_mm; /* how much further from leather the far end is than a dyeing tip */
} Lead;

typedef struct {
    double from_mm, length_mm; /* along the track, a seam's overlap included */
    Lead in, out;
} Entry;

typedef ARRAY(Entry) Entries;

/* Adds ways of dyeing all of a loop, spread round it; none if no lead has room. */
void dye_entries_of_loop(const DyeSite *site, const Track *track, Entries *entries);
/* Adds the one way of dyeing a part of it, shortened where a lead needs the room. */
void dye_entry_of_part(const DyeSite *site, const Track *track, double from_mm, double length_mm,
                       Entries *entries);

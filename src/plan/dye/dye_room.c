#include "plan/dye/dye_room.h"

#include <stdio.h>

#include "plan/verify.h"

/* Patches that lie well apart are cleared this many chords at a time. */
enum { BATCH = 12, CLOSING_ROUNDS = 8 };

static bool belongs_to_another(const EdgeSegment *segment, void *patch)
{
    return segment->owner != *(const int *)patch;
}

static EdgeHit nearest_other(const EdgeIndex *edges, int patch, Vec2 from, Vec2 to, double reach_mm)
{
    return edge_index_nearest_to_move(edges, from, to, reach_mm, belongs_to_another, &patch);
}

static EdgeHit nearest_other_to_line(const EdgeIndex *edges, int patch, const Points *line,
                                     double reach_mm)
{
    const Vec2 *at = line->items;
    EdgeHit worst = {.distance_mm = reach_mm};
    for (size_t first = 0; edges->segments.count > 0 && first + 1 < line->count; first += BATCH) {
        size_t last = first + BATCH < line->count ? first + BATCH : line->count - 1;
        double bulge_mm = 0;
        for (size_t i = first + 1; i < last; i++)
            bulge_mm =
                fmax(bulge_mm, vec2_distance(at[i], segment_nearest(at[first], at[last], at[i])));
        if (!nearest_other(edges, patch, at[first], at[last], worst.distance_mm + bulge_mm).segment)
            continue;
        for (size_t i = first; i < last; i++) {
            EdgeHit hit = nearest_other(edges, patch, at[i], at[i + 1], worst.distance_mm);
            worst = hit.segment ? hit : worst;
        }
    }
    return worst;
}

static bool check_apart(const DyeSite *site, const EdgeIndex *edges, int patch, const Points *line,
                        double needed_mm, Error *error)
{
    EdgeHit theirs = nearest_other_to_line(edges, patch, line,
                                           needed_mm - site->settings->dye.tolerance_mm / 2),
            ours = theirs;
    if (!theirs.segment)
        return true;
    /* The line may run right through the other patch, so the narrowest place is found afresh. */
    for (int round = 0; round < CLOSING_ROUNDS; round++) {
        ours = nearest_other(&site->leather, theirs.segment->owner, theirs.point, theirs.point,
                             INFINITY);
        theirs =
            nearest_other(&site->leather, ours.segment->owner, ours.point, ours.point, INFINITY);
    }
    Vec2 place = vec2_mix(ours.point, theirs.point, 0.5);
    int a = ours.segment->owner + 1, b = theirs.segment->owner + 1;
    return FAIL_AT(error, place.x, place.y, "Move them further apart, and photograph again.",
                   "no room for the tip between patches %d and %d at X%.1f Y%.1f: they are %.2f mm "
                   "apart, and it needs %.2f mm",
                   a < b ? a : b, a < b ? b : a, place.x, place.y, theirs.distance_mm,
                   site->offset_mm + needed_mm);
}

static bool check_reach(const DyeSite *site, int patch, const Points *line, Error *error)
{
    Toolpath path = {.start = {line->items[0].x, line->items[0].y, 0}};
    Box inside = box_grown(site->limits, -site->settings->dye.tolerance_mm);
    for (size_t i = 0; i < line->count; i++) {
        Vec2 at = line->items[i];
        if (vec2_distance(at, site->tank) < site->tank_mm + 0.1) {
            toolpath_free(&path);
            return FAIL_AT(error, at.x, at.y, "Move it away from the tank.",
                           "no room for the tip between patch %d and the water tank at X%.1f Y%.1f",
                           patch + 1, at.x, at.y);
        }
        if (!box_contains(inside, at))
            toolpath_rapid(&path, at);
    }
    bool within = verify_limits(&path, site->settings, error);
    if (!within)
        error_prefix(error, "patch %d", patch + 1);
    toolpath_free(&path);
    return within;
}

static bool check_obstacles(const DyeSite *site, int patch, const Points *line, Error *error)
{
    const Obstacle *obstacle = obstacle_near_line(&site->obstacles, line, site->obstacle_mm);
    if (!obstacle)
        return true;
    char who[48];
    snprintf(who, sizeof who, "the tip along patch %d", patch + 1);
    return obstacle_refuse(obstacle, who, error);
}

bool dye_room_check(const DyeSite *site, int patch, const Points *line, Error *error)
{
    return check_apart(site, &site->leather, patch, line, site->offset_mm, error) &&
           check_apart(site, &site->bare, patch, line, site->bare_mm, error) &&
           check_obstacles(site, patch, line, error) && check_reach(site, patch, line, error);
}

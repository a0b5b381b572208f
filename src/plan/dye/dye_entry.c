/* A lead is taken only if its whole circle is clear, which one distance decides. */
#include "plan/dye/dye_entry.h"

#define SMALLEST_LEAD_MM 0.07
#define LEAD_SHRINK 0.7
#define HEADING_SPAN_MM 0.15
#define ENTRY_SPACING_MM 5.0
#define SHIFT_MM 0.2
enum { FEWEST_ENTRIES = 12, MOST_ENTRIES = 64, BARE_PROBES = 12 };

typedef enum { LEAD_IN = 1, LEAD_OUT = -1 } LeadEnd;

static bool spares_bare_edges(const DyeSite *site, const Lead *lead, double radius_mm, LeadEnd end)
{
    for (int i = 0; site->bare.segments.count > 0 && i <= BARE_PROBES; i++) {
        Vec2 spoke = vec2_rotate(lead->away, end * M_PI / 2 * i / BARE_PROBES);
        double reach_mm = site->bare_mm + 0.01 + 0.003 * radius_mm;
        if (edge_index_any_near(&site->bare, vec2_step(lead->centre, spoke, -radius_mm), reach_mm))
            return false;
    }
    return true;
}

/* `leather` is a point of it that was in the way of a larger lead, and most likely still is. */
static bool lead_has_room(const DyeSite *site, Lead *lead, double radius_mm, LeadEnd end,
                          Vec2 *leather)
{
    double needed_mm = site->offset_mm + radius_mm - site->settings->dye.tolerance_mm - 0.005;
    if (vec2_distance(*leather, lead->centre) < needed_mm)
        return false;
    EdgeHit hit = edge_index_nearest(&site->leather, lead->centre, needed_mm);
    *leather = hit.segment ? hit.point : *leather;
    if (hit.segment || !box_contains(box_grown(site->limits, -radius_mm), lead->centre) ||
        vec2_distance(lead->centre, site->tank) < site->tank_mm + radius_mm ||
        obstacle_near_point(&site->obstacles, lead->centre, site->obstacle_mm + radius_mm + 0.01))
        return false;
    lead->standoff_mm =
        dye_site_clearance(site, lead->far_end, site->offset_mm + radius_mm) - site->offset_mm;
    /* In a small hole, a circle that only just fits ends on the edge again. */
    return lead->standoff_mm >= 0.45 * radius_mm && spares_bare_edges(site, lead, radius_mm, end);
}

static bool find_lead(const DyeSite *site, const Track *track, double at_mm, LeadEnd end,
                      Lead *lead)
{
    Vec2 point = track_point(track, at_mm), heading = track_heading(track, at_mm, HEADING_SPAN_MM);
    lead->away = vec2_scale(vec2_left(heading), -1);
    double radius_mm = site->settings->dye.lead_mm;
    Vec2 leather = {INFINITY, INFINITY};
    while (radius_mm >= SMALLEST_LEAD_MM) {
        lead->centre = vec2_step(point, lead->away, radius_mm);
        lead->far_end = vec2_step(lead->centre, heading, -end * radius_mm);
        if (lead_has_room(site, lead, radius_mm, end, &leather))
            return true;
        radius_mm *= LEAD_SHRINK;
    }
    return false;
}

static void try_entries(const DyeSite *site, const Track *track, int count, Entries *entries)
{
    double overlap_mm = fmin(site->settings->dye.overlap_mm, track->length_mm / 2);
    for (int i = 0; i < count && entries->count < MOST_ENTRIES; i++) {
        Entry entry = {.from_mm = track->length_mm * i / count,
                       .length_mm = track->length_mm + overlap_mm};
        if (find_lead(site, track, entry.from_mm, LEAD_IN, &entry.in) &&
            find_lead(site, track, entry.from_mm + overlap_mm, LEAD_OUT, &entry.out))
            ARRAY_PUSH(entries, entry);
    }
}

void dye_entries_of_loop(const DyeSite *site, const Track *track, Entries *entries)
{
    int count = (int)clamp(track->length_mm / ENTRY_SPACING_MM, FEWEST_ENTRIES, MOST_ENTRIES);
    try_entries(site, track, count, entries);
    if (entries->count == 0)
        try_entries(site, track, (int)(track->length_mm / SHIFT_MM), entries);
}

void dye_entry_of_part(const DyeSite *site, const Track *track, double from_mm, double length_mm,
                       Entries *entries)
{
    Entry entry = {.from_mm = from_mm, .length_mm = length_mm};
    while (entry.length_mm > SHIFT_MM &&
           !find_lead(site, track, entry.from_mm, LEAD_IN, &entry.in)) {
        entry.from_mm += SHIFT_MM;
        entry.length_mm -= SHIFT_MM;
    }
    while (entry.length_mm > SHIFT_MM &&
           !find_lead(site, track, entry.from_mm + entry.length_mm, LEAD_OUT, &entry.out))
        entry.length_mm -= SHIFT_MM;
    if (entry.length_mm > SHIFT_MM)
        ARRAY_PUSH(entries, entry);
}

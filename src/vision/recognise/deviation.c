#include "vision/recognise/deviation.h"

/* Edges further apart than this are simply different. It keeps one large flaw from hiding that all
 * the rest agrees. */
#define DIFFERENT_MM 1.0
/* A hole whose whole edge is this near to a hole's edge needs no search for its partner. */
#define PAIRED_MM 0.2

/* One of the two directions of the comparison. */
typedef struct {
    const ProbedShape *from, *to;
    const Overlay *overlay;
    bool from_drawing;
} ProbePass;

typedef struct {
    Deviation deviation;
    double agreeing_mm, sum_mm2, length_mm;
    const ProbePass *worst_pass; /* null when the worst is a whole hole */
    Vec2 worst_probe;
} DeviationTally;

static Vec2 carried(const ProbePass *pass, Vec2 point)
{
    return pass->from_drawing ? overlay_to_table(pass->overlay, point)
                              : overlay_to_drawing(pass->overlay, point);
}

static Vec2 table_place(const ProbePass *pass, Vec2 point)
{
    return pass->from_drawing ? carried(pass, point) : point;
}

static bool has_partner(const ProbePass *pass, const Points *hole)
{
    const ProbePass back = {pass->to, pass->from, pass->overlay, !pass->from_drawing};
    Vec2 middle = carried(pass, ring_centroid(hole));
    for (size_t i = 0; i < pass->to->shape.holes.count; i++) {
        const Points *other = &pass->to->shape.holes.items[i];
        Vec2 other_middle = ring_centroid(other);
        /* The middle of a curved slot is not in it. */
        if (vec2_distance(middle, other_middle) < DIFFERENT_MM || ring_contains(other, middle) ||
            ring_contains(hole, carried(&back, other_middle)))
            return true;
    }
    return false;
}

static void note_hole_astray(const ProbePass *pass, const Points *hole, DeviationTally *tally)
{
    Deviation *found = &tally->deviation;
    if (found->hole_astray && found->worst_mm >= hole_diameter_mm(hole))
        return;
    found->hole_astray = true;
    found->kind = pass->from_drawing ? FLAW_MISSING_HOLE : FLAW_EXTRA_HOLE;
    found->worst_mm = hole_diameter_mm(hole);
    found->worst_at = table_place(pass, ring_centroid(hole));
    tally->worst_pass = NULL;
}

/* Takes the probes of one ring, and returns the first of the next. */
static const EdgeProbe *probe_ring(const ProbePass *pass, const EdgeProbe *probe,
                                   DeviationTally *tally)
{
    const EdgeProbe *end = pass->from->probes.items + pass->from->probes.count, *worst = probe;
    int ring = probe->ring;
    double worst_mm = 0, length_mm = 0, agreeing_mm = 0;
    for (; probe < end && probe->ring == ring; probe++) {
        double off_mm =
            probed_nearest(pass->to, ring, carried(pass, probe->at), INFINITY).distance_mm;
        length_mm += probe->length_mm;
        agreeing_mm += off_mm < tally->agreeing_mm ? probe->length_mm : 0;
        tally->sum_mm2 += probe->length_mm * clamp(off_mm, 0, DIFFERENT_MM);
        off_mm -= pass->from_drawing ? probe->slack_mm : 0;
        if (off_mm > worst_mm) {
            worst_mm = off_mm;
            worst = probe;
        }
    }
    Deviation *found = &tally->deviation;
    const Points *line = patch_ring(&pass->from->shape, (size_t)ring);
    tally->length_mm += length_mm;
    if (ring == 0)
        found->agreeing = fmin(found->agreeing, agreeing_mm / length_mm);
    if (ring > 0 && worst_mm > PAIRED_MM && !has_partner(pass, line)) {
        note_hole_astray(pass, line, tally);
    } else if (!found->hole_astray && worst_mm >= found->worst_mm) {
        found->worst_mm = worst_mm;
        found->worst_at = table_place(pass, worst->at);
        tally->worst_pass = pass;
        tally->worst_probe = worst->at;
    }
    return probe;
}

Deviation deviation_measure(const ProbedShape *drawn, const ProbedShape *seen,
                            const Overlay *overlay, double agreeing_mm)
{
    const ProbePass passes[] = {{drawn, seen, overlay, true}, {seen, drawn, overlay, false}};
    DeviationTally tally = {.deviation.agreeing = 1, .agreeing_mm = agreeing_mm};
    for (const ProbePass *pass = passes; pass < passes + COUNT_OF(passes); pass++) {
        const EdgeProbes *probes = &pass->from->probes;
        for (const EdgeProbe *next = probes->items; next < probes->items + probes->count;)
            next = probe_ring(pass, next, &tally);
    }
    tally.deviation.mean_mm = tally.sum_mm2 / tally.length_mm;
    const ProbePass *pass = tally.worst_pass;
    if (pass) {
        bool on_other = patch_contains(&pass->to->shape, carried(pass, tally.worst_probe));
        tally.deviation.kind = on_other == pass->from_drawing ? FLAW_EXCESS : FLAW_NICK;
    }
    return tally.deviation;
}

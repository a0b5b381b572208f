/* A magnet under an edge adds an arc of its own radius, which meets the leather in a sharp inward
 * kink at both ends. A rounded corner or a tab runs smoothly into its sides. */
#include "vision/outline/magnet.h"

#include "vision/edge/edge_ring.h"
#include "vision/outline/magnet_shape.h"

/* An arc that is a radius long, and stands out of the edge by this share of its bulge, is seldom
 * chance. It may stray (rms) by these for netting, lit walls and pixels, and by more at one wire.
 */
#define PLAIN_OUT_SHARE 0.7
#define PLAIN_MISS_MM 0.08
#define PLAIN_MISS_PX 0.4
#define LOCAL_MISS_TIMES 4
/* Any other could be made by two nicks, so it must fit within this, or this share of its bulge. */
#define SLIGHT_MISS_MM 0.03
#define SLIGHT_MISS_SHARE 0.05
/* A flatter arc cannot be told from a wavering cut, and keeps no ink from the edge. */
#define LEAST_BULGE_MM 0.2
/* Where a stout wire meets pale leather, the outline may have a nick this deep. */
#define DEEPEST_NICK_MM 0.6
/* A kink turns inwards by this sine (10 degrees) between two arms of this length. */
#define LEAST_KINK_SINE 0.17
#define ARM_MM 0.5
/* A whole circle, and its smear. */
#define LONGEST_ARC_RADII 7
#define ARM_PX 3.0
/* A kink behind a wire is rounded off, and shows only between longer arms. */
#define LONG_ARM_TIMES 1.7
enum { STEPS_AN_ARM = 2, LEAVING_ARMS = 4, LEAST_ARC_POINTS = 5, MOST_ARC_PARTS = 4 };

static Points resampled(const Points *ring, double step_mm)
{
    Points even = {0};
    double along = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[i + 1 < ring->count ? i + 1 : 0];
        double length = vec2_distance(from, to);
        while (along < length) {
            ARRAY_PUSH(&even, vec2_mix(from, to, along / length));
            along += step_mm;
        }
        along -= length;
    }
    return even;
}

/* How sharply the ring turns away from the leather at a point: the sine, and more past 90 degrees.
 */
static double inward_turn(const Points *ring, size_t at)
{
    size_t count = ring->count;
    Vec2 in =
        vec2_sub(ring->items[at],
                 ring->items[at >= STEPS_AN_ARM ? at - STEPS_AN_ARM : at + count - STEPS_AN_ARM]);
    Vec2 out = vec2_sub(
        ring->items[at + STEPS_AN_ARM < count ? at + STEPS_AN_ARM : at + STEPS_AN_ARM - count],
        ring->items[at]);
    double cross = -vec2_cross(in, out);
    if (cross <= 0)
        return 0;
    double sine = cross / sqrt(vec2_dot(in, in) * vec2_dot(out, out));
    return vec2_dot(in, out) < 0 ? 2 - sine : sine;
}

/* The peaks of the inward turn. A hollow curve turns as much two arms away, and is no kink. */
static Ints find_kinks(const Points *ring)
{
    size_t count = ring->count, apart = 2 * (size_t)STEPS_AN_ARM;
    double *turns = NEW(double, count);
    for (size_t i = 0; i < count; i++)
        turns[i] = inward_turn(ring, i);
    Ints kinks = {0};
    for (size_t i = 0; i < count; i++) {
        bool peaks = turns[i] > LEAST_KINK_SINE;
        for (size_t by = 1; by <= STEPS_AN_ARM && peaks; by++)
            peaks =
                turns[i] > turns[(i + by) % count] && turns[i] >= turns[(i + count - by) % count];
        if (peaks &&
            2 * fmin(turns[(i + apart) % count], turns[(i + count - apart) % count]) < turns[i])
            ARRAY_PUSH(&kinks, (int)i);
    }
    free(turns);
    return kinks;
}

typedef struct {
    const TableView *view;
    Points ring;
    double step_mm, shortest_mm;
    Ints kinks;
} KinkedRing;

/* Whether the edge beyond a kink stands clear of the arc's tangent there. A nick that a wire leaves
 * in a rounded corner is a kink too, but the edge then runs on as before. */
static bool leaves_arc(const KinkedRing *kinked, size_t kink_at, int direction,
                       const MagnetShape *shape)
{
    const Points *ring = &kinked->ring;
    Vec2 kink = ring->items[kink_at];
    Vec2 axis = segment_nearest(vec2_sub(shape->centre, shape->smear),
                                vec2_add(shape->centre, shape->smear), kink);
    Vec2 out = vec2_unit(vec2_sub(kink, axis));
    for (int arms = 2; arms <= LEAVING_ARMS; arms += 2) {
        Vec2 beyond = ring->items[ring_step(kink_at, (ptrdiff_t)direction * arms * STEPS_AN_ARM,
                                            ring->count)];
        if (vec2_dot(vec2_sub(beyond, axis), out) - shape->radius_mm >
            LEAST_KINK_SINE * LEAVING_ARMS * STEPS_AN_ARM * kinked->step_mm)
            return true;
    }
    return false;
}

/* How far the crown stands out of the edge beyond a kink, drawn on straight. Between two nicks in a
 * straight edge, it does not. */
static double stands_out_mm(const Points *ring, size_t kink_at, int direction, Vec2 crown)
{
    ptrdiff_t far = (ptrdiff_t)direction * LEAVING_ARMS * STEPS_AN_ARM;
    Vec2 near = ring->items[ring_step(kink_at, far / 2, ring->count)];
    Vec2 along = vec2_unit(vec2_sub(ring->items[ring_step(kink_at, far, ring->count)], near));
    return -direction * vec2_cross(along, vec2_sub(crown, near));
}

static double allowed_miss_mm(const TableView *view, double length_mm, double bulge_mm,
                              double out_mm)
{
    double radius_mm = view->settings->table.magnet_diameter_mm / 2;
    if (length_mm < radius_mm || bulge_mm < DEEPEST_NICK_MM || out_mm < PLAIN_OUT_SHARE * bulge_mm)
        return fmin(SLIGHT_MISS_MM, SLIGHT_MISS_SHARE * bulge_mm);
    return fmax(PLAIN_MISS_MM, PLAIN_MISS_PX * view->mm_per_px) +
           MAGNET_SIZE_SHARE * fmin(bulge_mm, radius_mm);
}

/* From one kink to a later one. Blur rounds the kinks, so an arm at each end is left out. */
static bool is_magnet_arc(const KinkedRing *kinked, size_t kink, size_t later, Vec2 *centre)
{
    const TableView *view = kinked->view;
    const Points *ring = &kinked->ring;
    size_t first = (size_t)kinked->kinks.items[kink % kinked->kinks.count];
    size_t last = (size_t)kinked->kinks.items[(kink + later) % kinked->kinks.count];
    size_t span = (last + ring->count - first) % ring->count;
    double radius_mm = view->settings->table.magnet_diameter_mm / 2;
    if (span < LEAST_ARC_POINTS + 2 * STEPS_AN_ARM ||
        (double)span * kinked->step_mm < kinked->shortest_mm ||
        (double)span * kinked->step_mm > LONGEST_ARC_RADII * radius_mm)
        return false;
    Vec2 crown = ring->items[(first + span / 2) % ring->count];
    Vec2 inwards = vec2_unit(vec2_left(vec2_sub(ring->items[last], ring->items[first])));
    double bulge_mm = vec2_dot(vec2_sub(ring->items[first], crown), inwards);
    double out_mm =
        fmax(stands_out_mm(ring, first, -1, crown), stands_out_mm(ring, last, 1, crown));
    if (bulge_mm < LEAST_BULGE_MM || (bulge_mm < DEEPEST_NICK_MM && out_mm < LEAST_BULGE_MM))
        return false;
    /* The outline has had the leather's thickness taken out, as if this were leather too. */
    double height_mm =
        fabs(view->settings->table.support_height_mm - view->settings->material.thickness_mm);
    double allowed_mm = allowed_miss_mm(view, (double)span * kinked->step_mm, bulge_mm, out_mm);
    /* A tab with straight sides or rounded roots fits well but for its roots. */
    double worst_mm = allowed_mm * (2 * bulge_mm > radius_mm ? 2 : LOCAL_MISS_TIMES);
    for (int side = 0; side < 2; side++) {
        MagnetShape shape = {vec2_step(crown, inwards, radius_mm),
                             magnet_smear(view, crown, side * height_mm), .radius_mm = radius_mm};
        magnet_fit(&shape, ring, first + STEPS_AN_ARM, span + 1 - 2 * (size_t)STEPS_AN_ARM);
        *centre = shape.centre;
        if (shape.rms_mm < allowed_mm && shape.worst_mm < worst_mm &&
            leaves_arc(kinked, first, -1, &shape) && leaves_arc(kinked, last, 1, &shape))
            return true;
    }
    return false;
}

/* Three or more such arcs, end to end, are a scalloped edge. */
static bool is_scallop(const KinkedRing *kinked, size_t kink)
{
    size_t count = kinked->kinks.count;
    Vec2 centre;
    int arcs = 1;
    for (size_t on = 1; on <= 2 && is_magnet_arc(kinked, kink + on, 1, &centre); on++)
        arcs++;
    for (size_t back = 1; back <= 2 && is_magnet_arc(kinked, kink + 2 * count - back, 1, &centre);
         back++)
        arcs++;
    return count >= 3 && arcs >= 3;
}

static double shortest_arm_mm(const TableView *view)
{
    return fmax(ARM_MM, ARM_PX * view->mm_per_px);
}

static bool shows_on_ring(const TableView *view, const Points *ring, double arm_mm, Vec2 *centre)
{
    KinkedRing kinked = {view, .step_mm = arm_mm / STEPS_AN_ARM};
    /* Long arms would find a short arc in any wavering edge. */
    kinked.shortest_mm =
        arm_mm > shortest_arm_mm(view) ? view->settings->table.magnet_diameter_mm / 2 : 0;
    kinked.ring = resampled(ring, kinked.step_mm);
    if (kinked.ring.count > 4 * (size_t)STEPS_AN_ARM)
        kinked.kinks = find_kinks(&kinked.ring);
    bool shows = false;
    /* A wire or a fibre may put more kinks into the arc. */
    for (size_t later = 1; later <= MOST_ARC_PARTS && later < kinked.kinks.count; later++)
        for (size_t kink = 0; kink < kinked.kinks.count && !shows; kink++)
            shows = is_magnet_arc(&kinked, kink, later, centre) && !is_scallop(&kinked, kink);
    ARRAY_FREE(&kinked.ring);
    ARRAY_FREE(&kinked.kinks);
    return shows;
}

bool magnet_find_showing(const TableView *view, const Patches *patches, Vec2 *centre)
{
    double arm_mm = shortest_arm_mm(view);
    for (size_t i = 0; i < patches->count && view->settings->table.magnet_diameter_mm > 0; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            if (shows_on_ring(view, patch_ring(&patches->items[i], ring), arm_mm, centre) ||
                shows_on_ring(view, patch_ring(&patches->items[i], ring), LONG_ARM_TIMES * arm_mm,
                              centre))
                return true;
    return false;
}

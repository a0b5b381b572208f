#include "vision/finish/edge_hidden.h"

#include "base/median.h"
#include "vision/finish/edge_circle.h"
#include "vision/finish/edge_side.h"

/* Unseen, an edge may leave its curve on this radius: by 0.1 mm in the middle of 28 mm. */
#define UNSEEN_RADIUS_MM 1000.0
/* The leather may stand this far outside the outline, which leaves over half of the usual gap. */
#define HARMLESS_MM 0.08
/* A stretch is doubtful when it is this long, or the second behind a stout wire or a stain. */
#define LONG_MM 30.0
#define SHORT_MM 5.0
/* Behind a stout wire, a bend may be this much tighter again than the curve that was fitted. */
#define TURN_DOUBT 1.5
#define TANGENT_REACH_MM 4.0
/* There, too, the fitted curve and the points' slack may each fall short by this much. */
#define STOUT_FIT_MM 0.05
#define STOUT_SLACK_MM 0.04
/* An arc that is carried on from the noise of its seen part may be wrong by this much. */
#define ARC_DOUBT_MM 0.025
#define ARC_SIGMAS 1.5 /* points that scatter more about a circle are not on one */
/* That part is as long as the hidden one and at least the first, about 6 mm. Fewer trusted points
 * than the second would fit any circle. */
enum { ARC_POINTS = 16, ARC_TRUSTED = 8 };
/* A fit with hardly any light to go by reports far more slack than any wire is wide. */
#define WIDEST_SLACK_MM 1.0F
/* A side's line may point wrong by the first. One that turns outwards by the second is hollow. */
#define SIDE_DOUBT_SINE 0.01
#define HOLLOW_SINE 0.015
enum { SIDE_POINTS = 6, SIDE_TRUSTED = 4 };
enum { BOUND_REACH = 6, EVEN_REACH = 3, GLIMPSE_POINTS = 2 };

/* The end of the run of doubtful points that starts at `first`. A glimpse does not end it. */
static size_t run_end(const EdgePoint *points, size_t count, size_t first)
{
    size_t end = first + 1;
    for (size_t i = end; i < count && i <= end + GLIMPSE_POINTS; i++)
        end = points[i].trusted ? end : i + 1;
    return end;
}

static Vec2 outwards_at(const Vec2 *smooth, size_t count, size_t i)
{
    size_t before = i > EVEN_REACH ? i - EVEN_REACH : 0;
    size_t after = i + EVEN_REACH < count ? i + EVEN_REACH : count - 1;
    return vec2_unit(vec2_left(vec2_sub(smooth[before], smooth[after])));
}

/* The median of the rooms round place i, since crossing wires make some of them much wider. */
static double steady_room_mm(const float *rooms, size_t count, size_t i)
{
    float near[2 * BOUND_REACH + 1];
    size_t taken = 0;
    for (size_t k = i > BOUND_REACH ? i - BOUND_REACH : 0; k <= i + BOUND_REACH && k < count; k++)
        near[taken++] = rooms[k];
    return quantile_of(near, taken, 0.5);
}

static bool is_behind_stout_wire(const EdgePoint *points, size_t length)
{
    size_t stout = 0;
    for (size_t i = 0; i < length; i++)
        stout += edge_point_behind_wire(&points[i]) && 2 * points[i].slack > STOUT_WIRE_MM;
    return length > GLIMPSE_POINTS && 2 * stout > length;
}

static bool is_behind_wire(const EdgePoint *points, size_t length)
{
    size_t hidden = 0;
    for (size_t i = 0; i < length; i++)
        hidden += edge_point_behind_wire(&points[i]);
    return 2 * hidden > length;
}

/* Where no curve fitted, the points follow the wire and every wire that crosses it. */
static void even_out(Vec2 *smooth, size_t length)
{
    Vec2 *rough = memory_copy(smooth, length, sizeof *smooth);
    for (size_t i = 1; i + 1 < length; i++) {
        size_t reach = (size_t)fmin(fmin((double)i, (double)(length - 1 - i)), EVEN_REACH);
        Vec2 sum = {0, 0};
        for (size_t k = i - reach; k <= i + reach; k++)
            sum = vec2_add(sum, rough[k]);
        smooth[i] = vec2_scale(sum, 1.0 / (double)(2 * reach + 1));
    }
    free(rough);
}

typedef struct {
    size_t first, end;
    bool held[2]; /* by trusted points before and after it */
    bool stout;
    double turn_rad; /* round the leather, where that could hide a corner */
} HiddenRun;

/* A run at the end of a side is held at one end only, like half of a run twice as long. */
static double unseen_bulge_mm(const HiddenRun *run, double spacing_mm, size_t i)
{
    if (!run->held[0] && !run->held[1])
        return INFINITY;
    double length_mm = (double)(run->end - run->first + 1) * spacing_mm;
    double span_mm = run->held[0] && run->held[1] ? length_mm : 2 * length_mm;
    double along_mm = (double)(run->held[0] ? i + 1 - run->first : run->end - i) * spacing_mm;
    double curvature = 1 / UNSEEN_RADIUS_MM + TURN_DOUBT * run->turn_rad / length_mm;
    return along_mm * (span_mm - along_mm) * curvature / 2;
}

/* An edge that bends round the leather stays inside its tangent where it was last seen. This is how
 * far out that tangent runs at point i, from the nearer end of the run. */
static double tangent_bulge_mm(const HiddenRun *run, const Vec2 *smooth, size_t count, size_t i,
                               Vec2 outwards)
{
    bool from_start = i - run->first < run->end - i;
    if (from_start ? run->first <= EVEN_REACH : run->end + EVEN_REACH >= count)
        return 0;
    Vec2 last = smooth[from_start ? run->first - 1 : run->end];
    Vec2 earlier = smooth[from_start ? run->first - 1 - EVEN_REACH : run->end + EVEN_REACH];
    double along_mm = vec2_distance(smooth[i], last);
    Vec2 tangent = vec2_step(last, vec2_unit(vec2_sub(last, earlier)), along_mm);
    return along_mm < TANGENT_REACH_MM ? vec2_dot(vec2_sub(tangent, smooth[i]), outwards) : 0;
}

/* How far the leather may stand outside each of a run's smoothed points, and which way that is. */
static void measure_rooms(const HiddenRun *run, const EdgePoint *points, size_t count,
                          const Vec2 *smooth, float *rooms, Vec2 *outwards)
{
    for (size_t i = run->first, k = 0; i < run->end; i++, k++) {
        outwards[k] = outwards_at(smooth, count, i);
        rooms[k] = (float)vec2_dot(vec2_sub(points[i].at, smooth[i]), outwards[k]) +
                   fminf(points[i].slack, WIDEST_SLACK_MM);
    }
}

/* Whether the trusted points that lead up to a run lie on one circle. Those behind the wire are
 * left out: they err together, and would bend a straight side. */
static bool find_arc(const HiddenRun *run, const EdgePoint *points, size_t count, double noise_mm,
                     EdgeCircle *arc)
{
    size_t length = run->end - run->first;
    size_t taken = (size_t)fmin((double)length + fmax((double)length, ARC_POINTS), (double)count);
    EdgePoints stretch = {
        memory_copy(points + (run->held[0] ? count - taken : 0), taken, sizeof *points), taken,
        taken};
    double *weights = NEW(double, taken);
    size_t trusted = 0;
    for (size_t i = 0; i < taken; i++) {
        weights[i] = stretch.items[i].trusted ? edge_point_weight(&stretch.items[i], noise_mm) : 0;
        trusted += stretch.items[i].trusted;
    }
    bool found = trusted >= ARC_TRUSTED &&
                 edge_circle_squares(&stretch, weights) < ARC_SIGMAS * ARC_SIGMAS * (double)trusted;
    if (found)
        *arc = edge_circle_fit(&stretch, weights);
    free(weights);
    ARRAY_FREE(&stretch);
    return found;
}

/* A run that ends at a corner is held at one end only, and there a fitted parabola is flatter than
 * the arc that it stands for. On a hollow side that leads into the leather. So the side keeps to
 * its arc, as far as the wire could hide that. */
static void carry_hollow_on(const HiddenRun *run, const EdgePoint *points, size_t count,
                            const Smoothing *smoothing, Vec2 *smooth)
{
    EdgeCircle arc;
    if (!find_arc(run, points, count, fmax(smoothing->noise_mm, smoothing->waver_mm), &arc))
        return;
    size_t length = run->end - run->first;
    float *rooms = NEW(float, length);
    Vec2 *outwards = NEW(Vec2, length);
    measure_rooms(run, points, count, smooth, rooms, outwards);
    for (size_t i = run->first, k = 0; i < run->end; i++, k++) {
        Vec2 to_centre = vec2_sub(arc.centre, smooth[i]);
        double out_mm = fmin(vec2_length(to_centre) - arc.radius, steady_room_mm(rooms, length, k));
        if (vec2_dot(to_centre, outwards[k]) > 0)
            smooth[i] = vec2_step(smooth[i], outwards[k], fmax(out_mm - ARC_DOUBT_MM, 0));
    }
    free(rooms);
    free(outwards);
}

static void keep_off_run(const HiddenRun *run, const EdgePoint *points, size_t count,
                         double spacing_mm, Vec2 *smooth)
{
    size_t length = run->end - run->first;
    float *rooms = NEW(float, length);
    Vec2 *outwards = NEW(Vec2, length);
    measure_rooms(run, points, count, smooth, rooms, outwards);
    for (size_t i = run->first, k = 0; i < run->end; i++, k++) {
        double bulge_mm = unseen_bulge_mm(run, spacing_mm, i);
        if (run->stout)
            bulge_mm =
                fmax(bulge_mm + STOUT_FIT_MM, tangent_bulge_mm(run, smooth, count, i, outwards[k]));
        double out_mm =
            fmin(bulge_mm, steady_room_mm(rooms, length, k)) + (run->stout ? STOUT_SLACK_MM : 0);
        smooth[i] = vec2_step(smooth[i], outwards[k], fmax(out_mm - HARMLESS_MM, 0));
    }
    free(rooms);
    free(outwards);
}

/* How far a place lies beyond the line that carries on the trusted points beside a run, less that
 * line's doubt. A hollow side bends out of its line, and sets no limit. */
static double beyond_side_mm(const EdgePoints *side, size_t end, ptrdiff_t way, double noise_mm,
                             Vec2 place)
{
    EdgeSide line = edge_side_fit(side, end, 0, way * (SIDE_POINTS - 1), noise_mm);
    EdgeSide further =
        edge_side_fit(side, end, way * SIDE_POINTS / 2, way * 3 * SIDE_POINTS / 2 - way, noise_mm);
    if (line.trusted < SIDE_TRUSTED || further.trusted < SIDE_TRUSTED ||
        (double)way * vec2_cross(line.heading, further.heading) < -HOLLOW_SINE)
        return 0;
    Vec2 arm = vec2_sub(place, line.through);
    return vec2_cross(arm, line.heading) - SIDE_DOUBT_SINE * vec2_length(arm);
}

/* Where a straight side turns into a bend behind a wire, one curve through both swings out. But an
 * edge that bends round the leather stays inside its tangents. The outline comes back to them, as
 * far as leaves the leather no room to stand out by much. */
static void keep_within_sides(const HiddenRun *run, const EdgePoint *points, size_t count,
                              double noise_mm, Vec2 *smooth)
{
    if (run->first < 2 * (size_t)SIDE_POINTS || run->end + 2 * (size_t)SIDE_POINTS > count)
        return;
    const EdgePoints side = {(EdgePoint *)points, count, count};
    size_t length = run->end - run->first;
    float *rooms = NEW(float, length);
    Vec2 *outwards = NEW(Vec2, length);
    measure_rooms(run, points, count, smooth, rooms, outwards);
    for (size_t i = run->first, k = 0; i < run->end; i++, k++) {
        double in_mm = fmax(beyond_side_mm(&side, run->first - 1, -1, noise_mm, smooth[i]),
                            beyond_side_mm(&side, run->end, 1, noise_mm, smooth[i]));
        in_mm = fmin(in_mm, HARMLESS_MM - steady_room_mm(rooms, length, k));
        smooth[i] = vec2_step(smooth[i], outwards[k], -fmax(in_mm, 0));
    }
    free(rooms);
    free(outwards);
}

void edge_keep_off_hidden(const Smoothing *smoothing, const EdgePoint *points, size_t count,
                          bool closed, Vec2 *smooth)
{
    double spacing_mm = smoothing->spacing_mm;
    for (size_t first = 0; first < count; first++) {
        if (points[first].trusted)
            continue;
        size_t end = run_end(points, count, first);
        HiddenRun run = {.first = first, .end = end, .held = {first > 0, end < count}};
        run.stout = is_behind_stout_wire(points + first, end - first);
        if (run.stout) {
            Vec2 before = outwards_at(smooth, count, first),
                 after = outwards_at(smooth, count, end - 1);
            run.turn_rad = fmax(atan2(vec2_cross(before, after), vec2_dot(before, after)), 0);
            even_out(smooth + first, end - first);
        }
        /* A side's first and last points stand for its corners, and are always doubtful. */
        bool at_corner = !closed && run.held[0] != run.held[1] && end - first > 1;
        if (at_corner && is_behind_wire(points + first, end - first))
            carry_hollow_on(&run, points, count, smoothing, smooth);
        if (run.stout || (double)(end - first) * spacing_mm > SHORT_MM)
            keep_off_run(&run, points, count, spacing_mm, smooth);
        else if (end - first > EVEN_REACH && is_behind_wire(points + first, end - first))
            keep_within_sides(&run, points, count, smoothing->noise_mm, smooth);
        first = end;
    }
}

static void judge_run(const EdgePoint *points, size_t length, double spacing_mm, Doubts *doubts)
{
    Doubt doubt = {.kind = is_behind_wire(points, length) ? DOUBT_HIDDEN_EDGE : DOUBT_FAINT_EDGE,
                   .at = points[length / 2].at,
                   .length_mm = (double)length * spacing_mm};
    bool thin_wire = doubt.kind == DOUBT_HIDDEN_EDGE && !is_behind_stout_wire(points, length);
    if (doubt.length_mm > (thin_wire ? LONG_MM : SHORT_MM))
        ARRAY_PUSH(doubts, doubt);
}

void edge_list_doubts(const EdgePoints *ring, double spacing_mm, Doubts *doubts)
{
    for (size_t first = 0; first < ring->count; first++) {
        if (ring->items[first].trusted)
            continue;
        size_t end = run_end(ring->items, ring->count, first);
        judge_run(ring->items + first, end - first, spacing_mm, doubts);
        first = end;
    }
}

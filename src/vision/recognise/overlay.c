/* The fit repeats two steps: find the edge nearest to each sample, then move the samples onto the
 * lines of those edges, as far as leather can give. */
#include "vision/recognise/overlay.h"

#include "geometry/track.h"

enum {
    OUTER_SAMPLES = 64,
    MOST_OUTER_SAMPLES = 600,
    HOLE_SAMPLES = 6,
    MOST_SAMPLED_HOLES = 24,
    MOST_ROUNDS = 12,
    SWEEPS = 30
};

/* Leather bends in its own plane only as far as its edges stretch. So a 260 x 20 mm strap may bow
 * by 4.5 mm, and a 90 x 54 mm pocket by 0.3 mm. */
#define EDGE_STRAIN 0.005
/* Past this share of half the length, a parabola is no longer the shape of a bend. */
#define MOST_BOW_SHARE 0.04
/* A sample further than this from its edge is on a flaw, and pulls no harder for being further. */
#define FULL_WEIGHT_MM 0.1
/* A hole with no edge this near is missing, and must not be drawn to its neighbour. */
#define HOLE_REACH_MM 3.0
/* Nearer than this, the direction to the edge is mostly noise. */
#define ON_EDGE_MM 0.05
#define SETTLED_MM 0.02
/* For each sample. Without it a disc would turn by its noise. */
#define TURN_DAMPING 0.002
#define LEAST_DAMPING 1e-6

static void add_samples(const Points *ring, int number, int count, EdgeProbes *samples)
{
    Track track = track_of_ring(ring);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(samples,
                   (EdgeProbe){.at = track_point(&track, track.length_mm * (i + 0.5) / count),
                               .ring = number});
    track_free(&track);
}

EdgeProbes overlay_samples(const ProbedShape *drawn)
{
    EdgeProbes samples = {0};
    const Patch *shape = &drawn->shape;
    /* The ends of a strap need samples too. */
    double wanted = ring_length(&shape->outer) / drawn->frame.half_width_mm;
    add_samples(&shape->outer, 0, (int)clamp(wanted, OUTER_SAMPLES, MOST_OUTER_SAMPLES), &samples);
    for (size_t i = 0; i < shape->holes.count; i += 1 + shape->holes.count / MOST_SAMPLED_HOLES)
        add_samples(&shape->holes.items[i], (int)i + 1, HOLE_SAMPLES, &samples);
    return samples;
}

Overlay overlay_of_lie(const ShapeFrame *drawn, Vec2 centre, Lie lie)
{
    double hand = lie.face_down ? -1 : 1;
    Vec2 x_axis = vec2_rotate(vec2(drawn->axis.x, hand * drawn->axis.y), lie.turn_rad);
    return (Overlay){*drawn, centre, x_axis, vec2_scale(vec2_left(x_axis), hand), {0}};
}

/* Where one mm of each kind of give moves a point. The curves are Legendre's polynomials, which
 * are nearly independent of each other and of a slide or a turn. */
static inline void give_directions(Vec2 reach_mm, Vec2 local, Vec2 moves[GIVE_KINDS])
{
    double along = local.x / reach_mm.x, across = local.y / reach_mm.y;
    double lean = local.y / reach_mm.x;
    moves[GIVE_SLIDE_X] = vec2(1, 0);
    moves[GIVE_SLIDE_Y] = vec2(0, 1);
    moves[GIVE_TURN] = vec2(-lean, along);
    moves[GIVE_LENGTH] = vec2(along, 0);
    moves[GIVE_WIDTH] = vec2(0, across);
    moves[GIVE_SHEAR] = vec2(across, 0);
    moves[GIVE_BOW] = vec2(0, along * along - 1.0 / 3);
    moves[GIVE_FAN] = vec2(along * across, 0);
    moves[GIVE_WAVE] = vec2(-lean * (3 * along * along - 0.6), along * (along * along - 0.6));
}

static inline Vec2 given_way(const Overlay *overlay, const Vec2 moves[GIVE_KINDS])
{
    Vec2 sum = {0, 0};
    for (int kind = GIVE_LENGTH; kind < GIVE_KINDS; kind++)
        sum = vec2_step(sum, moves[kind], overlay->give_mm[kind]);
    return sum;
}

static inline Vec2 on_table(const Overlay *overlay, Vec2 local)
{
    return vec2_step(vec2_step(overlay->centre, overlay->x_axis, local.x), overlay->y_axis,
                     local.y);
}

static inline Vec2 along_axes(const Overlay *overlay, Vec2 way)
{
    return vec2(vec2_dot(way, overlay->x_axis), vec2_dot(way, overlay->y_axis));
}

Vec2 overlay_to_table(const Overlay *overlay, Vec2 in_drawing)
{
    Vec2 local = frame_local(&overlay->drawn, in_drawing), moves[GIVE_KINDS];
    give_directions(overlay->drawn.reach_mm, local, moves);
    return on_table(overlay, vec2_add(local, given_way(overlay, moves)));
}

Vec2 overlay_to_drawing(const Overlay *overlay, Vec2 place)
{
    Vec2 given = along_axes(overlay, vec2_sub(place, overlay->centre)), local = given;
    /* Each round leaves a tenth of the error at most. */
    for (int round = 0; round < 3; round++) {
        Vec2 moves[GIVE_KINDS];
        give_directions(overlay->drawn.reach_mm, local, moves);
        local = vec2_sub(given, given_way(overlay, moves));
    }
    const ShapeFrame *frame = &overlay->drawn;
    return vec2_step(vec2_step(frame->centre, frame->axis, local.x), vec2_left(frame->axis),
                     local.y);
}

Points overlay_line(const Overlay *overlay, const Points *line, double step_mm)
{
    Points placed = {0};
    for (size_t i = 0; i < line->count; i++) {
        Vec2 from = line->items[i > 0 ? i - 1 : 0], to = line->items[i];
        int steps = 1 + (int)(vec2_distance(from, to) / step_mm);
        for (int step = 1; step <= steps; step++) {
            Vec2 at = vec2_mix(from, to, (double)step / steps);
            ARRAY_PUSH(&placed, overlay ? overlay_to_table(overlay, at) : at);
        }
    }
    return placed;
}

bool overlay_face_down(const Overlay *overlay)
{
    return vec2_cross(overlay->x_axis, overlay->y_axis) < 0;
}

Vec2 overlay_stretch(const Overlay *overlay)
{
    return vec2(overlay->give_mm[GIVE_LENGTH] / overlay->drawn.reach_mm.x,
                overlay->give_mm[GIVE_WIDTH] / overlay->drawn.reach_mm.y);
}

double overlay_distortion_mm(const Overlay *overlay)
{
    Vec2 stretch = overlay_stretch(overlay);
    double sum_mm = fabs(stretch.x - stretch.y) * overlay->drawn.reach_mm.y;
    for (int kind = GIVE_SHEAR; kind < GIVE_KINDS; kind++)
        sum_mm += fabs(overlay->give_mm[kind]);
    return sum_mm;
}

/* One round's normal equations, and the bounds of the give. */
typedef struct {
    double matrix[GIVE_KINDS][GIVE_KINDS], pull[GIVE_KINDS];
    double least_mm[GIVE_KINDS], most_mm[GIVE_KINDS];
} GiveProblem;

static GiveProblem bounded_problem(const ShapeFrame *frame, SizeRange range)
{
    Vec2 reach = frame->reach_mm;
    double bow_mm = fmin(EDGE_STRAIN * reach.x * reach.x / (2 * frame->half_width_mm),
                         MOST_BOW_SHARE * reach.x);
    GiveProblem problem = {.most_mm = {[GIVE_SLIDE_X] = INFINITY,
                                       [GIVE_SLIDE_Y] = INFINITY,
                                       [GIVE_TURN] = INFINITY,
                                       [GIVE_LENGTH] = range.growth * reach.x,
                                       [GIVE_WIDTH] = range.growth * reach.y,
                                       [GIVE_SHEAR] = EDGE_STRAIN * reach.y,
                                       [GIVE_BOW] = bow_mm,
                                       [GIVE_FAN] = 2 * bow_mm * reach.y / reach.x,
                                       [GIVE_WAVE] = bow_mm / 3}};
    for (int kind = 0; kind < GIVE_KINDS; kind++)
        problem.least_mm[kind] = -problem.most_mm[kind];
    problem.least_mm[GIVE_LENGTH] = -range.shrink * reach.x;
    problem.least_mm[GIVE_WIDTH] = -range.shrink * reach.y;
    return problem;
}

/* Returns the sample's distance from its edge, or 0 when it has none. */
static double add_sample(const Overlay *overlay, const EdgeProbe *sample, const ProbedShape *seen,
                         GiveProblem *problem)
{
    Vec2 local = frame_local(&overlay->drawn, sample->at), moves[GIVE_KINDS];
    give_directions(overlay->drawn.reach_mm, local, moves);
    Vec2 at = on_table(overlay, vec2_add(local, given_way(overlay, moves)));
    EdgeHit hit = probed_nearest(seen, sample->ring, at, sample->ring ? HOLE_REACH_MM : INFINITY);
    if (!hit.segment)
        return 0;
    Vec2 gap = vec2_sub(hit.point, at);
    Vec2 normal = vec2_unit(hit.distance_mm > ON_EDGE_MM
                                ? gap
                                : vec2_left(vec2_sub(hit.segment->to, hit.segment->from)));
    double weight = hit.distance_mm > FULL_WEIGHT_MM ? FULL_WEIGHT_MM / hit.distance_mm : 1;
    double row[GIVE_KINDS], gap_mm = vec2_dot(gap, normal);
    normal = along_axes(overlay, normal);
    for (int i = 0; i < GIVE_KINDS; i++)
        row[i] = vec2_dot(moves[i], normal);
    for (int i = 0; i < GIVE_KINDS; i++) {
        problem->pull[i] += weight * row[i] * gap_mm;
        for (int k = 0; k < GIVE_KINDS; k++)
            problem->matrix[i][k] += weight * row[i] * row[k];
    }
    return hit.distance_mm;
}

/* One kind at a time, each held within its bounds; cminpack takes no bounds. */
static void find_steps(const GiveProblem *problem, const double *give_mm, size_t samples,
                       double *steps_mm)
{
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int i = 0; i < GIVE_KINDS; i++) {
            double damping = (i == GIVE_TURN ? TURN_DAMPING : LEAST_DAMPING) * (double)samples;
            double pull = problem->pull[i] - damping * steps_mm[i];
            for (int k = 0; k < GIVE_KINDS; k++)
                pull -= problem->matrix[i][k] * steps_mm[k];
            steps_mm[i] =
                clamp(steps_mm[i] + pull / (problem->matrix[i][i] + damping),
                      problem->least_mm[i] - give_mm[i], problem->most_mm[i] - give_mm[i]);
        }
    }
}

/* Returns the longest step. */
static double take_steps(Overlay *overlay, const double *steps_mm)
{
    double turn_rad = steps_mm[GIVE_TURN] / overlay->drawn.reach_mm.x, longest_mm = 0;
    turn_rad = overlay_face_down(overlay) ? -turn_rad : turn_rad;
    overlay->centre = on_table(overlay, vec2(steps_mm[GIVE_SLIDE_X], steps_mm[GIVE_SLIDE_Y]));
    overlay->x_axis = vec2_rotate(overlay->x_axis, turn_rad);
    overlay->y_axis = vec2_rotate(overlay->y_axis, turn_rad);
    for (int kind = 0; kind < GIVE_KINDS; kind++) {
        overlay->give_mm[kind] += kind >= GIVE_LENGTH ? steps_mm[kind] : 0;
        longest_mm = fmax(longest_mm, fabs(steps_mm[kind]));
    }
    return longest_mm;
}

double overlay_fit(Overlay *overlay, const EdgeProbes *samples, const ProbedShape *seen,
                   SizeRange range)
{
    const GiveProblem bounds = bounded_problem(&overlay->drawn, range);
    double worst_mm = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        GiveProblem problem = bounds;
        double steps_mm[GIVE_KINDS] = {0};
        worst_mm = 0;
        for (size_t i = 0; i < samples->count; i++) {
            double distance_mm = add_sample(overlay, &samples->items[i], seen, &problem);
            worst_mm = distance_mm > worst_mm ? distance_mm : worst_mm;
        }
        find_steps(&problem, overlay->give_mm, samples->count, steps_mm);
        if (take_steps(overlay, steps_mm) < SETTLED_MM)
            break;
    }
    return worst_mm;
}

/* A SPLINE is a rational B-spline, or only the points that a cubic one must pass through. */
#include "format/dxf/dxf_curves.h"

enum { FIT_POINT = 11, FIRST_TANGENT = 12, LAST_TANGENT = 13, KNOT = 40, WEIGHT = 41, DEGREE = 71 };
enum { IS_CLOSED = 1 };
enum {
    MOST_DEGREE = 15,   /* AutoCAD stops at 10 */
    MOST_HALVINGS = 16, /* of one span between knots; 20 m of circle needs 11 */
    CHORD_PROBES = 5,
    FIT_SWEEPS = 50, /* each at least halves the error of the tangents */
};

/* The probes may miss the place where a chord strays most, by a few percent. */
static const double PROBED_CHORD_MM = 0.9 * SKETCH_CHORD_MM;

typedef struct {
    int degree;
    Points controls, fits;
    Doubles knots, weights;
} Nurbs;

/* De Boor's algorithm, in the span that begins at that knot. */
static Vec2 nurbs_point(const Nurbs *curve, int span, double t)
{
    Vec3 blend[MOST_DEGREE + 1] = {{0, 0, 1}};
    int first = span - curve->degree;
    for (int i = 0; i <= curve->degree; i++) {
        Vec2 control = curve->controls.items[first + i];
        double weight = curve->weights.count ? curve->weights.items[first + i] : 1;
        blend[i] = vec3_scale(vec3(control.x, control.y, 1), weight);
    }
    for (int round = 1; round <= curve->degree; round++) {
        for (int i = curve->degree; i >= round; i--) {
            double low = curve->knots.items[first + i];
            double share = (t - low) / (curve->knots.items[span + 1 + i - round] - low);
            blend[i] = vec3_add(vec3_scale(blend[i - 1], 1 - share), vec3_scale(blend[i], share));
        }
    }
    return vec2_scale(vec3_xy(blend[curve->degree]), 1 / blend[curve->degree].z);
}

static void draw_span(Sketch *sketch, const Nurbs *curve, int span, double from, double to,
                      int halvings)
{
    Vec2 end = nurbs_point(curve, span, to);
    Vec2 a = affine_point(sketch->mm_from_local, nurbs_point(curve, span, from));
    Vec2 b = affine_point(sketch->mm_from_local, end);
    bool straight = true;
    for (int i = 1; straight && i <= CHORD_PROBES && halvings < MOST_HALVINGS; i++) {
        double t = from + (to - from) * i / (CHORD_PROBES + 1);
        Vec2 probe = affine_point(sketch->mm_from_local, nurbs_point(curve, span, t));
        straight = vec2_distance(probe, segment_nearest(a, b, probe)) <= PROBED_CHORD_MM;
    }
    if (straight || sketch->failed) {
        sketch_line_to(sketch, end);
        return;
    }
    draw_span(sketch, curve, span, from, (from + to) / 2, halvings + 1);
    draw_span(sketch, curve, span, (from + to) / 2, to, halvings + 1);
}

static bool is_sound(const Nurbs *curve)
{
    size_t count = curve->controls.count;
    bool sound = curve->degree >= 1 && curve->degree <= MOST_DEGREE &&
                 count > (size_t)curve->degree && curve->knots.count == count + curve->degree + 1 &&
                 (!curve->weights.count || curve->weights.count == count);
    for (size_t i = 1; i < curve->knots.count; i++)
        sound &= curve->knots.items[i] >= curve->knots.items[i - 1];
    for (size_t i = 0; i < curve->weights.count; i++)
        sound &= curve->weights.items[i] > 0;
    return sound;
}

static void draw_nurbs(Sketch *sketch, const Nurbs *curve)
{
    for (int span = curve->degree; span < (int)curve->controls.count; span++) {
        double from = curve->knots.items[span], to = curve->knots.items[span + 1];
        if (to > from) {
            sketch_line_to(sketch, nurbs_point(curve, span, from));
            draw_span(sketch, curve, span, from, to, 0);
        }
    }
}

/* The tangent at one point that makes the curvature continuous there, or zero at an open end. */
static Vec2 smooth_tangent(const Points *fits, const Vec2 *tangents, size_t i, bool closed)
{
    Vec2 sum = {0, 0};
    double weight = 0;
    for (int way = -1; way <= 1; way += 2) {
        if (!closed && i == (way < 0 ? 0 : fits->count - 1))
            continue;
        size_t next = (way < 0 ? i + fits->count - 1 : i + 1) % fits->count;
        Vec2 chord = vec2_scale(vec2_sub(fits->items[next], fits->items[i]), way);
        double nearness = 1 / vec2_length(chord);
        sum = vec2_step(sum, vec2_sub(vec2_scale(chord, 3 * nearness), tangents[next]), nearness);
        weight += 2 * nearness;
    }
    return vec2_scale(sum, 1 / weight);
}

/* The cubic whose parameter is the length along the chords. */
static void draw_through(Sketch *sketch, const DxfRecord *entity, Points *fits, bool closed)
{
    size_t kept = 1;
    for (size_t i = 1; i < fits->count; i++)
        if (vec2_distance(fits->items[i], fits->items[kept - 1]) > 0)
            fits->items[kept++] = fits->items[i];
    fits->count = kept - (closed && vec2_distance(fits->items[0], fits->items[kept - 1]) == 0);
    size_t count = fits->count;
    if (count < 2)
        return;
    Vec2 *tangents = NEW(Vec2, count);
    if (!closed) {
        tangents[0] = vec2_unit(dxf_point(sketch, entity, FIRST_TANGENT));
        tangents[count - 1] = vec2_unit(dxf_point(sketch, entity, LAST_TANGENT));
    }
    size_t first = vec2_length(tangents[0]) > 0;
    size_t past = count - (vec2_length(tangents[count - 1]) > 0);
    for (int sweep = 0; sweep < FIT_SWEEPS; sweep++)
        for (size_t i = first; i < past; i++)
            tangents[i] = smooth_tangent(fits, tangents, i, closed);
    for (size_t i = 0; i < count - !closed; i++) {
        Vec2 from = fits->items[i], to = fits->items[(i + 1) % count];
        double third = vec2_distance(from, to) / 3;
        sketch_cubic(sketch, (Vec2[]){from, vec2_step(from, tangents[i], third),
                                      vec2_step(to, tangents[(i + 1) % count], -third), to});
    }
    free(tangents);
}

void dxf_draw_spline(Sketch *sketch, const DxfRecord *entity)
{
    Nurbs curve = {.degree = dxf_integer(sketch, entity, DEGREE, 3)};
    for (const DxfTag *tag = entity->tags; tag < entity->end; tag++) {
        Points *points = tag->code % 10 ? &curve.fits : &curve.controls;
        if (tag->code == DXF_POINT || tag->code == FIT_POINT)
            ARRAY_PUSH(points, vec2(dxf_tag_number(sketch, tag), 0));
        else if ((tag->code == DXF_POINT + 10 || tag->code == FIT_POINT + 10) && points->count)
            ARRAY_LAST(points).y = dxf_tag_number(sketch, tag);
        else if (tag->code == KNOT)
            ARRAY_PUSH(&curve.knots, dxf_tag_number(sketch, tag));
        else if (tag->code == WEIGHT)
            ARRAY_PUSH(&curve.weights, dxf_tag_number(sketch, tag));
    }
    if (curve.knots.count && curve.controls.count && is_sound(&curve))
        draw_nurbs(sketch, &curve);
    else if (!curve.controls.count && curve.fits.count)
        draw_through(sketch, entity, &curve.fits,
                     dxf_integer(sketch, entity, DXF_FLAGS, 0) & IS_CLOSED);
    else
        SKETCH_FAIL(sketch, SKETCH_SAVE_AGAIN,
                    "the points, knots and weights of the SPLINE at line %d do not agree",
                    entity->tags[-1].line);
    sketch_end_line(sketch, false);
    ARRAY_FREE(&curve.controls);
    ARRAY_FREE(&curve.fits);
    ARRAY_FREE(&curve.knots);
    ARRAY_FREE(&curve.weights);
}

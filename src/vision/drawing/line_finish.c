#include "vision/drawing/line_finish.h"

/* In samples, which are about a pixel apart. */
enum {
    LEAST_SURE_RUN = 4,  /* fewer give no direction */
    EASING_PASSES = 4,   /* iron out steps of a pixel */
    LEAST_SMOOTHING = 4, /* to each side: takes out the noise of a thin line */
    MOST_SMOOTHING = 12  /* keeps the small curves of a broad one */
};

/* The steps of a thinned line make turns of up to this by themselves. */
static const double LEAST_CORNER_RAD = 20 * M_PI / 180;
/* A turn is measured over this many pen radii and pixels, which the pen's round corner fits in. */
static const double CORNER_RADII = 1.5, CORNER_PX = 4;
/* Just beside a corner the line turns by less than this share of it. */
static const double TURN_BESIDE_CORNER = 0.4;
/* Lines within 6 degrees of parallel meet at no sure place; and where they meet must lie this many
 * radii deep in the ink, or the pen was never there. */
static const double LEAST_CORNER_SINE = 0.1, CORNER_DEPTH_RADII = 0.6;
/* A clean line gives its direction over this many radii and pixels. */
static const double CLEAN_RADII = 2, CLEAN_PX = 8;
/* One smooth curve can stand for a hidden turn of up to 60 degrees. */
static const double CURVE_COSINE = 0.5;
/* A true end lies within this many radii and pixels of the thinned one. At a tip, the thinned line
 * also runs on into the blur. */
static const double END_RADII = 1.5, END_PX = 1, TIP_BLUR_PX = 2;
/* Blur wears this much off a round end. */
static const double WORN_TIP_PX = 0.5;

static LineSample *sample_at(const RawLine *line, long index)
{
    long count = (long)line->samples.count;
    if (index < 0 || index >= count)
        index = line->closed ? (index % count + count) % count : (index < 0 ? 0 : count - 1);
    return &line->samples.items[index];
}

static double turn_at(const RawLine *line, long index, long span)
{
    Vec2 in = vec2_sub(sample_at(line, index)->at, sample_at(line, index - span)->at);
    Vec2 out = vec2_sub(sample_at(line, index + span)->at, sample_at(line, index)->at);
    return atan2(vec2_cross(in, out), vec2_dot(in, out) + 1e-12);
}

/* A corner turns sharply at one place. A tight curve turns as much a little further on. */
static bool is_corner(const RawLine *line, long index, long span)
{
    double turn = turn_at(line, index, span);
    if (fabs(turn) < LEAST_CORNER_RAD)
        return false;
    for (long step = -span; step <= span; step++)
        if (sample_at(line, index + step)->corner ||
            fabs(turn_at(line, index + step, span)) > fabs(turn))
            return false;
    long further = span + span / 3;
    return turn_at(line, index - further, span) / turn < TURN_BESIDE_CORNER &&
           turn_at(line, index + further, span) / turn < TURN_BESIDE_CORNER;
}

static void mark_corners(RawLine *line)
{
    long count = (long)line->samples.count;
    for (long i = 0; i < count; i++) {
        double radius = sample_at(line, i)->radius;
        long span = (long)(CORNER_RADII * radius + CORNER_PX);
        if ((!line->closed && (i < span || i + span >= count)) || !is_corner(line, i, span))
            continue;
        sample_at(line, i)->corner = true;
        for (long step = -(long)radius - 2; step <= (long)radius + 2; step++)
            sample_at(line, i + step)->sure = false;
    }
}

/* Distrusts runs too short to give a direction, and returns the middle of the longest. */
static size_t drop_short_runs(LineSamples *samples)
{
    size_t longest = 0;
    size_t middle = 0;
    for (size_t first = 0, past = 0; first < samples->count; first = ++past) {
        while (past < samples->count && samples->items[past].sure)
            past++;
        for (size_t i = first; i < past && past - first < LEAST_SURE_RUN; i++)
            samples->items[i].sure = false;
        if (past - first > longest) {
            longest = past - first;
            middle = (first + past) / 2;
        }
    }
    return middle;
}

/* Cuts a loop at `start`, which then stands at both ends. */
static void open_loop(LineSamples *samples, size_t start)
{
    LineSamples opened = {0};
    for (size_t i = 0; i <= samples->count; i++)
        ARRAY_PUSH(&opened, samples->items[(start + i) % samples->count]);
    ARRAY_FREE(samples);
    *samples = opened;
}

/* How many samples give a direction. */
static long clean_span(const LineSample *sample)
{
    return (long)(CLEAN_RADII * sample->radius + CLEAN_PX);
}

/* The clean line that ends at sample `last`, heading on past it. `way` leads back along it. */
static BranchEnd clean_end(const LineSamples *samples, long last, long way)
{
    long most = clean_span(&samples->items[last]);
    long count = 0;
    for (long i = last;
         count < most && i >= 0 && i < (long)samples->count && samples->items[i].sure; i += way)
        count++;
    long half = (count + 1) / 2;
    Vec2 near = {0};
    Vec2 far = {0};
    for (long i = 0; i < half; i++) {
        near = vec2_step(near, samples->items[last + way * i].at, 1 / (double)half);
        far = vec2_step(far, samples->items[last + way * (count - 1 - i)].at, 1 / (double)half);
    }
    return (BranchEnd){samples->items[last].at, vec2_unit(vec2_sub(near, far))};
}

/* Adds the points strictly between the ends of a cubic curve. False if one is off the ink. */
static bool add_curve(LineSamples *out, BranchEnd from, BranchEnd to, const Ink *ink)
{
    double length = vec2_distance(from.at, to.at);
    Vec2 a = vec2_step(from.at, from.heading, length / 3);
    Vec2 b = vec2_step(to.at, to.heading, length / 3);
    int steps = (int)ceil(length);
    bool on_ink = true;
    for (int i = 1; i < steps; i++) {
        double t = (double)i / steps;
        Vec2 middle = vec2_mix(a, b, t);
        Vec2 at = vec2_mix(vec2_mix(vec2_mix(from.at, a, t), middle, t),
                           vec2_mix(middle, vec2_mix(b, to.at, t), t), t);
        on_ink &= ink_at(ink, at);
        ARRAY_PUSH(out, (LineSample){.at = at, .radius = ARRAY_LAST(out).radius});
    }
    return on_ink;
}

static bool add_corner(LineSamples *out, BranchEnd from, BranchEnd to, const Ink *ink)
{
    double sine = vec2_cross(from.heading, to.heading);
    Vec2 apart = vec2_sub(to.at, from.at);
    double ahead = vec2_cross(apart, to.heading) / sine;
    if (fabs(sine) < LEAST_CORNER_SINE || ahead < 0 || vec2_cross(apart, from.heading) / sine < 0)
        return false;
    LineSample corner = {.at = vec2_step(from.at, from.heading, ahead),
                         .radius = ARRAY_LAST(out).radius,
                         .corner = true};
    bool on_ink = ink_depth(ink, corner.at) >= CORNER_DEPTH_RADII * corner.radius &&
                  add_curve(out, from, (BranchEnd){corner.at, vec2_scale(from.heading, -1)}, ink);
    ARRAY_PUSH(out, corner);
    return on_ink && add_curve(out, (BranchEnd){corner.at, vec2_scale(to.heading, -1)}, to, ink);
}

/* Adds the thinned pixels between two sure samples, with their steps ironed out. Only the point of
 * a V, which they run out to and back from, must stay where it is. */
static void add_eased(LineSamples *out, const LineSamples *samples, long before, long after,
                      bool doubles_back)
{
    size_t first = out->count;
    for (long i = before + 1; i <= after; i++) {
        ARRAY_PUSH(out, samples->items[i]);
        ARRAY_LAST(out).corner &= doubles_back && samples->items[i].shared;
    }
    for (int pass = 0; pass < EASING_PASSES; pass++) {
        for (LineSample *sample = out->items + first; sample < &ARRAY_LAST(out); sample++)
            if (!sample->corner)
                sample->at = vec2_mix(sample->at, vec2_mix(sample[-1].at, sample[1].at, 0.5), 0.5);
    }
    out->count--;
}

/* Replaces the samples between two sure ones, or keeps them if nothing better stays on the ink. */
static void bridge(LineSamples *out, const LineSamples *samples, long before, long after,
                   const Ink *ink)
{
    BranchEnd from = clean_end(samples, before, -1);
    BranchEnd to = clean_end(samples, after, 1);
    double straightness = -vec2_dot(from.heading, to.heading);
    bool corner = false;
    for (long i = before; i < after; i++)
        corner |= samples->items[i].corner && straightness < cos(LEAST_CORNER_RAD);
    size_t kept = out->count;
    if (corner ? add_corner(out, from, to, ink)
               : straightness > CURVE_COSINE && add_curve(out, from, to, ink))
        return;
    out->count = kept;
    add_eased(out, samples, before, after, straightness < 0);
}

/* The heading to where the clean line would be `distance` further on, bending as it does. */
static Vec2 heading_round_bend(const LineSamples *samples, long last, long way, double distance)
{
    BranchEnd end = clean_end(samples, last, way);
    long span = clean_span(&samples->items[last]) * 2 / 3;
    for (long i = last; i != last + way * (2 * span + 1); i += way)
        if (i < 0 || i >= (long)samples->count || samples->items[i].shared ||
            samples->items[i].corner)
            return end.heading;
    Vec2 middle = samples->items[last + way * span].at;
    Vec2 chord = vec2_sub(end.at, middle);
    Vec2 before = vec2_sub(middle, samples->items[last + 2 * way * span].at);
    double bend_rad = atan2(vec2_cross(before, chord), vec2_dot(before, chord));
    return vec2_rotate(vec2_unit(chord),
                       bend_rad * (1 + distance / fmax(vec2_length(chord), 1)) / 2);
}

/* How far ahead the line is half as dark, up to about `most_px`. */
static double end_of_ink(const Ink *ink, BranchEnd arm, double most_px)
{
    double last = flat_field_at(ink->even, arm.at), level = (last + ink->paper) / 2;
    int halves = 1;
    for (; halves <= 2 * most_px && last < level; halves++) {
        double value = flat_field_at(ink->even, vec2_step(arm.at, arm.heading, halves / 2.0));
        if (value >= level)
            return (halves - (value - level) / (value - last)) / 2;
        last = value;
    }
    return (halves - 1) / 2.0;
}

/* Runs on from the last sure sample: into a junction, or to where the pen stopped, which is its
 * radius short of the ink's end. False when the line bends away from that. */
static bool find_end(const RawLine *line, long last_sure, int side, const Ink *ink, Vec2 *end)
{
    BranchEnd arm = clean_end(&line->samples, last_sure, side ? -1 : 1);
    const LineSample *thinned = &line->samples.items[side ? line->samples.count - 1 : 0];
    double ahead = vec2_dot(vec2_sub(thinned->at, arm.at), arm.heading);
    double leeway = END_RADII * thinned->radius + END_PX;
    if (line->at_tip[side]) {
        arm.heading = heading_round_bend(&line->samples, last_sure, side ? -1 : 1, ahead + leeway);
        ahead = end_of_ink(ink, arm, ahead + 2 * leeway) + WORN_TIP_PX - thinned->radius;
        leeway += TIP_BLUR_PX;
    }
    *end = vec2_step(arm.at, arm.heading, fmax(ahead, 0));
    return vec2_distance(*end, thinned->at) < leeway && ink_at(ink, *end);
}

static LineSamples rebuild(const RawLine *line, const Ink *ink)
{
    const LineSamples *samples = &line->samples;
    LineSamples out = {0};
    long last_sure = -1;
    Vec2 end;
    for (long i = 0; i < (long)samples->count; i++) {
        if (samples->items[i].sure && last_sure >= 0 && i > last_sure + 1) {
            bridge(&out, samples, last_sure, i, ink);
        } else if (samples->items[i].sure && last_sure < 0 && !line->closed &&
                   find_end(line, i, 0, ink, &end)) {
            out.count = 0;
            ARRAY_PUSH(&out, (LineSample){.at = end});
            ARRAY_PUSH(&out, (LineSample){.at = samples->items[i].at, .corner = true});
        }
        last_sure = samples->items[i].sure ? i : last_sure;
        if (samples->items[i].sure || last_sure < 0)
            ARRAY_PUSH(&out, samples->items[i]);
    }
    if (last_sure >= 0 && !line->closed && find_end(line, last_sure, 1, ink, &end)) {
        ARRAY_LAST(&out).corner = true;
        ARRAY_PUSH(&out, (LineSample){.at = end});
        return out;
    }
    for (size_t i = (size_t)last_sure + 1; last_sure >= 0 && i < samples->count; i++)
        ARRAY_PUSH(&out, samples->items[i]);
    return out;
}

/* A parabola through each sample's neighbours (Savitzky and Golay), which unlike an average does
 * not shrink curves. It never reaches past a corner or an end. */
static Vec2 smoothed(const LineSamples *samples, size_t index)
{
    const LineSample *middle = &samples->items[index];
    long most = (long)clamp(2 * middle->radius + 2, LEAST_SMOOTHING, MOST_SMOOTHING);
    long reach = 0;
    while (reach < most && reach < (long)index && index + (size_t)reach + 1 < samples->count &&
           !middle[reach].corner && !middle[-reach].corner)
        reach++;
    Vec2 sum = {0};
    double total = 0;
    for (long i = -reach; i <= reach; i++) {
        double weight = (double)(3 * reach * (reach + 1) - 1 - 5 * i * i);
        sum = vec2_step(sum, middle[i].at, weight);
        total += weight;
    }
    return vec2_scale(sum, 1 / total);
}

Stroke line_finish(RawLine *line, const Ink *ink)
{
    mark_corners(line);
    size_t start = drop_short_runs(&line->samples);
    if (line->closed)
        open_loop(&line->samples, start);
    LineSamples rebuilt = rebuild(line, ink);
    Stroke stroke = {.closed = line->closed};
    ARRAY_RESERVE(&stroke.points, rebuilt.count);
    for (size_t i = 0; i + line->closed < rebuilt.count; i++) {
        Vec2 at = smoothed(&rebuilt, i);
        if (!stroke.points.count || vec2_distance(at, ARRAY_LAST(&stroke.points)) > 1e-6)
            ARRAY_PUSH(&stroke.points, at);
    }
    ARRAY_FREE(&rebuilt);
    return stroke;
}

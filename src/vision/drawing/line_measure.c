#include "vision/drawing/line_measure.h"

#include "base/median.h"
#include "base/parallel.h"

/* Each pair is a distance: so many of the pen's radii, and so many pixels for blur and noise. */
/* A side that is further from the middle belongs to something else. */
static const double SIDE_RADII = 2, SIDE_PX = 4;
/* The round end of a line, whose sides are not parallel. */
static const double TIP_RADII = 1.1, TIP_PX = 2;
/* The pen's radius is the median over this length, of which a crossing is less than half. */
static const double WINDOW_RADII = 24, WINDOW_PX = 16;
/* A greater half width means that another line has joined. */
static const double WIDEST_RADII = 1.1, WIDEST_PX = 0.4;
/* The skeleton is never further than this from the true middle. */
static const double SHIFT_RADII = 0.2, SHIFT_PX = 1.5;

typedef struct {
    LineGraph *graph;
    const Image *even;
    double paper;
} Measuring;

/* How far along `way` the picture rises through `level`; NAN if not within `reach`. */
static double side_of_line(const Image *even, Vec2 from, Vec2 way, double level, double reach)
{
    double last = flat_field_at(even, from);
    for (int steps = 1; steps <= reach; steps++) {
        double value = flat_field_at(even, vec2_step(from, way, steps));
        if (value >= level)
            return steps - (value - level) / (value - last);
        last = value;
    }
    return NAN;
}

static LineSample measure(const Measuring *measuring, Vec2 at, Vec2 across, double radius)
{
    Vec2 darkest_at = at;
    double darkest = flat_field_at(measuring->even, at);
    for (int halves = -2; halves <= 2; halves++) {
        Vec2 beside = vec2_step(at, across, halves / 2.0);
        double value = flat_field_at(measuring->even, beside);
        darkest_at = value < darkest ? beside : darkest_at;
        darkest = value < darkest ? value : darkest;
    }
    double level = (darkest + measuring->paper) / 2;
    double reach = level > darkest + 1 ? SIDE_RADII * radius + SIDE_PX : 0;
    double left = side_of_line(measuring->even, darkest_at, across, level, reach);
    double right = side_of_line(measuring->even, darkest_at, vec2_scale(across, -1), level, reach);
    if (isnan(left + right))
        return (LineSample){.at = at};
    return (LineSample){.at = vec2_step(darkest_at, across, (left - right) / 2),
                        .radius = (float)(left + right) / 2,
                        .sure = true};
}

static double usual_radius(const LineSample *samples, size_t count, double otherwise)
{
    float radii[32];
    size_t found = 0;
    for (size_t i = 0; i < count; i += 1 + count / COUNT_OF(radii))
        if (samples[i].sure)
            radii[found++] = samples[i].radius;
    return found ? quantile_of(radii, found, 0.5) : otherwise;
}

static bool is_near_node(const LineGraph *graph, const Branch *branch, size_t sample)
{
    for (int side = 0; side < 2; side++) {
        const LineNode *node = &graph->nodes.items[branch->nodes[side]];
        double zone =
            node->ends.count == 1 ? TIP_RADII * branch->radius + TIP_PX : line_node_zone_px(node);
        double along = (double)(side ? branch->samples.count - 1 - sample : sample);
        if (node->ends.count != 2 && along < zone &&
            vec2_distance(branch->samples.items[sample].at, node->at) < zone)
            return true;
    }
    return false;
}

/* The pen's radius near a sample. It changes with the pressure, and with the line's direction when
 * the paper is seen at a slant. */
static double radius_near(const Branch *branch, const LineSample *measured, size_t sample)
{
    size_t count = branch->samples.count;
    size_t window = (size_t)fmin(WINDOW_RADII * branch->radius + WINDOW_PX, (double)count);
    size_t first = (size_t)clamp((double)sample - (double)window / 2, 0, (double)(count - window));
    return usual_radius(measured + first, window, branch->radius);
}

static void measure_branch(void *context, size_t index)
{
    const Measuring *measuring = context;
    Branch *branch = &measuring->graph->branches.items[index];
    LineSample *samples = branch->samples.items;
    size_t count = branch->samples.count;
    size_t span = (size_t)branch->radius + 2;
    LineSample *measured = NEW(LineSample, count);
    for (size_t i = 0; i < count; i++) {
        Vec2 along = vec2_sub(samples[i + span < count ? i + span : count - 1].at,
                              samples[i > span ? i - span : 0].at);
        measured[i] =
            measure(measuring, samples[i].at, vec2_left(vec2_unit(along)), branch->radius);
    }
    branch->radius = usual_radius(measured, count, branch->radius);
    /* A line is too wide where another runs into it, and there its sides say nothing. */
    double radius = branch->radius;
    for (size_t i = 0, due = 0; i < count; i++) {
        if (i == due) {
            radius = radius_near(branch, measured, i + span);
            due += 2 * span;
        }
        bool in_the_clear =
            measured[i].sure && !samples[i].shared && !is_near_node(measuring->graph, branch, i);
        samples[i].sure = in_the_clear && measured[i].radius < WIDEST_RADII * radius + WIDEST_PX;
        samples[i].radius = (float)radius;
        if (in_the_clear &&
            vec2_distance(measured[i].at, samples[i].at) < SHIFT_PX + SHIFT_RADII * branch->radius)
            samples[i].at = measured[i].at;
        else
            samples[i].sure = false;
    }
    free(measured);
}

void line_graph_measure(LineGraph *graph, const Ink *ink)
{
    Measuring measuring = {graph, ink->even, ink->paper};
    parallel_for(graph->branches.count, measure_branch, &measuring);
}

/* States the tasks as a tour problem, and turns the answer back into tasks.
 *
 * The narrowest bridge into a hole may lie on the far side of a large patch. The tip passes it
 * anyway while it dyes the outer edge, so the hole can ride on that stroke: the travel is saved,
 * for the price of a second seam. */
#include "plan/dye/dye_order.h"

#include <string.h>

#include "plan/estimate.h"
#include "plan/route/tour.h"

/* What the tour is willing to pay for a full-sized lead rather than none. */
#define FULL_LEAD_S 0.4
/* What it pays for each millimetre by which a bridge is wider than the narrowest. */
#define WIDER_BRIDGE_S_MM 0.25
/* Each trial goes over the whole tour again, so a large tour gets few. */
enum { RIDE_EFFORT = 200 };
enum { BAY_TURNS = 4 };

typedef struct {
    const Spaces *spaces;
    const Settings *settings;
    const DyeTasks *tasks;
    TourProblem problem; /* with a stop for each task */
    int *carrier;        /* for each task, the stroke that it rides on; or -1 */
} Order;

static double girth_mm(const Order *order, int patch)
{
    Box box = points_bounds(&order->spaces->site->outlines->items[patch].outer);
    return (box.max.x - box.min.x + box.max.y - box.min.y) / 4;
}

static double lead_cost_s(const Order *order, const Lead *lead)
{
    bool must_lift = lead->standoff_mm < order->settings->dye.travel_margin_mm;
    return FULL_LEAD_S * (1 - lead->standoff_mm / order->settings->dye.lead_mm) +
           must_lift * 2 * order->problem.lift_s;
}

static double depth_along_mm(const Entries *entries, Vec2 point, Vec2 direction)
{
    double depth_mm = 0;
    for (size_t i = 0; i < entries->count; i++) {
        double ahead_mm = vec2_dot(vec2_sub(entries->items[i].in.far_end, point), direction);
        depth_mm = ahead_mm > depth_mm ? ahead_mm : depth_mm;
    }
    return depth_mm;
}

/* How far back in a bay of its own patch an entry lies. Travel has to go in there and out again. */
static double bay_depth_mm(const Entries *entries, const Lead *lead)
{
    double depth_mm = depth_along_mm(entries, lead->far_end, lead->away);
    for (int turn = -BAY_TURNS; turn <= BAY_TURNS && depth_mm > 1; turn++) {
        Vec2 direction = vec2_rotate(lead->away, turn * M_PI / 2 / BAY_TURNS);
        depth_mm = fmin(depth_mm, depth_along_mm(entries, lead->far_end, direction));
    }
    return depth_mm;
}

static void add_stroke_gates(Order *order, const DyeStroke *stroke)
{
    double girth = stroke->loop->ring == 0 ? girth_mm(order, stroke->patch) : 0;
    bool lifted = strcmp(order->settings->dye.travel, "lifted") == 0;
    for (size_t i = 0; i < stroke->entries.count; i++) {
        const Lead *in = &stroke->entries.items[i].in, *out = &stroke->entries.items[i].out;
        double bay_s =
            girth > 0 ? 2 * bay_depth_mm(&stroke->entries, in) / order->problem.speed_mm_s : 0;
        ARRAY_PUSH(&order->problem.gates,
                   (TourGate){{in->far_end, in->away, girth, lifted},
                              {out->far_end, out->away, girth, lifted},
                              bay_s + lead_cost_s(order, in) + lead_cost_s(order, out),
                              0});
    }
}

static bool is_entered_from_outside(const Order *order, const Space *hole)
{
    return hole->parent == order->spaces->around.items[hole->patch];
}

static double width_mm(const Bridge *bridge)
{
    return vec2_distance(bridge->outer_edge, bridge->inner_edge);
}

static void add_hole_gates(Order *order, const Space *hole)
{
    double girth = is_entered_from_outside(order, hole) ? girth_mm(order, hole->patch) : 0;
    double narrowest_mm = INFINITY;
    for (size_t i = 0; i < hole->bridges.count; i++)
        narrowest_mm = fmin(narrowest_mm, width_mm(&hole->bridges.items[i]));
    for (size_t i = 0; i < hole->bridges.count; i++) {
        const Bridge *bridge = &hole->bridges.items[i];
        TourPort port = {bridge->outside, vec2_unit(vec2_sub(bridge->outside, bridge->outer_edge)),
                         girth, true};
        double wider_mm = width_mm(bridge) - narrowest_mm;
        ARRAY_PUSH(&order->problem.gates, (TourGate){port, port, WIDER_BRIDGE_S_MM * wider_mm, 0});
    }
}

/* The task that dyes the whole way round a patch, or -1. */
static int outer_loop_of(const Order *order, int patch)
{
    for (size_t i = 0; i < order->tasks->count; i++) {
        const DyeStroke *stroke = order->tasks->items[i].stroke;
        if (stroke && stroke->patch == patch && stroke->loop->ring == 0 &&
            stroke->entries.count > 1 && ring_area(&stroke->loop->track.points) > 0)
            return (int)i;
    }
    return -1;
}

static void try_rides(Order *order, double best_s, TourVisits *best)
{
    const Settings *settings = order->settings;
    double seam_mm = settings->dye.overlap_mm + M_PI * settings->dye.lead_mm;
    double ride_s =
        settings->dye.second_seam_s + 2 * order->problem.lift_s + seam_mm / settings->dye.feed_mm_s;
    size_t trials = RIDE_EFFORT / order->tasks->count;
    for (size_t i = 0; i < order->tasks->count && trials > 0; i++) {
        const Space *hole = &order->spaces->spaces.items[order->tasks->items[i].hole];
        if (order->tasks->items[i].stroke || !is_entered_from_outside(order, hole))
            continue;
        int carrier = outer_loop_of(order, hole->patch);
        /* No more can be saved than the way right round the patch. */
        if (carrier < 0 || order->tasks->items[carrier].stroke->loop->track.length_mm <
                               ride_s * order->problem.speed_mm_s)
            continue;
        trials--;
        TourVisits visits = {0};
        for (size_t k = 0; k < best->count; k++)
            if (best->items[k].stop != i)
                ARRAY_PUSH(&visits, best->items[k]);
        double seconds = tour_choose_gates(&order->problem, &visits);
        if (seconds + ride_s < best_s) {
            order->carrier[i] = carrier;
            best_s = seconds;
            ARRAY_FREE(best);
            *best = visits;
        } else {
            ARRAY_FREE(&visits);
        }
    }
}

/* Sets a riding hole's bridge, and returns the entry of its carrier that is nearest to it. */
static size_t stop_for_rider(const Order *order, const Entries *entries, DyeTask *rider)
{
    const Space *hole = &order->spaces->spaces.items[rider->hole];
    size_t nearest = 0;
    double best_mm = INFINITY;
    for (size_t b = 0; b < hole->bridges.count; b++) {
        for (size_t e = 0; e < entries->count; e++) {
            const Bridge *bridge = &hole->bridges.items[b];
            double way_mm = vec2_distance(bridge->outside, entries->items[e].out.far_end) +
                            WIDER_BRIDGE_S_MM * order->problem.speed_mm_s * width_mm(bridge);
            if (way_mm < best_mm) {
                best_mm = way_mm;
                nearest = e;
                rider->bridge = *bridge;
            }
        }
    }
    return nearest;
}

/* From one entry's lead-in to another's lead-out; the same entry twice is the whole stroke. */
static void add_part(const DyeStroke *stroke, size_t from, size_t to, DyeTasks *ordered)
{
    DyeTask task = {.stroke = stroke, .entry = stroke->entries.items[from]};
    const Entry *last = &stroke->entries.items[to];
    double onward_mm = last->from_mm - task.entry.from_mm;
    task.entry.length_mm += onward_mm > 0 ? onward_mm - stroke->loop->track.length_mm : onward_mm;
    task.entry.out = last->out;
    ARRAY_PUSH(ordered, task);
}

static void add_stroke(const Order *order, size_t task, size_t first, DyeTasks *ordered)
{
    const DyeStroke *stroke = order->tasks->items[task].stroke;
    DyeTasks riders = {0};
    Ints stops = {0};
    for (size_t i = 0; i < order->tasks->count; i++) {
        if (order->carrier[i] != (int)task)
            continue;
        ARRAY_PUSH(&riders, order->tasks->items[i]);
        ARRAY_PUSH(&stops, (int)stop_for_rider(order, &stroke->entries, &ARRAY_LAST(&riders)));
    }
    size_t from = first;
    for (size_t passed = 1; passed <= stroke->entries.count; passed++) {
        size_t at = (first + passed) % stroke->entries.count;
        bool stopped = at == first;
        for (size_t i = 0; i < stops.count; i++)
            stopped |= (size_t)stops.items[i] == at;
        if (!stopped)
            continue;
        add_part(stroke, from, at, ordered);
        from = at;
        for (size_t i = 0; i < stops.count; i++)
            if ((size_t)stops.items[i] == at)
                ARRAY_PUSH(ordered, riders.items[i]);
    }
    ARRAY_FREE(&riders);
    ARRAY_FREE(&stops);
}

static Order state_problem(const Spaces *spaces, const DyeTasks *tasks, Vec2 depot)
{
    const Settings *settings = spaces->site->settings;
    double lifts_s =
        estimate_action_s(TOOL_TIP_UP, settings) + estimate_action_s(TOOL_TIP_DOWN, settings);
    Order order = {.spaces = spaces,
                   .settings = settings,
                   .tasks = tasks,
                   .problem = {.depot = {.at = depot, .lifted = true},
                               .speed_mm_s = settings->machine.travel_mm_s,
                               .acceleration_mm_s2 = settings->machine.acceleration_mm_s2,
                               .lift_s = lifts_s / 2,
                               .drip_s = settings->dye.drip_s - lifts_s / 2},
                   .carrier = NEW(int, tasks->count)};
    for (size_t i = 0; i < tasks->count; i++) {
        size_t first = order.problem.gates.count;
        if (tasks->items[i].stroke)
            add_stroke_gates(&order, tasks->items[i].stroke);
        else
            add_hole_gates(&order, &spaces->spaces.items[tasks->items[i].hole]);
        ARRAY_PUSH(&order.problem.stops, (TourStop){first, order.problem.gates.count - first});
        order.carrier[i] = -1;
    }
    return order;
}

void dye_order(const Spaces *spaces, const DyeTasks *tasks, Vec2 depot, DyeTasks *ordered)
{
    if (tasks->count == 0)
        return;
    Order order = state_problem(spaces, tasks, depot);
    TourVisits visits = {0};
    double seconds = tour_solve(&order.problem, &visits);
    try_rides(&order, seconds, &visits);
    for (size_t i = 0; i < visits.count; i++) {
        TourVisit visit = visits.items[i];
        DyeTask task = tasks->items[visit.stop];
        size_t gate = visit.gate - order.problem.stops.items[visit.stop].first_gate;
        if (task.stroke) {
            add_stroke(&order, visit.stop, gate, ordered);
        } else {
            task.bridge = spaces->spaces.items[task.hole].bridges.items[gate];
            ARRAY_PUSH(ordered, task);
        }
    }
    ARRAY_FREE(&visits);
    ARRAY_FREE(&order.problem.gates);
    ARRAY_FREE(&order.problem.stops);
    free(order.carrier);
}

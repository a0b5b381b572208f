/* Each open space has a tour of its own. Its stops are the strokes that lie in it, and the holes
 * that are entered from it, whose tours begin and end at their bridge. */
#include "plan/dye_program.h"

#include <string.h>

#include "geometry/arc_fit.h"
#include "plan/bridges.h"
#include "plan/estimate.h"
#include "plan/tour.h"
#include "plan/travel.h"

/* What the tour is willing to pay for a full-sized lead rather than none. */
#define FULL_LEAD_S 0.4

/* A stop of a tour: a stroke, or else a hole. */
typedef struct {
    const DyeStroke *stroke;
    int hole;
} Task;

typedef ARRAY(Task) Tasks;

typedef struct {
    const DyeSite *site;
    Spaces spaces;
    Tasks *tasks; /* for each space */
    Travel travel;
    Toolpath *path;
    bool dry_run, lifted;
    size_t ink_off_step; /* where the valve last shut, or 0 */
    int strokes, holes;
} Program;

static void lift(Program *program)
{
    if (program->lifted)
        return;
    /* A spinning felt would fling its drops. */
    toolpath_action(program->path, TOOL_SPIN_OFF);
    toolpath_action(program->path, TOOL_TIP_UP);
    program->lifted = true;
}

static bool go_lifted(Program *program, Vec2 to, Error *error)
{
    lift(program);
    return travel_lifted(&program->travel, to, program->path, error);
}

static bool travels_lowered(const Settings *settings)
{
    return strcmp(settings->dye.travel, "lowered") == 0;
}

static bool go_to_dye(Program *program, Vec2 to, Error *error)
{
    if (!program->lifted && travels_lowered(program->site->settings) &&
        travel_lowered(&program->travel, to, program->path))
        return true;
    if (!go_lifted(program, to, error))
        return false;
    toolpath_action(program->path, TOOL_SPIN_ON);
    toolpath_action(program->path, TOOL_TIP_DOWN);
    program->lifted = false;
    return true;
}

static bool dye_stroke(Program *program, const DyeStroke *stroke, const Entry *entry, Error *error)
{
    const Settings *settings = program->site->settings;
    Toolpath *path = program->path;
    if (!go_to_dye(program, entry->in.far_end, error))
        return false;
    Points line = {0};
    track_section(&stroke->loop->track, entry->from_mm, entry->length_mm, &line);
    path->edge = ++program->strokes;
    toolpath_action(path, program->dry_run ? TOOL_INK_OFF : TOOL_INK_ON);
    toolpath_dwell(path, settings->dye.prime_s);
    path->working = true;
    toolpath_arc(path, line.items[0], entry->in.centre, true, settings->dye.feed_mm_s);
    arc_fit(path, &line, settings->dye.tolerance_mm, settings->dye.feed_mm_s);
    toolpath_arc(path, entry->out.far_end, entry->out.centre, true, settings->dye.feed_mm_s);
    path->working = false;
    program->ink_off_step = path->steps.count;
    toolpath_action(path, TOOL_INK_OFF);
    path->edge = 0;
    ARRAY_FREE(&line);
    return true;
}

/* The lift and the travel since the valve shut count towards the time for a drop to fall. */
static void wait_for_drips(Program *program)
{
    const Settings *settings = program->site->settings;
    Toolpath *path = program->path;
    double wait_s = program->ink_off_step > 0 ? settings->dye.drip_s : 0;
    for (size_t i = program->ink_off_step; wait_s > 0 && i < path->steps.count; i++)
        wait_s -= estimate_least_s(&path->steps.items[i], toolpath_before(path, i), settings);
    toolpath_dwell(path, ceil(wait_s * 100) / 100);
}

static bool cross(Program *program, const Vec2 points[4], Error *error)
{
    if (!go_lifted(program, points[0], error))
        return false;
    wait_for_drips(program);
    for (int i = 1; i < 4; i++)
        travel_straight(&program->travel, points[i], program->path);
    return true;
}

static double girth_mm(const Program *program, int patch, int ring)
{
    if (ring > 0)
        return 0;
    Box box = points_bounds(&program->site->outlines->items[patch].outer);
    return (box.max.x - box.min.x + box.max.y - box.min.y) / 4;
}

static double lead_cost_s(const Program *program, const TourProblem *problem, const Lead *lead)
{
    const Settings *settings = program->site->settings;
    bool must_lift = lead->standoff_mm < settings->dye.travel_margin_mm;
    return FULL_LEAD_S * (1 - lead->standoff_mm / settings->dye.lead_mm) +
           must_lift * 2 * problem->lift_s;
}

static void add_stroke_gates(const Program *program, const DyeStroke *stroke, TourProblem *problem)
{
    double girth = girth_mm(program, stroke->patch, stroke->loop->ring);
    bool lifted = !travels_lowered(program->site->settings);
    for (size_t i = 0; i < stroke->entries.count; i++) {
        const Lead *in = &stroke->entries.items[i].in, *out = &stroke->entries.items[i].out;
        double cost_s = lead_cost_s(program, problem, in) + lead_cost_s(program, problem, out);
        ARRAY_PUSH(&problem->gates, (TourGate){{in->far_end, in->away, girth, lifted},
                                               {out->far_end, out->away, girth, lifted},
                                               cost_s});
    }
}

static void add_hole_gates(const Program *program, const Space *hole, TourProblem *problem)
{
    bool from_outside = hole->parent == program->spaces.around.items[hole->patch];
    double girth = girth_mm(program, hole->patch, !from_outside);
    for (size_t i = 0; i < hole->bridges.count; i++) {
        const Bridge *bridge = &hole->bridges.items[i];
        TourPort port = {bridge->outside, vec2_unit(vec2_sub(bridge->outside, bridge->outer_edge)),
                         girth, true};
        double cost_s = 2 * vec2_distance(bridge->outside, bridge->inside) / problem->speed_mm_s;
        ARRAY_PUSH(&problem->gates, (TourGate){port, port, cost_s});
    }
}

/* Each visit's gate is counted from its own stop's first. */
static TourVisits order_tasks(const Program *program, const Tasks *tasks, Vec2 depot)
{
    const Settings *settings = program->site->settings;
    TourProblem problem = {.depot = {.at = depot, .lifted = true},
                           .speed_mm_s = settings->machine.travel_mm_s,
                           .acceleration_mm_s2 = settings->machine.acceleration_mm_s2,
                           .lift_s = (estimate_action_s(TOOL_TIP_UP, settings) +
                                      estimate_action_s(TOOL_TIP_DOWN, settings)) /
                                     2};
    for (size_t i = 0; i < tasks->count; i++) {
        size_t first = problem.gates.count;
        if (tasks->items[i].stroke)
            add_stroke_gates(program, tasks->items[i].stroke, &problem);
        else
            add_hole_gates(program, &program->spaces.spaces.items[tasks->items[i].hole], &problem);
        ARRAY_PUSH(&problem.stops, (TourStop){first, problem.gates.count - first});
    }
    TourVisits visits = {0};
    tour_solve(&problem, &visits);
    for (size_t i = 0; i < visits.count; i++)
        visits.items[i].gate -= problem.stops.items[visits.items[i].stop].first_gate;
    ARRAY_FREE(&problem.gates);
    ARRAY_FREE(&problem.stops);
    return visits;
}

static bool dye_space(Program *program, int space, Error *error);

static bool dye_hole(Program *program, int hole, size_t gate, Error *error)
{
    Bridge over = program->spaces.spaces.items[hole].bridges.items[gate];
    program->holes++;
    return cross(program, (Vec2[]){over.outside, over.outer_edge, over.inner_edge, over.inside},
                 error) &&
           dye_space(program, hole, error) &&
           cross(program, (Vec2[]){over.inside, over.inner_edge, over.outer_edge, over.outside},
                 error);
}

static bool dye_space(Program *program, int space, Error *error)
{
    const Tasks *tasks = &program->tasks[space];
    TourVisits visits = order_tasks(program, tasks, vec3_xy(toolpath_end(program->path)));
    bool done = true;
    for (size_t i = 0; done && i < visits.count; i++) {
        Task task = tasks->items[visits.items[i].stop];
        size_t gate = visits.items[i].gate;
        done = task.stroke
                   ? dye_stroke(program, task.stroke, &task.stroke->entries.items[gate], error)
                   : dye_hole(program, task.hole, gate, error);
    }
    ARRAY_FREE(&visits);
    return done;
}

static bool share_out_tasks(Program *program, const DyeStrokeList *strokes, Error *error)
{
    Spaces *spaces = &program->spaces;
    for (size_t i = 0; i < strokes->count; i++) {
        const DyeStroke *stroke = strokes->items[i];
        int space = spaces_beside(spaces, stroke->patch, stroke->loop->ring);
        spaces_want(spaces, space);
        ARRAY_PUSH(&program->tasks[space], (Task){stroke, 0});
    }
    if (!spaces_connect(spaces, error))
        return false;
    for (size_t hole = 1; hole < spaces->spaces.count; hole++)
        if (spaces->spaces.items[hole].wanted)
            ARRAY_PUSH(&program->tasks[spaces->spaces.items[hole].parent], (Task){NULL, (int)hole});
    return true;
}

bool dye_program(const DyeSite *site, const DyeStrokeList *strokes, bool dry_run, Toolpath *path,
                 int *holes_entered, Error *error)
{
    Program program = {.site = site,
                       .spaces = spaces_create(site),
                       .travel = travel_create(site),
                       .path = path,
                       .dry_run = dry_run};
    program.tasks = NEW(Tasks, program.spaces.spaces.count);
    /* Whatever ran before may have left the valve open. */
    toolpath_action(path, TOOL_INK_OFF);
    lift(&program);
    bool done = share_out_tasks(&program, strokes, error) && dye_space(&program, 0, error) &&
                go_lifted(&program, site->tank, error);
    toolpath_action(path, TOOL_TIP_DOWN);
    *holes_entered = program.holes;
    for (size_t i = 0; i < program.spaces.spaces.count; i++)
        ARRAY_FREE(&program.tasks[i]);
    free(program.tasks);
    travel_free(&program.travel);
    spaces_free(&program.spaces);
    return done;
}

/* Each open space has a tour of its own. Its stops are the strokes that lie in it, and the holes
 * that are entered from it, whose tours begin and end at their bridge. */
#include "plan/dye/dye_program.h"

#include <string.h>

#include "base/parallel.h"
#include "geometry/arc_fit.h"
#include "plan/dye/dye_order.h"
#include "plan/estimate.h"
#include "plan/route/travel.h"

/* A long tour is written in parts of about this many tasks, side by side. */
enum { PART_TASKS = 40 };

typedef struct {
    const DyeSite *site;
    Spaces spaces;
    DyeTasks *tasks; /* for each space */
    const Travel *travel;
    Toolpath *path;
    bool dry_run, lifted;
    bool has_inked;
    size_t ink_off_step; /* where the valve last shut */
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
    return travel_lifted(program->travel, to, program->path, error);
}

static bool go_to_dye(Program *program, Vec2 to, Error *error)
{
    if (!program->lifted && strcmp(program->site->settings->dye.travel, "lowered") == 0 &&
        travel_lowered(program->travel, to, program->path))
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
    program->has_inked = true;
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
    double wait_s = program->has_inked ? settings->dye.drip_s : 0;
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
        travel_straight(program->travel, points[i], program->path);
    return true;
}

static bool dye_space(Program *program, int space, Error *error);

static bool dye_hole(Program *program, int hole, Bridge over, Error *error)
{
    program->holes++;
    return cross(program, (Vec2[]){over.outside, over.outer_edge, over.inner_edge, over.inside},
                 error) &&
           dye_space(program, hole, error) &&
           cross(program, (Vec2[]){over.inside, over.inner_edge, over.outer_edge, over.outside},
                 error);
}

static bool do_tasks(Program *program, const DyeTask *first, const DyeTask *past, Error *error)
{
    bool done = true;
    for (const DyeTask *task = first; done && task < past; task++)
        done = task->stroke ? dye_stroke(program, task->stroke, &task->entry, error)
                            : dye_hole(program, task->hole, task->bridge, error);
    return done;
}

typedef struct {
    Program program;
    Toolpath path;
    const DyeTask *first, *past;
    bool done;
    Error error;
} ProgramPart;

typedef ARRAY(ProgramPart) ProgramParts;

/* A part begins where a stroke has ended: the tip is down there, and the valve has just shut. */
static ProgramParts later_parts(const Program *program, const DyeTasks *ordered)
{
    ProgramParts parts = {0};
    for (size_t i = PART_TASKS; i < ordered->count; i += PART_TASKS) {
        const DyeTask *before = &ordered->items[i - 1];
        if (!before->stroke)
            continue;
        if (parts.count > 0)
            ARRAY_LAST(&parts).past = before + 1;
        Vec2 start = before->entry.out.far_end;
        ARRAY_PUSH(&parts, (ProgramPart){.program = {.site = program->site,
                                                     .spaces = program->spaces,
                                                     .tasks = program->tasks,
                                                     .travel = program->travel,
                                                     .dry_run = program->dry_run,
                                                     .has_inked = true},
                                         .path = {.start = {start.x, start.y, 0}},
                                         .first = before + 1,
                                         .past = ordered->items + ordered->count});
    }
    return parts;
}

static void write_part(void *parts, size_t index)
{
    ProgramPart *part = (ProgramPart *)parts + index;
    part->program.path = &part->path;
    part->done = do_tasks(&part->program, part->first, part->past, &part->error);
}

static void append_part(Program *program, const ProgramPart *part)
{
    Toolpath *path = program->path;
    program->ink_off_step = path->steps.count + part->program.ink_off_step;
    ARRAY_RESERVE(&path->steps, path->steps.count + part->path.steps.count);
    for (size_t i = 0; i < part->path.steps.count; i++) {
        Step step = part->path.steps.items[i];
        step.edge += step.edge ? program->strokes : 0;
        ARRAY_PUSH(&path->steps, step);
    }
    program->lifted = part->program.lifted;
    program->strokes += part->program.strokes;
    program->holes += part->program.holes;
}

static bool dye_space(Program *program, int space, Error *error)
{
    DyeTasks ordered = {0};
    dye_order(&program->spaces, &program->tasks[space], vec3_xy(toolpath_end(program->path)),
              &ordered);
    ProgramParts parts = later_parts(program, &ordered);
    bool done = ordered.count == 0 ||
                do_tasks(program, ordered.items,
                         parts.count ? parts.items[0].first : ordered.items + ordered.count, error);
    if (done && parts.count > 0)
        parallel_for(parts.count, write_part, parts.items);
    for (size_t i = 0; i < parts.count; i++) {
        if (done && !parts.items[i].done && error)
            *error = parts.items[i].error;
        done = done && parts.items[i].done;
        append_part(program, &parts.items[i]);
        toolpath_free(&parts.items[i].path);
    }
    ARRAY_FREE(&parts);
    ARRAY_FREE(&ordered);
    return done;
}

static bool share_out_tasks(Program *program, const DyeStrokeList *strokes, Error *error)
{
    Spaces *spaces = &program->spaces;
    for (size_t i = 0; i < strokes->count; i++) {
        const DyeStroke *stroke = strokes->items[i];
        int space = spaces_beside(spaces, stroke->patch, stroke->loop->ring);
        spaces_want(spaces, space);
        ARRAY_PUSH(&program->tasks[space], (DyeTask){.stroke = stroke});
    }
    if (!spaces_connect(spaces, error))
        return false;
    for (size_t hole = 1; hole < spaces->spaces.count; hole++)
        if (spaces->spaces.items[hole].wanted)
            ARRAY_PUSH(&program->tasks[spaces->spaces.items[hole].parent],
                       (DyeTask){.hole = (int)hole});
    return true;
}

bool dye_program(const DyeSite *site, const DyeStrokeList *strokes, bool dry_run, Toolpath *path,
                 int *holes_entered, Error *error)
{
    Travel travel = travel_create(site);
    Program program = {.site = site,
                       .spaces = spaces_create(site),
                       .travel = &travel,
                       .path = path,
                       .dry_run = dry_run};
    program.tasks = NEW(DyeTasks, program.spaces.spaces.count);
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
    travel_free(&travel);
    spaces_free(&program.spaces);
    return done;
}

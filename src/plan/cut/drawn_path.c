/* Each kind's loops are made once, as it is drawn. Each part then gets its own way into them. */
#include "plan/cut/drawn_path.h"

#include "base/parallel.h"
#include "geometry/edge_index.h"
#include "geometry/region.h"
#include "plan/cut/beam_loops.h"
#include "plan/cut/drawn_order.h"
#include "plan/verify.h"

/* Places round a loop that are tried for its start, and how often the lead is halved. */
enum { MOST_ENTRIES = 32, LEAD_TRIALS = 3 };
static const double CHORD_MM = 0.002;

typedef struct {
    BeamLoops loops;
    EdgeIndex edges;
    bool ok;
    Error error;
} KindCuts;

typedef struct {
    const DrawnLayout *layout;
    const Settings *settings;
    KindCuts *kinds;
    PartPlace *places;
    EdgeIndex sheet;
    Box travel;
    size_t part; /* being cut */
    Ints near;   /* its neighbours */
    Toolpath *path;
} DrawnCutting;

typedef struct {
    size_t step;
    double distance_mm;
} LoopEntry;

static void prepare_kind(void *context, size_t kind)
{
    const DrawnCutting *cutting = context;
    KindCuts *cuts = &cutting->kinds[kind];
    const Patch *shape = &cutting->layout->kinds.items[kind].shape.patch;
    cuts->ok = true;
    if (!drawn_layout_count(cutting->layout, kind))
        return;
    Patches one = patches_of_one(shape);
    cuts->edges = edge_index_of_patches(&one);
    cuts->ok = beam_loops(shape, cutting->settings->cut.kerf_mm, cutting->settings->cut.feed_mm_s,
                          &cuts->loops, &cuts->error);
}

static const KindCuts *cuts_of(const DrawnCutting *cutting, size_t part)
{
    return &cutting->kinds[cutting->layout->nested.places.items[part].shape];
}

/* The disc that is kept clear of the other parts and of the sheet's edges reaches a little into
 * this part. So all of it lies on the sheet, and on no other part. */
static bool can_pierce(const DrawnCutting *cutting, Vec2 drawn, double lead_mm)
{
    double kerf_mm = cutting->settings->cut.kerf_mm, spare_mm = beam_tolerance_mm(kerf_mm);
    double own_mm = kerf_mm / 2 + lead_mm - spare_mm, clear_mm = own_mm + 3 * spare_mm;
    Vec2 at = place_on_table(&cutting->places[cutting->part], drawn);
    if (!box_contains(cutting->travel, at) ||
        edge_index_nearest(&cuts_of(cutting, cutting->part)->edges, drawn, own_mm).segment ||
        edge_index_nearest(&cutting->sheet, at, clear_mm).segment)
        return false;
    for (size_t i = 0; i < cutting->near.count; i++) {
        size_t other = (size_t)cutting->near.items[i];
        Vec2 theirs = place_as_drawn(&cutting->places[other], at);
        if (edge_index_nearest(&cuts_of(cutting, other)->edges, theirs, clear_mm).segment)
            return false;
    }
    return true;
}

static int nearest_first(const void *one, const void *other)
{
    const LoopEntry *a = one, *b = other;
    if (a->distance_mm != b->distance_mm)
        return a->distance_mm < b->distance_mm ? -1 : 1;
    return (a->step > b->step) - (a->step < b->step);
}

/* The step that the loop starts with, on the way from `tool` to `next`. `pierce` is where the beam
 * comes on. All three are as the part is drawn. */
static size_t choose_entry(const DrawnCutting *cutting, const BeamLoop *loop, Vec2 tool, Vec2 next,
                           Vec2 *pierce)
{
    const Toolpath *path = &loop->path;
    LoopEntry entries[MOST_ENTRIES] = {0};
    size_t count = 0;
    for (size_t i = 0; i < path->steps.count; i += 1 + path->steps.count / MOST_ENTRIES) {
        Vec2 at = vec3_xy(toolpath_before(path, i));
        entries[count++] = (LoopEntry){i, vec2_distance(tool, at) + vec2_distance(at, next)};
    }
    qsort(entries, count, sizeof *entries, nearest_first);
    for (int trial = 0; !loop->narrow && trial < LEAD_TRIALS; trial++) {
        double lead_mm = LONGEST_LEAD_MM / (1 << trial);
        for (size_t i = 0; i < count; i++) {
            Vec3 from = toolpath_before(path, entries[i].step);
            Vec3 ahead = step_point(&path->steps.items[entries[i].step], from, 1e-3);
            Vec2 to_part = vec2_left(vec2_unit(vec3_xy(vec3_sub(ahead, from))));
            *pierce = vec2_step(vec3_xy(from), to_part, -lead_mm);
            if (can_pierce(cutting, *pierce, lead_mm))
                return entries[i].step;
        }
    }
    *pierce = vec3_xy(toolpath_before(path, entries[0].step));
    return entries[0].step;
}

/* A part that touches the end of the travel may pass it by the nesting's tolerance. */
static Vec2 within_travel(const DrawnCutting *cutting, Vec2 point)
{
    Box travel = cutting->travel;
    Vec2 held = {clamp(point.x, travel.min.x, travel.max.x),
                 clamp(point.y, travel.min.y, travel.max.y)};
    return vec2_distance(held, point) < beam_tolerance_mm(0) ? held : point;
}

static void add_step(DrawnCutting *cutting, Step step, Vec2 drawn_from)
{
    const PartPlace *place = &cutting->places[cutting->part];
    Vec2 from = place_on_table(place, drawn_from), to = place_on_table(place, vec3_xy(step.to));
    Vec3 start = vec3(from.x, from.y, 0);
    step.to = vec3(to.x, to.y, 0);
    step.centre = place_on_table(place, step.centre);
    Box box = step_bounds(&step, start);
    if (step_is_arc(&step) && box_contains(cutting->travel, box.min) &&
        box_contains(cutting->travel, box.max)) {
        toolpath_arc(cutting->path, to, step.centre, step.kind == STEP_ARC_CW, step.feed_mm_s);
        return;
    }
    Points line = {0};
    step_flatten(&step, start, CHORD_MM, &line);
    for (size_t i = 0; i < line.count; i++)
        toolpath_line(cutting->path, within_travel(cutting, line.items[i]), step.feed_mm_s);
    ARRAY_FREE(&line);
}

static Vec2 tool_as_drawn(const DrawnCutting *cutting)
{
    return place_as_drawn(&cutting->places[cutting->part], vec3_xy(toolpath_end(cutting->path)));
}

static void cut_loop(DrawnCutting *cutting, const BeamLoop *loop, Vec2 next)
{
    Toolpath *path = cutting->path;
    const PartPlace *place = &cutting->places[cutting->part];
    Vec2 pierce;
    size_t first = choose_entry(cutting, loop, tool_as_drawn(cutting), next, &pierce);
    Vec2 entry = vec3_xy(toolpath_before(&loop->path, first));
    toolpath_rapid(path, within_travel(cutting, place_on_table(place, pierce)));
    toolpath_action(path, TOOL_BEAM_ON);
    toolpath_dwell(path, cutting->settings->cut.pierce_s);
    path->working = true;
    if (vec2_distance(pierce, entry) > 0)
        toolpath_line(path, within_travel(cutting, place_on_table(place, entry)),
                      cutting->settings->cut.feed_mm_s);
    for (size_t i = 0; i < loop->path.steps.count; i++) {
        size_t step = (first + i) % loop->path.steps.count;
        add_step(cutting, loop->path.steps.items[step],
                 vec3_xy(toolpath_before(&loop->path, step)));
    }
    path->working = false;
    toolpath_action(path, TOOL_BEAM_OFF);
}

/* Their round trip is opened where that adds least to the way from `tool` to `next`. */
static size_t first_inner(const BeamLoops *loops, Vec2 tool, Vec2 next)
{
    size_t inner = loops->count - 1, first = 0;
    double least_mm = INFINITY;
    for (size_t i = 0; i < inner; i++) {
        Vec2 start = vec3_xy(loops->items[i].path.start);
        Vec2 end = vec3_xy(loops->items[(i + inner - 1) % inner].path.start);
        double added_mm =
            vec2_distance(tool, start) + vec2_distance(end, next) - vec2_distance(end, start);
        first = added_mm < least_mm ? i : first;
        least_mm = fmin(least_mm, added_mm);
    }
    return first;
}

static void cut_part(DrawnCutting *cutting, size_t part, Vec2 next)
{
    const BeamLoops *loops = &cuts_of(cutting, part)->loops;
    cutting->part = part;
    cutting->path->edge = (int)part + 1;
    places_near(cutting->places, cutting->layout->nested.places.count, part,
                2 * (cutting->settings->cut.kerf_mm + 2 * LONGEST_LEAD_MM), &cutting->near);
    next = place_as_drawn(&cutting->places[part], next);
    size_t inner = loops->count - 1, first = first_inner(loops, tool_as_drawn(cutting), next);
    for (size_t i = 0; i < inner; i++)
        cut_loop(cutting, &loops->items[(first + i) % inner], tool_as_drawn(cutting));
    cut_loop(cutting, &ARRAY_LAST(loops), next);
}

static void cut_all(DrawnCutting *cutting, Vec2 home)
{
    Ints order =
        drawn_order(cutting->layout, cutting->places, cutting->settings->cut.kerf_mm, home);
    for (size_t i = 0; i < order.count; i++) {
        Box next =
            i + 1 < order.count ? cutting->places[order.items[i + 1]].box : (Box){home, home};
        cut_part(cutting, (size_t)order.items[i], vec2_mix(next.min, next.max, 0.5));
    }
    ARRAY_FREE(&order);
}

static bool take_kinds(const DrawnCutting *cutting, Ints *narrow, Error *error)
{
    for (size_t k = 0; k < cutting->layout->kinds.count; k++) {
        const KindCuts *cuts = &cutting->kinds[k];
        if (!cuts->ok)
            return FAIL(error, cuts->error.remedy, "%s: %s", cutting->layout->kinds.items[k].name,
                        cuts->error.cause);
        ARRAY_PUSH(narrow, 0);
        for (size_t i = 0; i < cuts->loops.count; i++)
            ARRAY_LAST(narrow) += cuts->loops.items[i].narrow;
    }
    return true;
}

bool drawn_path(const DrawnLayout *layout, const Patches *sheet, const Settings *settings,
                Toolpath *path, Ints *narrow, Error *error)
{
    Vec2 home = vec2(settings->machine.home_x_mm, settings->machine.home_y_mm);
    *path = (Toolpath){.start = {home.x, home.y, 0}};
    DrawnCutting cutting = {layout,
                            settings,
                            NEW(KindCuts, layout->kinds.count),
                            drawn_layout_places(layout),
                            edge_index_of_patches(sheet),
                            verify_travel_limits(settings),
                            .path = path};
    parallel_for(layout->kinds.count, prepare_kind, &cutting);
    bool ok = take_kinds(&cutting, narrow, error);
    if (ok) {
        toolpath_action(path, TOOL_BEAM_OFF);
        cut_all(&cutting, home);
        path->edge = 0;
        toolpath_rapid(path, home);
    }
    for (size_t k = 0; k < layout->kinds.count; k++) {
        beam_loops_free(&cutting.kinds[k].loops);
        edge_index_free(&cutting.kinds[k].edges);
    }
    edge_index_free(&cutting.sheet);
    ARRAY_FREE(&cutting.near);
    free(cutting.kinds);
    free(cutting.places);
    return ok;
}

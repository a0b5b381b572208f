/* The program is read as cuts, each from the beam's lighting to its end. A cut's `edge` only says
 * which part to measure it against. */
#include "plan/cut/drawn_verify.h"

#include "base/parallel.h"
#include "geometry/region.h"
#include "plan/cut/beam_loops.h"
#include "plan/cut/clearance.h"
#include "plan/cut/drawn_path.h"
#include "plan/tool_use.h"

static const double CHORD_MM = 0.001, SAME_MM = 1e-6;
/* Nearness to a part is tested all along. Distance from it, which harms nothing, at this pitch. */
static const double PITCH_MM = 2;

typedef struct {
    size_t first, past; /* steps */
} BeamCut;

typedef ARRAY(BeamCut) BeamCuts;

typedef struct {
    Clearance beam;   /* half a kerf from the part */
    Clearance narrow; /* not into the part */
    EdgeIndex edges;
    bool ok;
} KindRoom;

typedef struct {
    const Toolpath *path;
    const DrawnLayout *layout;
    const PartPlace *places;
    double kerf_mm, tolerance_mm;
    KindRoom *kinds;
    BeamCuts *cuts;      /* of each part, in order */
    const char **faults; /* likewise */
} PathCheck;

/* What the cuts of one part have done so far, as it is drawn. */
typedef struct {
    size_t part;
    Ints near;
    EdgeIndex loops;
    bool *followed; /* each of its rings */
    bool is_free;
} PartCuts;

static void prepare_kind(void *context, size_t kind)
{
    const PathCheck *check = context;
    KindRoom *room = &check->kinds[kind];
    Patches shape = patches_of_one(&check->layout->kinds.items[kind].shape.patch);
    if (!drawn_layout_count(check->layout, kind))
        return;
    room->edges = edge_index_of_patches(&shape);
    room->ok =
        clearance_create(&shape, check->kerf_mm / 2 - check->tolerance_mm, &room->beam, NULL) &&
        clearance_create(&shape, -check->tolerance_mm, &room->narrow, NULL);
}

static const KindRoom *room_of(const PathCheck *check, size_t part)
{
    return &check->kinds[check->layout->nested.places.items[part].shape];
}

static bool comes_near(const Clearance *clearance, const PartPlace *place, const Points *line)
{
    Vec2 from = place_as_drawn(place, line->items[0]);
    if (clearance_covers(clearance, from))
        return true;
    for (size_t i = 1; i < line->count; i++) {
        Vec2 to = place_as_drawn(place, line->items[i]);
        if (clearance_near_move(clearance, from, to))
            return true;
        from = to;
    }
    return false;
}

/* `rings`, unless it is null, is marked with those that the ring comes nearest to. */
static bool stays_near(const Points *ring, const EdgeIndex *edges, double reach_mm, bool *rings)
{
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
        int samples = 1 + (int)(vec2_distance(from, to) / PITCH_MM);
        for (int k = 0; k < samples; k++) {
            EdgeHit hit =
                edge_index_nearest(edges, vec2_mix(from, to, (double)k / samples), reach_mm);
            if (!hit.segment)
                return false;
            if (rings)
                rings[hit.segment->ring] = true;
        }
    }
    return true;
}

static const char *check_neighbours(const PathCheck *check, const PartCuts *own, BeamCut cut,
                                    const Points *line)
{
    Box box = points_bounds(line);
    for (size_t i = 0; i < own->near.count; i++) {
        size_t other = (size_t)own->near.items[i];
        const PartPlace *place = &check->places[other];
        const KindRoom *room = room_of(check, other);
        if (!box_overlaps(box_grown(box, check->kerf_mm), place->box))
            continue;
        if (comes_near(&room->beam, place, line))
            return "has a cut that goes into another part";
        const BeamCuts *theirs = &check->cuts[other];
        Vec2 within = place_on_table(place, room->narrow.core.items[0].outer.items[0]);
        if (ARRAY_LAST(theirs).past > cut.first && ring_contains(line, within))
            return "is cut before a part that lies in its hole";
    }
    return NULL;
}

/* `line` is on the table, and `loop` is the same as drawn, without a lead. */
static const char *check_loop(const PathCheck *check, PartCuts *own, const Points *line,
                              const Points *loop)
{
    const KindRoom *room = room_of(check, own->part);
    const PartPlace *place = &check->places[own->part];
    double area_mm2 = ring_area(loop);
    double mean_width_mm = 2 * fabs(area_mm2) / fmax(ring_length(loop), SAME_MM);
    bool is_narrow = mean_width_mm <= check->kerf_mm;
    if (comes_near(&room->beam, place, line) &&
        (!is_narrow || comes_near(&room->narrow, place, line)))
        return "is cut into";
    if (!stays_near(loop, &room->edges, check->kerf_mm / 2 + check->tolerance_mm, own->followed))
        return "has a cut that leaves its edge";
    if (own->is_free)
        return "is cut again after it is free";
    own->is_free = ring_contains(loop, room->narrow.core.items[0].outer.items[0]);
    edge_index_add_ring(&own->loops, loop, 0, 0);
    return NULL;
}

static const char *check_cut(const PathCheck *check, PartCuts *own, BeamCut cut)
{
    const Toolpath *path = check->path;
    Points line = {0}, loop = {0};
    ARRAY_PUSH(&line, vec3_xy(toolpath_before(path, cut.first)));
    for (size_t i = cut.first; i < cut.past; i++)
        step_flatten(&path->steps.items[i], toolpath_before(path, i), CHORD_MM, &line);
    bool has_lead = vec2_distance(line.items[0], ARRAY_LAST(&line)) > SAME_MM;
    for (size_t i = has_lead; i < line.count; i++)
        ARRAY_PUSH(&loop, place_as_drawn(&check->places[own->part], line.items[i]));
    const char *fault = "has a cut that does not close";
    if (loop.count > 1 && vec2_distance(loop.items[0], ARRAY_LAST(&loop)) <= SAME_MM &&
        vec2_distance(line.items[0], ARRAY_LAST(&line)) <= LONGEST_LEAD_MM + check->tolerance_mm)
        fault = check_loop(check, own, &line, &loop);
    if (!fault)
        fault = check_neighbours(check, own, cut, &line);
    ARRAY_FREE(&line);
    ARRAY_FREE(&loop);
    return fault;
}

static const char *check_whole(const PathCheck *check, PartCuts *own)
{
    const Patch *shape = &drawn_kind_of(check->layout, own->part)->shape.patch;
    double reach_mm = check->kerf_mm / 2 + check->tolerance_mm + beam_corner_mm(check->kerf_mm) / 2;
    edge_index_build(&own->loops);
    for (size_t ring = 0; ring <= shape->holes.count; ring++)
        if (!own->followed[ring] ||
            !stays_near(patch_ring(shape, ring), &own->loops, reach_mm, NULL))
            return ring ? "has a hole that is not cut" : "is not cut all round";
    return own->is_free ? NULL : "is not cut all round";
}

static void check_part(void *context, size_t part)
{
    const PathCheck *check = context;
    const Patch *shape = &drawn_kind_of(check->layout, part)->shape.patch;
    PartCuts own = {part, .followed = NEW(bool, shape->holes.count + 1)};
    places_near(check->places, check->layout->nested.places.count, part,
                check->kerf_mm + 2 * LONGEST_LEAD_MM, &own.near);
    const char *fault = NULL;
    for (size_t i = 0; !fault && i < check->cuts[part].count; i++)
        fault = check_cut(check, &own, check->cuts[part].items[i]);
    check->faults[part] = fault ? fault : check_whole(check, &own);
    ARRAY_FREE(&own.near);
    edge_index_free(&own.loops);
    free(own.followed);
}

static bool is_cutting(const Toolpath *path, size_t step)
{
    return step < path->steps.count && step_moves(&path->steps.items[step]) &&
           path->steps.items[step].working;
}

static bool list_cuts(const PathCheck *check, Error *error)
{
    const Toolpath *path = check->path;
    size_t count = check->layout->nested.places.count;
    for (size_t first = 0, past = 0; first < path->steps.count; first = past + 1) {
        for (past = first; is_cutting(path, past);)
            past++;
        if (past == first)
            continue;
        const Step *step = &path->steps.items[first];
        if (step->edge < 1 || (size_t)step->edge > count)
            return FAIL_AT(error, step->to.x, step->to.y, PLANNER_FAULT,
                           "the cut at X%.1f Y%.1f belongs to no part", step->to.x, step->to.y);
        ARRAY_PUSH(&check->cuts[step->edge - 1], (BeamCut){first, past});
    }
    for (size_t i = 0; i < count; i++) {
        if (!room_of(check, i)->ok)
            return drawn_layout_fail(check->layout, i, "is too thin to be measured", error);
        if (!check->cuts[i].count)
            return drawn_layout_fail(check->layout, i, "is not cut", error);
    }
    return true;
}

bool drawn_verify_path(const Toolpath *path, const DrawnLayout *layout, const Settings *settings,
                       Error *error)
{
    if (!verify_tool_use(path, TOOL_BEAM_ON, TOOL_BEAM_OFF, error))
        return false;
    size_t count = layout->nested.places.count;
    PartPlace *places = drawn_layout_places(layout);
    PathCheck check = {path,
                       layout,
                       places,
                       settings->cut.kerf_mm,
                       beam_tolerance_mm(settings->cut.kerf_mm),
                       NEW(KindRoom, layout->kinds.count),
                       NEW(BeamCuts, count),
                       NEW(const char *, count)};
    parallel_for(layout->kinds.count, prepare_kind, &check);
    bool ok = list_cuts(&check, error);
    if (ok)
        parallel_for(count, check_part, &check);
    for (size_t i = 0; i < count; i++) {
        ok = ok && (!check.faults[i] || drawn_layout_fail(layout, i, check.faults[i], error));
        ARRAY_FREE(&check.cuts[i]);
    }
    for (size_t k = 0; k < layout->kinds.count; k++) {
        clearance_free(&check.kinds[k].beam);
        clearance_free(&check.kinds[k].narrow);
        edge_index_free(&check.kinds[k].edges);
    }
    free(check.kinds);
    free(check.cuts);
    free(check.faults);
    free(places);
    return ok;
}

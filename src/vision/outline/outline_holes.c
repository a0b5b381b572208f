/* A hole shows the netting. Where there is none to show, it is still as sharp as the leather's
 * outer edge, and as bright as the table. A mirrored lamp lies far out of focus. */
#include "vision/outline/outline_holes.h"

#include "vision/edge/open_light.h"
#include "vision/outline/outline_edges.h"

/* A hole's edge is never this much softer than its patch's: a lens's corners are twice as soft as
 * its middle. The pixels are for what wires and lit walls add. */
#define SOFTER_TIMES 2.2
#define SOFTER_PX 0.7
/* Nor is a hole this much brighter than the table round its patch. */
#define BRIGHTER_TIMES 1.35F
/* A bay turns by this sine between two arms of this length: its radius is under 15 mm. */
#define LEAST_BAY_SINE 0.17
#define BAY_ARM_MM 3.0
enum { LEVEL_SAMPLES = 32 };

static void ring_to_pixels(const TableView *view, Points *ring)
{
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = pixel_from_cell(view, ring->items[i]);
}

void rings_to_pixels(const TableView *view, Patches *patches)
{
    for (size_t i = 0; i < patches->count; i++) {
        ring_to_pixels(view, &patches->items[i].outer);
        for (size_t hole = 0; hole < patches->items[i].holes.count; hole++)
            ring_to_pixels(view, &patches->items[i].holes.items[hole]);
    }
}

/* From a few dozen places. */
static double blur_of(const TableView *view, const Points *ring)
{
    enum { PLACES = 48 };
    Patch thinned = {0};
    for (size_t i = 0; i < ring->count; i += 1 + ring->count / (4 * (size_t)PLACES))
        ARRAY_PUSH(&thinned.outer, pixel_from_cell(view, ring->items[i]));
    double blur_px = outline_blur(view, &(Patches){&thinned, 1, 1}).typical_px;
    patch_free(&thinned);
    return blur_px;
}

static float light_round(const TableView *view, const Points *ring)
{
    float most = 0;
    for (size_t i = 0; i < ring->count; i += 1 + ring->count / LEVEL_SAMPLES)
        most = fmaxf(most, lighting_at(&view->photo.lighting, (int)fmax(ring->items[i].x, 0),
                                       (int)ring->items[i].y));
    return most;
}

static float light_at(const TableView *view, Vec2 cell)
{
    const Image *cells = &view->photo.cells;
    return view->tone.linear[image_row(cells, (int)clamp(cell.y + 0.5, 0, cells->height - 1))[(
        int)clamp(cell.x + 0.5, 0, cells->width - 1)]];
}

/* A hole shows one of its own walls, which may be lit, and has no netting. */
static int wall_cells(const TableView *view, Vec2 cell)
{
    double thickness_mm = view->settings->material.thickness_mm;
    Vec2 top = table_from_pixel(&view->model, pixel_from_cell(view, cell),
                                view->settings->table.support_height_mm + thickness_mm);
    return (int)clamp(
        round(vec2_distance(top, leather_from_cell(view, cell)) / table_cell_mm(view)), 0, 8);
}

typedef struct {
    const TablePattern *pattern;
    const Image *mask;
    const Points *outer;
    double outer_blur_px; /* 0 until it is needed */
} HoleCheck;

static bool is_reflection(HoleCheck *check, const Points *hole)
{
    const TableView *view = check->pattern->view;
    Vec2 middle = ring_centroid(hole);
    PatternVerdict verdict =
        pattern_inside(check->pattern, check->mask, hole, false, 1 + wall_cells(view, middle));
    if (verdict == PATTERN_HIDDEN)
        return true;
    /* Without the empty table, a mirrored louvre could pass for netting. */
    if (verdict == PATTERN_SEEN && table_has_empty(view))
        return false;
    if (ring_contains(hole, middle) &&
        light_at(view, middle) > BRIGHTER_TIMES * light_round(view, check->outer))
        return true;
    if (!check->pattern->shows &&
        open_light_differs(view, check->mask, check->outer, hole, wall_cells(view, middle)))
        return true;
    if (!(check->outer_blur_px > 0))
        check->outer_blur_px = blur_of(view, check->outer);
    return blur_of(view, hole) > SOFTER_TIMES * check->outer_blur_px + SOFTER_PX;
}

static bool is_pinhole(const TableView *view, const Points *hole)
{
    double least_cells =
        view->settings->outline.min_hole_mm / table_cell_mm_at(view, hole->items[0]);
    return -ring_area(hole) < fmax(M_PI / 4 * least_cells * least_cells, 1);
}

/* Moves a patch's reflections to `reflections`. */
static void sort_holes(const TablePattern *pattern, const Image *mask, Patch *patch,
                       Polylines *reflections)
{
    HoleCheck check = {pattern, mask, &patch->outer, 0};
    size_t kept = 0;
    for (size_t i = 0; i < patch->holes.count; i++) {
        Points *hole = &patch->holes.items[i];
        if (is_pinhole(pattern->view, hole))
            ARRAY_FREE(hole);
        else if (is_reflection(&check, hole))
            ARRAY_PUSH(reflections, *hole);
        else
            patch->holes.items[kept++] = *hole;
    }
    patch->holes.count = kept;
}

static void drop_within(const Points *ring, Patches *patches)
{
    size_t kept = 0;
    for (size_t i = 0; i < patches->count; i++)
        if (ring_contains(ring, patches->items[i].outer.items[0]))
            patch_free(&patches->items[i]);
        else
            patches->items[kept++] = patches->items[i];
    patches->count = kept;
}

void outline_check_holes(const TablePattern *pattern, const Image *mask, Patches *patches,
                         Doubts *doubts)
{
    const TableView *view = pattern->view;
    Polylines reflections = {0};
    for (size_t i = 0; i < patches->count; i++)
        sort_holes(pattern, mask, &patches->items[i], &reflections);
    for (size_t i = 0; i < reflections.count; i++) {
        const Points *ring = &reflections.items[i];
        Box box = points_bounds(ring);
        drop_within(ring, patches);
        ARRAY_PUSH(doubts, (Doubt){DOUBT_REFLECTION, leather_from_cell(view, ring_centroid(ring)),
                                   vec2_distance(box.min, box.max) * table_cell_mm(view)});
    }
    polylines_free(&reflections);
}

/* Asks wherever the ring is hollow. One answer may be chance, so two in a row decide. */
static bool bays_are_open(const TablePattern *pattern, const Image *mask, const Points *ring,
                          Vec2 *place)
{
    const TableView *view = pattern->view;
    ptrdiff_t arm =
        (ptrdiff_t)clamp(BAY_ARM_MM / table_cell_mm(view), 3, 4 * (double)LEVEL_SAMPLES);
    for (size_t i = 0, hidden = 0; i < ring->count && ring->count > 8 * (size_t)arm;
         i += (size_t)arm) {
        Vec2 at = ring->items[i];
        Vec2 in = vec2_unit(vec2_sub(at, ring->items[ring_step(i, -arm, ring->count)]));
        Vec2 out = vec2_unit(vec2_sub(ring->items[ring_step(i, arm, ring->count)], at));
        if (vec2_cross(out, in) < LEAST_BAY_SINE)
            continue;
        Vec2 to_light = vec2_scale(vec2_left(vec2_unit(vec2_add(in, out))), -1);
        int gap_cells = wall_cells(view, at);
        bool is_hidden = pattern->shows ? pattern_beside(pattern, mask, at, to_light,
                                                         1 + gap_cells) == PATTERN_HIDDEN
                                        : open_light_steps(view, mask, at, to_light, gap_cells);
        hidden = is_hidden ? hidden + 1 : 0;
        if (hidden == 2) {
            *place = leather_from_cell(view, at);
            return false;
        }
    }
    return true;
}

bool outline_check_bays(const TablePattern *pattern, const Image *mask, const Patches *patches,
                        Vec2 *place)
{
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            if (!bays_are_open(pattern, mask, patch_ring(&patches->items[i], ring), place))
                return false;
    return true;
}

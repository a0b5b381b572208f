#include "vision/edge/edge_place.h"

/* An edge within this cosine of pointing at the lens gets part of the thickness correction. The
 * correction then runs along the edge, so that noise in its direction does no harm. */
#define GRAZING 0.05
#define BEND_REACH_PX 3.5 /* to each side, over which a bend outweighs the noise */
#define LEAST_STEP 0.2    /* of the spacing; a shorter step gives no direction */

/* Blur, and averaging along the edge, both draw a curve towards its centre. */
static void undo_shrinking(EdgeRing *ring, double blur_px)
{
    size_t count = ring->points.count;
    ptrdiff_t reach =
        (ptrdiff_t)clamp(round(BEND_REACH_PX / ring->spacing_px), 1, (double)count / 6);
    double width = fmax(ring->spacing_px, 2), span = (double)reach * ring->spacing_px;
    double pull = (blur_px * blur_px + (width * width + 2) / 12) / 2 / (span * span);
    double *bends = NEW(double, count);
    EdgePoint *points = ring->points.items;
    for (size_t i = 0; i < count; i++) {
        const EdgePoint *before = &points[ring_step(i, -reach, count)];
        const EdgePoint *after = &points[ring_step(i, reach, count)];
        Vec2 bend = vec2_step(vec2_add(before->at, after->at), points[i].at, -2);
        if (before->trusted && after->trusted)
            bends[i] = vec2_dot(bend, ring->sites.items[i].to_light);
    }
    for (size_t i = 0; i < count; i++)
        points[i].at = vec2_step(points[i].at, ring->sites.items[i].to_light, -pull * bends[i]);
    free(bends);
}

Vec2 edge_overhang(const TableView *view, Vec2 point, Vec2 heading)
{
    if (!view->model.knows_height)
        return vec2(0, 0);
    Vec2 away = vec2_sub(point, vec3_xy(view->model.lens_position));
    double above_mm = view->model.lens_position.z - view->settings->table.support_height_mm;
    double facing = vec2_cross(vec2_unit(away), heading);
    return vec2_scale(away, view->settings->material.thickness_mm / above_mm *
                                clamp(0.5 + facing / (2 * GRAZING), 0, 1));
}

double edge_wall_mm(const TableView *view, Vec2 point)
{
    Vec2 away = vec2_sub(point, vec3_xy(view->model.lens_position));
    return vec2_length(edge_overhang(view, point, vec2_left(vec2_unit(away))));
}

/* Where a convex edge turns from one face to the other, the corrected points overlap. */
static void drop_backtracks(EdgePoints *points, const Vec2 *headings, double least_step)
{
    size_t kept = 1;
    for (size_t i = 1; i < points->count; i++) {
        Vec2 step = vec2_sub(points->items[i].at, points->items[kept - 1].at);
        Vec2 to_start = vec2_sub(points->items[0].at, points->items[i].at);
        bool passes_start = i + 4 > points->count && vec2_dot(to_start, headings[i]) < least_step;
        if (vec2_dot(step, headings[i]) > least_step && !passes_start)
            points->items[kept++] = points->items[i];
    }
    points->count = kept;
}

static void reverse_points(EdgePoints *points)
{
    for (size_t i = 0, j = points->count - 1; i < j; i++, j--) {
        EdgePoint swapped = points->items[i];
        points->items[i] = points->items[j];
        points->items[j] = swapped;
    }
}

static bool is_mirrored(const TableView *view, Vec2 pixel)
{
    Vec2 here = leather_from_pixel(view, pixel);
    return vec2_cross(vec2_sub(leather_from_pixel(view, vec2(pixel.x + 1, pixel.y)), here),
                      vec2_sub(leather_from_pixel(view, vec2(pixel.x, pixel.y + 1)), here)) < 0;
}

void edge_ring_place(const TableView *view, const Drift *shake, double blur_px, EdgeRing *ring)
{
    undo_shrinking(ring, blur_px);
    size_t count = ring->points.count;
    EdgePoint *points = ring->points.items;
    Vec2 first_px = points[0].at;
    double mm_per_px = camera_model_mm_per_pixel(&view->model, first_px);
    for (size_t i = 0; i < count; i++) {
        Vec2 pixel =
            vec2_step(points[i].at, ring->sites.items[i].to_light, -view->model.edge_shift_px);
        points[i].at = leather_from_pixel(view, vec2_add(pixel, drift_at(shake, pixel)));
        points[i].slack *= (float)mm_per_px;
        points[i].grain *= (float)mm_per_px;
        points[i].inward *= (float)mm_per_px;
    }
    if (is_mirrored(view, first_px))
        reverse_points(&ring->points);
    Vec2 *headings = NEW(Vec2, count);
    for (size_t i = 0; i < count; i++)
        headings[i] = vec2_unit(
            vec2_sub(points[ring_step(i, 1, count)].at, points[ring_step(i, -1, count)].at));
    for (size_t i = 0; i < count; i++) {
        points[i].seen = points[i].at;
        points[i].at = vec2_sub(points[i].at, edge_overhang(view, points[i].at, headings[i]));
    }
    drop_backtracks(&ring->points, headings, LEAST_STEP * ring->spacing_px * mm_per_px);
    free(headings);
}

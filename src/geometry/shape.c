#include "geometry/shape.h"

static Vec2 after(const Points *ring, size_t index)
{
    return ring->items[index + 1 < ring->count ? index + 1 : 0];
}

Points points_copy(const Points *points)
{
    return (Points){memory_copy(points->items, points->count, sizeof(Vec2)), points->count,
                    points->count};
}

void points_reverse(Points *points)
{
    for (size_t i = 0; i < points->count / 2; i++) {
        Vec2 kept = points->items[i];
        points->items[i] = points->items[points->count - 1 - i];
        points->items[points->count - 1 - i] = kept;
    }
}

Box points_bounds(const Points *points)
{
    Box box = box_empty();
    for (size_t i = 0; i < points->count; i++)
        box = box_including(box, points->items[i]);
    return box;
}

double points_length(const Points *points)
{
    double length = 0;
    for (size_t i = 1; i < points->count; i++)
        length += vec2_distance(points->items[i - 1], points->items[i]);
    return length;
}

void polylines_free(Polylines *lines)
{
    for (size_t i = 0; i < lines->count; i++)
        ARRAY_FREE(&lines->items[i]);
    ARRAY_FREE(lines);
}

double ring_length(const Points *ring)
{
    return ring->count ? points_length(ring) + vec2_distance(ARRAY_LAST(ring), ring->items[0]) : 0;
}

double ring_area(const Points *ring)
{
    double twice = 0;
    for (size_t i = 0; i < ring->count; i++)
        twice += vec2_cross(ring->items[i], after(ring, i));
    return twice / 2;
}

Vec2 ring_centroid(const Points *ring)
{
    double area = ring_area(ring);
    if (fabs(area) < 1e-12)
        return ring->count ? ring->items[0] : vec2(0, 0);
    Vec2 moment = {0, 0};
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 a = ring->items[i], b = after(ring, i);
        moment = vec2_step(moment, vec2_add(a, b), vec2_cross(a, b));
    }
    return vec2_scale(moment, 1 / (6 * area));
}

bool ring_contains(const Points *ring, Vec2 point)
{
    bool inside = false;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 a = ring->items[i], b = after(ring, i);
        if ((a.y > point.y) != (b.y > point.y) &&
            point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y))
            inside = !inside;
    }
    return inside;
}

double ring_distance(const Points *ring, Vec2 point)
{
    double least_squared = INFINITY;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 away = vec2_sub(point, segment_nearest(ring->items[i], after(ring, i), point));
        least_squared = fmin(least_squared, vec2_dot(away, away));
    }
    return sqrt(least_squared);
}

const Points *patch_ring(const Patch *patch, size_t index)
{
    return index ? &patch->holes.items[index - 1] : &patch->outer;
}

void patch_orient(Patch *patch)
{
    if (ring_area(&patch->outer) < 0)
        points_reverse(&patch->outer);
    for (size_t i = 0; i < patch->holes.count; i++)
        if (ring_area(&patch->holes.items[i]) > 0)
            points_reverse(&patch->holes.items[i]);
}

double patch_area(const Patch *patch)
{
    double area = fabs(ring_area(&patch->outer));
    for (size_t i = 0; i < patch->holes.count; i++)
        area -= fabs(ring_area(&patch->holes.items[i]));
    return area;
}

bool patch_contains(const Patch *patch, Vec2 point)
{
    bool inside = ring_contains(&patch->outer, point);
    for (size_t i = 0; inside && i < patch->holes.count; i++)
        inside = !ring_contains(&patch->holes.items[i], point);
    return inside;
}

Patch patch_copy(const Patch *patch)
{
    Patch copy = {.outer = points_copy(&patch->outer)};
    for (size_t i = 0; i < patch->holes.count; i++)
        ARRAY_PUSH(&copy.holes, points_copy(&patch->holes.items[i]));
    return copy;
}

void patch_free(Patch *patch)
{
    ARRAY_FREE(&patch->outer);
    polylines_free(&patch->holes);
}

double patches_area(const Patches *patches)
{
    double area_mm2 = 0;
    for (size_t i = 0; i < patches->count; i++)
        area_mm2 += patch_area(&patches->items[i]);
    return area_mm2;
}

Box patches_bounds(const Patches *patches)
{
    Box box = box_empty();
    for (size_t i = 0; i < patches->count; i++)
        for (size_t k = 0; k < patches->items[i].outer.count; k++)
            box = box_including(box, patches->items[i].outer.items[k]);
    return box;
}

Patches patches_copy(const Patches *patches)
{
    Patches copy = {0};
    for (size_t i = 0; i < patches->count; i++)
        ARRAY_PUSH(&copy, patch_copy(&patches->items[i]));
    return copy;
}

void patches_free(Patches *patches)
{
    for (size_t i = 0; i < patches->count; i++)
        patch_free(&patches->items[i]);
    ARRAY_FREE(patches);
}

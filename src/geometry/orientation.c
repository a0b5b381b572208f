#include "geometry/orientation.h"

static Vec2 extent_along(const Patches *patches, double angle_rad)
{
    Vec2 along = vec2_heading(angle_rad);
    Box box = box_empty();
    for (size_t p = 0; p < patches->count; p++) {
        const Points *ring = &patches->items[p].outer;
        for (size_t i = 0; i < ring->count; i++)
            box = box_including(
                box, vec2(vec2_dot(along, ring->items[i]), vec2_cross(along, ring->items[i])));
    }
    return vec2_sub(box.max, box.min);
}

/* Sweeps a quarter turn, then ever finer round the best angle so far. */
double patches_orientation_rad(const Patches *patches)
{
    double best_rad = 0;
    double least_area = INFINITY;
    double step_rad = M_PI / 90;
    for (int round = 0; round < 7; round++) {
        double middle_rad = best_rad;
        int reach = round ? 3 : 23;
        for (int i = -reach; i <= reach; i++) {
            Vec2 extent = extent_along(patches, middle_rad + i * step_rad);
            if (extent.x * extent.y < least_area) {
                least_area = extent.x * extent.y;
                best_rad = middle_rad + i * step_rad;
            }
        }
        step_rad /= 4;
    }
    Vec2 extent = extent_along(patches, best_rad);
    /* A square sheet has no long side, and reads best by the angle nearer to zero. */
    return remainder(extent.y > 1.01 * extent.x ? best_rad + M_PI / 2 : best_rad, M_PI);
}

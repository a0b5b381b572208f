#include "vision/edge/edge_ring.h"

#define LEAST_SPACING_PX 1.0
#define NORMAL_REACH_PX 3.5
enum { SMALL_RING_SITES = 24, LEAST_SITES = 6 };

EdgeRing edge_ring_create(const Points *rough, double spacing_px)
{
    double length = ring_length(rough), passed = 0;
    spacing_px = fmax(fmin(spacing_px, length / SMALL_RING_SITES), LEAST_SPACING_PX);
    size_t count = (size_t)fmax(round(length / spacing_px), LEAST_SITES), corner = 0;
    EdgeRing ring = {.sites = {NEW(EdgeSite, count), count, count},
                     .spacing_px = length / (double)count,
                     .points = {NEW(EdgePoint, count), count, count}};
    EdgeSite *sites = ring.sites.items;
    for (size_t i = 0; i < count;) {
        Vec2 from = rough->items[corner], to = rough->items[ring_step(corner, 1, rough->count)];
        double side = vec2_distance(from, to), along = (double)i * ring.spacing_px - passed;
        if (along <= side || corner + 1 == rough->count) {
            sites[i++].at_px = vec2_mix(from, to, side > 0 ? along / side : 0);
        } else {
            passed += side;
            corner++;
        }
    }
    ptrdiff_t reach =
        (ptrdiff_t)clamp(round(NORMAL_REACH_PX / ring.spacing_px), 1, (double)count / 6);
    for (size_t i = 0; i < count; i++) {
        Vec2 back = vec2_sub(sites[ring_step(i, -reach, count)].at_px,
                             sites[ring_step(i, reach, count)].at_px);
        sites[i].to_light = vec2_unit(vec2_left(back));
    }
    return ring;
}

void edge_ring_free(EdgeRing *ring)
{
    ARRAY_FREE(&ring->sites);
    ARRAY_FREE(&ring->points);
}

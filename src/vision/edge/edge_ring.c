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

static double offset_px(const EdgeRing *ring, size_t i)
{
    const EdgeSite *site = &ring->sites.items[i];
    return vec2_dot(vec2_sub(ring->points.items[i].at, site->at_px), site->to_light);
}

/* A doubtful point may lie far off, so it goes no further than one of its neighbours does. */
static double steady_offset_px(const EdgeRing *ring, size_t i)
{
    if (ring->points.items[i].trusted)
        return offset_px(ring, i);
    double before = offset_px(ring, ring_step(i, -1, ring->sites.count));
    double after = offset_px(ring, ring_step(i, 1, ring->sites.count));
    return clamp(offset_px(ring, i), fmin(before, after), fmax(before, after));
}

void edge_ring_move_sites(EdgeRing *ring)
{
    size_t count = ring->sites.count, nearest = 0;
    Points measured = {NEW(Vec2, count), count, count};
    for (size_t i = 0; i < count; i++)
        measured.items[i] = vec2_step(ring->sites.items[i].at_px, ring->sites.items[i].to_light,
                                      steady_offset_px(ring, i));
    EdgeRing moved = edge_ring_create(&measured, ring->spacing_px);
    double passed = 0;
    for (size_t i = 0; i < moved.sites.count; i++) {
        for (; nearest + 1 < count && passed < (double)i * moved.spacing_px; nearest++)
            passed += vec2_distance(measured.items[nearest], measured.items[nearest + 1]);
        EdgeSite *site = &moved.sites.items[i];
        site->drop_px = ring->sites.items[nearest].drop_px;
        site->wall_share = ring->sites.items[nearest].wall_share;
        site->table_light = ring->sites.items[nearest].table_light;
        site->blur_px = ring->sites.items[nearest].blur_px;
    }
    moved.wall_share = ring->wall_share;
    moved.patch = ring->patch;
    moved.lacks_wall = ring->lacks_wall;
    ARRAY_FREE(&measured);
    edge_ring_free(ring);
    *ring = moved;
}

void edge_ring_free(EdgeRing *ring)
{
    ARRAY_FREE(&ring->sites);
    ARRAY_FREE(&ring->points);
}

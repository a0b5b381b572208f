#include "vision/outline/outline_compare.h"

#include "geometry/edge_index.h"

#define STEP_MM 0.5
#define FARTHEST_MM 5.0
/* A difference counts when it lasts for this many steps. A shorter one is a fibre, or a corner that
 * was restored in one photo and not in the other. */
enum { LASTING_STEPS = 5 };

static void compare_ring(const Points *ring, const EdgeIndex *other, OutlineChange *change)
{
    double recent[LASTING_STEPS] = {0}, along = 0;
    size_t steps = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
        double length = vec2_distance(from, to);
        while (along < length) {
            Vec2 point = vec2_mix(from, to, along / length);
            double lasting = edge_index_nearest(other, point, FARTHEST_MM).distance_mm;
            recent[steps++ % LASTING_STEPS] = lasting;
            for (int step = 0; step < LASTING_STEPS; step++)
                lasting = fmin(lasting, recent[step]);
            if (lasting > change->moved_mm) {
                change->moved_mm = lasting;
                change->place = point;
            }
            along += STEP_MM;
        }
        along -= length;
    }
}

/* Returns how many rings `patches` has. */
static size_t compare_one_way(const Patches *patches, const Patches *other, OutlineChange *change)
{
    EdgeIndex index = edge_index_of_patches(other);
    size_t rings = 0;
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++, rings++)
            compare_ring(patch_ring(&patches->items[i], ring), &index, change);
    edge_index_free(&index);
    return rings;
}

OutlineChange outlines_compare(const Patches *before, const Patches *after)
{
    OutlineChange change = {0};
    size_t rings_after = compare_one_way(after, before, &change);
    size_t rings_before = compare_one_way(before, after, &change);
    change.same_count = before->count == after->count && rings_before == rings_after;
    return change;
}

bool outlines_moved(const Patches *before, const Patches *after, double tolerance_mm,
                    OutlineChange *change)
{
    OutlineChange found = outlines_compare(before, after);
    if (change)
        *change = found;
    return !found.same_count || found.moved_mm > tolerance_mm;
}

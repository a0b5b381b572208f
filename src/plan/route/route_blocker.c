#include "plan/route/route_blocker.h"

#include <stdatomic.h>

#include "geometry/region.h"
#include "geometry/simplify.h"
#include "plan/route/rolled_offset.h"

#define CORNER_TOLERANCE_MM 0.1
/* A rolled outline is made this much finer than its corners, which lets them lie closer in. */
#define ROLLED_SHARE 0.25
enum { USUAL_CORNERS = 32 };

static void add_corners(const Router *router, const Patch *grown, double tolerance_mm,
                        bool any_turn, RouteBlocker *blocker)
{
    for (size_t number = 0; number <= grown->holes.count; number++) {
        Points ring = {0};
        ARRAY_RESERVE(&ring, USUAL_CORNERS);
        simplify_ring(patch_ring(grown, number), tolerance_mm, &ring);
        ARRAY_RESERVE(&blocker->corners, blocker->corners.count + ring.count);
        for (size_t i = 0; i < ring.count; i++) {
            Vec2 at = ring.items[i];
            RouteCorner corner = {at, vec2_sub(ring.items[i ? i - 1 : ring.count - 1], at),
                                  vec2_sub(ring.items[i + 1 < ring.count ? i + 1 : 0], at)};
            if (any_turn)
                corner = (RouteCorner){.at = at};
            if (vec2_cross(corner.ahead, corner.back) >= 0 &&
                box_contains(router->ground.limits, at))
                ARRAY_PUSH(&blocker->corners, corner);
        }
        ARRAY_PUSH(&blocker->outlines, ring);
    }
}

/* Three tolerances are spent: on the patch, on the round corners, and on the grown outline. Should
 * GEOS fail there are no corners, and so no route that needs them. */
static Patches grown_by_geos(const Patch *patch, double clearance_mm, double tolerance_mm)
{
    Patch coarse = simplify_patch(patch, tolerance_mm);
    Patches one = patches_of_one(&coarse), grown = {0};
    region_offset(&one, clearance_mm + 3.01 * tolerance_mm, tolerance_mm, &grown, NULL);
    patch_free(&coarse);
    return grown;
}

static void add_grown(const Router *router, const Patch *patch, double clearance_mm, bool any_turn,
                      RouteBlocker *blocker)
{
    double tolerance_mm = fmin(CORNER_TOLERANCE_MM, clearance_mm / 2);
    double fine_mm = ROLLED_SHARE * tolerance_mm;
    Patch rolled = {0};
    if (rolled_offset(patch, clearance_mm + tolerance_mm + 1.5 * fine_mm, fine_mm, &rolled)) {
        add_corners(router, &rolled, tolerance_mm, any_turn, blocker);
        patch_free(&rolled);
        return;
    }
    Patches grown = grown_by_geos(patch, clearance_mm, tolerance_mm);
    for (size_t i = 0; i < grown.count; i++)
        add_corners(router, &grown.items[i], tolerance_mm, any_turn, blocker);
    patches_free(&grown);
}

static RouteBlocker *make_blocker(const Router *router, size_t index)
{
    const RouteGround *ground = &router->ground;
    RouteBlocker *blocker = NEW(RouteBlocker, 1);
    if (index >= ground->work->count) {
        Patch area = {.outer = ground->obstacles->all->items[index - ground->work->count].ring};
        add_grown(router, &area, ground->obstacle_mm, false, blocker);
        return blocker;
    }
    const Patch *patch = &ground->work->items[index];
    add_grown(router, patch, router->clearance_mm, router->squeeze_mm > 0, blocker);
    if (router->squeeze_mm > 0)
        add_grown(router, patch, router->squeeze_mm, false, blocker);
    return blocker;
}

const RouteBlocker *route_blocker(const Router *router, int index)
{
    RouteBlocker *kept = atomic_load(&router->blockers[index]);
    if (kept)
        return kept;
    RouteBlocker *made = make_blocker(router, (size_t)index);
    if (atomic_compare_exchange_strong(&router->blockers[index], &kept, made))
        return made;
    route_blocker_free(made); /* another thread has made the same one */
    return kept;
}

bool route_blocker_holds(const RouteBlocker *blocker, Vec2 point)
{
    int depth = 0;
    for (size_t i = 0; i < blocker->outlines.count; i++)
        if (ring_contains(&blocker->outlines.items[i], point))
            depth += ring_area(&blocker->outlines.items[i]) > 0 ? 1 : -1;
    return depth > 0;
}

void route_blocker_free(RouteBlocker *blocker)
{
    if (!blocker)
        return;
    ARRAY_FREE(&blocker->corners);
    polylines_free(&blocker->outlines);
    free(blocker);
}

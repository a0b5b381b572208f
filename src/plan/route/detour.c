#include "plan/route/detour.h"

#include "plan/route/router.h"
#include "plan/verify.h"

/* Less than the margin that cut parts keep, so that a move can start beside an obstacle. */
#define DETOUR_MARGIN_MM 0.5

void detour_obstacles(Toolpath *path, const Table *table, const Settings *settings,
                      double radius_mm)
{
    if (table->obstacles.count == 0)
        return;
    ObstacleIndex obstacles = obstacle_index(&table->obstacles, -INFINITY);
    RouteGround ground = {.obstacles = &obstacles,
                          .obstacle_mm = radius_mm + DETOUR_MARGIN_MM,
                          .limits = verify_travel_limits(settings)};
    Router router = router_create(ground, 0, 0);
    Toolpath bent = {.start = path->start, .has_z = path->has_z};
    Points route = {0};
    for (size_t i = 0; i < path->steps.count; i++) {
        Step step = path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        route.count = 0;
        if (step.kind == STEP_RAPID && step.to.z == from.z)
            router_find(&router, vec3_xy(from), vec3_xy(step.to), INFINITY, &route);
        for (size_t k = 0; k + 1 < route.count; k++) {
            Step leg = step;
            leg.to = vec3(route.items[k].x, route.items[k].y, step.to.z);
            ARRAY_PUSH(&bent.steps, leg);
        }
        ARRAY_PUSH(&bent.steps, step);
    }
    ARRAY_FREE(&route);
    router_free(&router);
    obstacle_index_free(&obstacles);
    toolpath_free(path);
    *path = bent;
}

#include "plan/cut/clearance.h"

#include "geometry/region.h"

/* Two lines that cross are nearer than this. */
static const double TOUCH_MM = 1e-7;
static const double ROUNDING_MM = 1e-4;

bool clearance_create(const Patches *shape, double least_mm, Clearance *clearance, Error *error)
{
    *clearance = (Clearance){.reach_mm = fmax(least_mm, TOUCH_MM)};
    if (least_mm >= 0)
        clearance->core = patches_copy(shape);
    else if (!region_offset(shape, least_mm, ROUNDING_MM, &clearance->core, error))
        return false;
    if (!clearance->core.count)
        return FAIL(error, "Check the drawing and its unit.", "it is thinner than %.3f mm all over",
                    -2 * least_mm);
    clearance->edges = edge_index_of_patches(&clearance->core);
    clearance->box = box_grown(patches_bounds(&clearance->core), clearance->reach_mm);
    return true;
}

void clearance_free(Clearance *clearance)
{
    patches_free(&clearance->core);
    edge_index_free(&clearance->edges);
}

bool clearance_near_move(const Clearance *clearance, Vec2 from, Vec2 to)
{
    const Box *box = &clearance->box;
    if ((from.x < box->min.x && to.x < box->min.x) || (from.x > box->max.x && to.x > box->max.x) ||
        (from.y < box->min.y && to.y < box->min.y) || (from.y > box->max.y && to.y > box->max.y))
        return false;
    return edge_index_any_near_move(&clearance->edges, from, to, clearance->reach_mm) != NULL;
}

bool clearance_covers(const Clearance *clearance, Vec2 point)
{
    for (size_t i = 0; box_contains(clearance->box, point) && i < clearance->core.count; i++)
        if (patch_contains(&clearance->core.items[i], point))
            return true;
    return false;
}

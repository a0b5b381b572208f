#include "plan/dye/dye_site.h"

#include "plan/verify.h"

/* From the tip's surface to an obstacle, which is measured more roughly than leather. The plan
 * keeps more than the verifier asks for. */
#define PLANNED_MARGIN_MM 1.0
#define VERIFIED_MARGIN_MM 0.7

ToolRoom dye_tip_room(const Settings *settings)
{
    /* However short the lift is, it takes the tip above the magnets that carry the leather. */
    return (ToolRoom){.radius_mm = settings->dye.tip_diameter_mm / 2,
                      .margin_mm = VERIFIED_MARGIN_MM,
                      .passes_over_mm = settings->table.support_height_mm,
                      .gap_mm = settings->dye.gap_mm};
}

/* With `leather`, each line's owner is the patch that it lies on. */
static EdgeIndex index_of_lines(const Polylines *lines, const EdgeIndex *leather)
{
    EdgeIndex index = {0};
    for (size_t i = 0; lines && i < lines->count; i++) {
        const Points *line = &lines->items[i];
        const EdgeSegment *edge =
            leather && line->count > 0
                ? edge_index_nearest(leather, line->items[0], INFINITY).segment
                : NULL;
        edge_index_add_line(&index, line, edge ? edge->owner : 0);
    }
    edge_index_build(&index);
    return index;
}

DyeSite dye_site(const Settings *settings, const Table *table, const Polylines *bare,
                 const Polylines *done)
{
    double radius_mm = settings->dye.tip_diameter_mm / 2;
    double offset_mm = radius_mm + settings->dye.gap_mm;
    EdgeIndex leather = edge_index_of_patches(&table->work);
    return (DyeSite){.settings = settings,
                     .outlines = &table->work,
                     .leather = leather,
                     .bare = index_of_lines(bare, &leather),
                     .done = index_of_lines(done, NULL),
                     .obstacles = obstacle_index(&table->obstacles, -INFINITY),
                     .tall =
                         obstacle_index(&table->obstacles, dye_tip_room(settings).passes_over_mm),
                     .obstacle_mm = radius_mm + PLANNED_MARGIN_MM,
                     .radius_mm = radius_mm,
                     .offset_mm = offset_mm,
                     .bare_mm = offset_mm + 0.02 + 2 * settings->dye.tolerance_mm,
                     .tank_mm = radius_mm + settings->dye.tank_radius_mm,
                     .tank = {settings->machine.home_x_mm, settings->machine.home_y_mm},
                     .limits = verify_travel_limits(settings)};
}

double dye_site_clearance(const DyeSite *site, Vec2 point, double most_mm)
{
    return edge_index_nearest(&site->leather, point, most_mm).distance_mm;
}

int dye_site_patch_under(const DyeSite *site, Vec2 point)
{
    /* The nearest edge to a point on leather is its own patch's. */
    const EdgeSegment *edge = edge_index_nearest(&site->leather, point, INFINITY).segment;
    return edge && patch_contains(&site->outlines->items[edge->owner], point) ? edge->owner : -1;
}

bool dye_site_check_tank(const DyeSite *site, Error *error)
{
    const Obstacle *obstacle = obstacle_near_point(&site->obstacles, site->tank, site->obstacle_mm);
    if (obstacle)
        return obstacle_refuse(obstacle, "the tip in its water tank", error);
    int patch = dye_site_patch_under(site, site->tank);
    const EdgeSegment *edge = edge_index_nearest(&site->leather, site->tank, site->tank_mm).segment;
    if (patch < 0 && !edge)
        return true;
    return FAIL_AT(error, site->tank.x, site->tank.y,
                   "Move it away from the tank, or correct machine.home_x_mm and home_y_mm.",
                   "patch %d lies against the water tank at X%.1f Y%.1f",
                   (edge ? edge->owner : patch) + 1, site->tank.x, site->tank.y);
}

void dye_site_free(DyeSite *site)
{
    edge_index_free(&site->leather);
    edge_index_free(&site->bare);
    edge_index_free(&site->done);
    obstacle_index_free(&site->obstacles);
    obstacle_index_free(&site->tall);
}

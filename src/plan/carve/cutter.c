/* Cutter compensation by inverse offset: the lowest tip is the greatest, over the nodes under the
 * cutter, of the surface's height less the cutter's underside there. Both are bilinear between
 * nodes, and the underside is lowered until it encloses the real cutter, so what holds on the nodes
 * holds everywhere. */
#include "plan/carve/cutter.h"

#include "base/vectorised.h"
#include "geometry/vector.h"

enum { MOST_NODES = 100 * 1000 * 1000, SAMPLES_ACROSS_CELL = 16 };

/* The excess between two samples may be this much larger than at them. */
static const double BETWEEN_SAMPLES = 1.05;
/* About a minute's work. */
static const double MOST_COMPARISONS = 5e11;

static Grid subdivided(const Grid *grid, int parts)
{
    Grid fine = grid_create((grid->width - 1) * parts + 1, (grid->height - 1) * parts + 1, 0);
    for (int y = 0; y < fine.height; y++)
        for (int x = 0; x < fine.width; x++)
            grid_row(&fine, y)[x] = grid_sample(grid, (double)x / parts, (double)y / parts);
    return fine;
}

static void raise_to(Grid *grid, int x, int y, float height)
{
    grid_row(grid, y)[x] = fmaxf(grid_at(grid, x, y), height);
}

/* A smooth cell's corners rise by what the fine grid stands above it. Across a wall that would
 * overshoot its top, so there they rise to the highest point instead. */
static void cover_cell(const Grid *fine, const Grid *picked, int step, float most_lift, int x,
                       int y, Grid *cover)
{
    float lift = 0, highest = -INFINITY;
    for (int v = y * step; v <= (y + 1) * step && v < fine->height; v++)
        for (int u = x * step; u <= (x + 1) * step && u < fine->width; u++) {
            float height = grid_at(fine, u, v);
            lift = fmaxf(lift, height - grid_sample(picked, (double)u / step, (double)v / step));
            highest = fmaxf(highest, height);
        }
    for (int v = y; v <= y + 1; v++)
        for (int u = x; u <= x + 1; u++)
            raise_to(cover, u, v, lift <= most_lift ? grid_at(picked, u, v) + lift : highest);
}

static Grid covering(const Grid *fine, int step, float most_lift)
{
    Grid picked =
        grid_create((fine->width + step - 2) / step + 1, (fine->height + step - 2) / step + 1, 0);
    for (int y = 0; y < picked.height; y++)
        for (int x = 0; x < picked.width; x++)
            grid_row(&picked, y)[x] = grid_sample(fine, x * step, y * step);
    Grid cover = grid_copy(&picked);
    for (int y = 0; y + 1 < picked.height; y++)
        for (int x = 0; x + 1 < picked.width; x++)
            cover_cell(fine, &picked, step, most_lift, x, y, &cover);
    grid_free(&picked);
    return cover;
}

static bool resample(const HeightMap *map, double coarsest_mm, HeightMap *surface, Error *error)
{
    /* Thinning out costs a second cell on walls, so it stops short of the coarsest allowed. */
    int step = (int)(coarsest_mm / 1.5 / map->pitch_mm);
    if (step > 1) {
        double pitch_mm = map->pitch_mm * step;
        *surface = (HeightMap){covering(&map->grid, step, (float)(pitch_mm / 8)), pitch_mm};
        return true;
    }
    double parts = ceil(map->pitch_mm / coarsest_mm - 1e-9);
    if (parts * parts * (double)grid_count(&map->grid) > MOST_NODES)
        return FAIL_USAGE(error, "Use a larger cutter or step-over, or a smaller relief.width_mm.",
                          "a relief %.0f mm wide is too large to plan in steps of %.3g mm",
                          map->grid.width * map->pitch_mm, coarsest_mm);
    *surface = (HeightMap){subdivided(&map->grid, (int)parts), map->pitch_mm / parts};
    return true;
}

/* From the axis to where the cone leaves the corner. */
static double cone_start_mm(Cutter cutter)
{
    return cutter.radius_mm - cutter.corner_mm * (1 - cos(cutter.taper_rad));
}

static double cone_start_height_mm(Cutter cutter)
{
    return cutter.corner_mm * (1 - sin(cutter.taper_rad));
}

double cutter_widest_mm(Cutter cutter, double height_mm)
{
    double flare_mm = (height_mm - cone_start_height_mm(cutter)) * tan(cutter.taper_rad);
    return fmax(cutter.radius_mm, cone_start_mm(cutter) + flare_mm);
}

static double height_above_tip(Cutter cutter, double from_axis_mm)
{
    if (cutter.taper_rad > 0 && from_axis_mm > cone_start_mm(cutter))
        return cone_start_height_mm(cutter) +
               (from_axis_mm - cone_start_mm(cutter)) / tan(cutter.taper_rad);
    double into_corner =
        clamp(from_axis_mm - (cutter.radius_mm - cutter.corner_mm), 0, cutter.corner_mm);
    return cutter.corner_mm - sqrt(cutter.corner_mm * cutter.corner_mm - into_corner * into_corner);
}

/* How far the cell's bilinear patch stands above the cutter. */
static double patch_excess(Cutter cutter, const Grid *sampled, double pitch_mm, int x, int y)
{
    int centre = sampled->width / 2;
    double excess = 0;
    for (int j = 0; j <= SAMPLES_ACROSS_CELL; j++)
        for (int i = 0; i <= SAMPLES_ACROSS_CELL; i++) {
            double u = x + (double)i / SAMPLES_ACROSS_CELL, v = y + (double)j / SAMPLES_ACROSS_CELL;
            double real = height_above_tip(cutter, hypot(u - centre, v - centre) * pitch_mm);
            excess = fmax(excess, grid_sample(sampled, u, v) - real);
        }
    return BETWEEN_SAMPLES * excess;
}

static Grid enclosing_underside(Cutter cutter, double widest_mm, double pitch_mm)
{
    int centre = (int)(widest_mm / pitch_mm) + 1, side = 2 * centre + 1;
    Grid sampled = grid_create(side, side, 0), underside = grid_create(side, side, INFINITY);
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            grid_row(&sampled, y)[x] =
                (float)height_above_tip(cutter, hypot(x - centre, y - centre) * pitch_mm);
    for (int y = 0; y + 1 < side; y++)
        for (int x = 0; x + 1 < side; x++) {
            double nearest_mm = pitch_mm * hypot(clamp(centre, x, x + 1) - centre,
                                                 clamp(centre, y, y + 1) - centre);
            if (nearest_mm > widest_mm)
                continue;
            float excess = (float)patch_excess(cutter, &sampled, pitch_mm, x, y);
            /* Lowering a patch on a steep cone could take it below the tip, so that is made level.
             */
            bool level = cutter.taper_rad > 0 && excess > pitch_mm;
            for (int corner = 0; corner < 4; corner++) {
                int u = x + corner % 2, v = y + corner / 2;
                float height = level ? (float)height_above_tip(cutter, nearest_mm)
                                     : grid_at(&sampled, u, v) - excess;
                grid_row(&underside, v)[u] = fminf(grid_at(&underside, u, v), height);
            }
        }
    grid_free(&sampled);
    return underside;
}

bool cutter_reach_create(const HeightMap *map, Cutter cutter, double coarsest_mm,
                         CutterReach *reach, Error *error)
{
    *reach = (CutterReach){0};
    if (!resample(map, coarsest_mm, &reach->surface, error))
        return false;
    double nodes = fmax(1e6, (double)grid_count(&reach->surface.grid));
    double widest_mm = cutter_widest_mm(cutter, grid_max(&map->grid) - grid_min(&map->grid));
    if (pow(2 * widest_mm / reach->surface.pitch_mm, 2) * nodes > MOST_COMPARISONS) {
        cutter_reach_free(reach);
        return FAIL_USAGE(error,
                          "Use a larger step-over: a tenth of the diameter gives a fine finish.",
                          "the step-over is too fine to plan for so large a cutter");
    }
    reach->underside = enclosing_underside(cutter, widest_mm, reach->surface.pitch_mm);
    return true;
}

void cutter_reach_free(CutterReach *reach)
{
    grid_free(&reach->surface.grid);
    grid_free(&reach->underside);
}

static inline void rest_on(float *restrict tips, const float *restrict heights, float underside,
                           int count)
{
    for (int i = 0; i < count; i++) {
        float tip = heights[i] - underside;
        tips[i] = tip > tips[i] ? tip : tips[i];
    }
}

VECTORISED void cutter_lowest_tips(const CutterReach *reach, int x, int y, int count, float *tips)
{
    const Grid *surface = &reach->surface.grid;
    int centre = reach->underside.width / 2;
    for (int i = 0; i < count; i++)
        tips[i] = -INFINITY;
    for (int v = y > centre ? y - centre : 0; v <= y + centre && v < surface->height; v++)
        for (int u = x - centre; u <= x + centre; u++) {
            float underside = grid_at(&reach->underside, u - x + centre, v - y + centre);
            int first = u < 0 ? -u : 0;
            int end = u + count > surface->width ? surface->width - u : count;
            if (isfinite(underside) && first < end)
                rest_on(tips + first, grid_row(surface, v) + u + first, underside, end - first);
        }
}

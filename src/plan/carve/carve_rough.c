/* Roughing in level layers. A layer's room is where a cutter, swollen by the allowance, can go that
 * low. Its edge and its islands are followed once, and the rest is cleared by lines along X or by
 * contours ever further in. */
#include "base/parallel.h"
#include "geometry/grid/grid_contour.h"
#include "geometry/grid/grid_filter.h"
#include "geometry/simplify.h"
#include "plan/carve/carve_passes.h"
#include "plan/route/stroke_order.h"

enum { NODES_ACROSS_RADIUS = 7, NODES_ACROSS_STEP = 3, LAYERS_AT_ONCE = 8 };
/* A link of more step-overs than this goes faster over the top of the block. */
enum { LONGEST_LINK_STEPS = 8 };

/* In cells: an edge runs straight through each cell where the room's may bend by half of one, and
 * is then made a polygon. The cutter is taken to be that much wider. */
static const double BEND_CELLS = 0.5, POLYGON_CELLS = 0.25;
/* The lowest layer lies this far above the lowest tip, so that it takes in a floor's roughness. */
static const double FLOOR_SLACK_MM = 0.01;
/* A link does not rise for less than this. */
static const double SAME_LEVEL_MM = 1e-3;

typedef struct {
    const Carving *carving;
    CutterReach reach;
    Grid tips; /* the lowest at each node, allowance included */
    double pitch_mm, step_cells, layer_mm;
    int first_layer;
    Strokes strokes[LAYERS_AT_ONCE]; /* in cells */
} Rougher;

static float layer_height(const Rougher *rougher, int layer)
{
    return (float)(rougher->carving->top_mm - (layer + 1) * rougher->layer_mm);
}

static void find_tips(void *context, size_t y)
{
    Rougher *rougher = context;
    cutter_lowest_tips(&rougher->reach, 0, (int)y, rougher->tips.width,
                       grid_row(&rougher->tips, (int)y));
}

static void add_lines(const Rougher *rougher, float level, Strokes *strokes)
{
    const Grid *tips = &rougher->tips;
    int apart = (int)rougher->step_cells;
    for (int y = apart; y < tips->height - 1; y += apart)
        for (int x = 0; x < tips->width; x++) {
            int first = x;
            while (x < tips->width && grid_at(tips, x, y) <= level)
                x++;
            if (x - first <= apart)
                continue; /* the pass round the edge takes a run this short */
            Stroke line = {0};
            ARRAY_PUSH(&line.points, vec2(first, y));
            ARRAY_PUSH(&line.points, vec2(x - 1, y));
            ARRAY_PUSH(strokes, line);
        }
}

static void add_inner_contours(const Rougher *rougher, float level, Strokes *strokes)
{
    const Grid *tips = &rougher->tips;
    Grid depth = grid_create(tips->width, tips->height, 0);
    for (int y = 1; y < tips->height - 1; y++)
        for (int x = 1; x < tips->width - 1; x++)
            grid_row(&depth, y)[x] = grid_at(tips, x, y) <= level ? INFINITY : 0;
    grid_spread_distance(&depth);
    grid_scale(&depth, -1);
    grid_contours_downwards(&depth, (float)rougher->step_cells, strokes);
    grid_free(&depth);
}

static void make_polygons(Strokes *strokes, size_t first, double tolerance_cells)
{
    for (size_t i = first; i < strokes->count; i++) {
        Points polygon = {0};
        simplify_ring(&strokes->items[i].points, tolerance_cells, &polygon);
        ARRAY_FREE(&strokes->items[i].points);
        strokes->items[i].points = polygon;
    }
}

static void plan_layer(void *context, size_t index)
{
    Rougher *rougher = context;
    float level = layer_height(rougher, rougher->first_layer + (int)index);
    Strokes *strokes = &rougher->strokes[index];
    grid_contours(&rougher->tips, level, strokes);
    make_polygons(strokes, 0, POLYGON_CELLS);
    size_t edges = strokes->count;
    if (rougher->carving->options->roughing == ROUGH_LINES) {
        add_lines(rougher, level, strokes);
    } else {
        add_inner_contours(rougher, level, strokes);
        make_polygons(strokes, edges, 2 * POLYGON_CELLS); /* they are far from any wall */
    }
    strokes_order(strokes, vec2(0, 0), NULL);
}

static Vec3 place(const Rougher *rougher, Vec2 cell, double z_mm)
{
    return vec3(cell.x * rougher->pitch_mm, cell.y * rougher->pitch_mm, z_mm);
}

static double highest_tip_between(const Rougher *rougher, Vec2 from, Vec2 to)
{
    int pieces = (int)(vec2_distance(from, to) / BEND_CELLS) + 1;
    double highest = -INFINITY;
    for (int i = 0; i <= pieces; i++) {
        Vec2 at = vec2_mix(from, to, (double)i / pieces);
        highest = fmax(highest, grid_sample(&rougher->tips, at.x, at.y));
    }
    return highest;
}

/* To a neighbouring stroke the cutter goes at the feed, just over whatever lies between. It ends
 * above `to`, no higher than the layer before has left the block. */
static void link_to(const Rougher *rougher, Vec2 to, double level)
{
    const Carving *carving = rougher->carving;
    Vec3 at = toolpath_end(carving->path);
    Vec2 from = vec2_scale(vec3_xy(at), 1 / rougher->pitch_mm);
    double cleared_mm =
        fmin(carving->top_mm, level + rougher->layer_mm + carve_ridge_mm(carving->options));
    if (at.z >= carving->top_mm ||
        vec2_distance(from, to) > LONGEST_LINK_STEPS * rougher->step_cells) {
        carve_arrive(carving, place(rougher, to, cleared_mm));
        return;
    }
    double over_mm = highest_tip_between(rougher, from, to);
    over_mm = over_mm > at.z + SAME_LEVEL_MM ? over_mm : at.z;
    carve_cut(carving, place(rougher, from, over_mm));
    carve_cut(carving, place(rougher, to, over_mm));
    carve_cut(carving, place(rougher, to, fmin(over_mm, cleared_mm)));
}

static void cut_layer(const Rougher *rougher, const Strokes *strokes, double level)
{
    rougher->carving->path->edge++;
    for (size_t i = 0; i < strokes->count; i++) {
        const Points *points = &strokes->items[i].points;
        size_t count = points->count + strokes->items[i].closed;
        Vec3 *way = NEW(Vec3, count);
        for (size_t k = 0; k < count; k++)
            way[k] = place(rougher, points->items[k % points->count], level);
        link_to(rougher, points->items[0], level);
        carve_ramp(rougher->carving, way, count);
        for (size_t k = 1; k < count; k++)
            carve_cut(rougher->carving, way[k]);
        free(way);
    }
}

static bool prepare(Rougher *rougher, Error *error)
{
    const CarveOptions *options = rougher->carving->options;
    Cutter swollen = {options->cutter.radius_mm + options->allowance_mm,
                      options->cutter.corner_mm + options->allowance_mm, options->cutter.taper_rad};
    double coarsest_mm = fmin(options->cutter.radius_mm / NODES_ACROSS_RADIUS,
                              options->rough_step_over_mm / NODES_ACROSS_STEP);
    swollen.radius_mm += (BEND_CELLS + POLYGON_CELLS) * coarsest_mm + options->unit_mm;
    if (!cutter_reach_create(rougher->carving->map, swollen, coarsest_mm, &rougher->reach, error))
        return false;
    const HeightMap *surface = &rougher->reach.surface;
    rougher->pitch_mm = surface->pitch_mm;
    rougher->step_cells = options->rough_step_over_mm / surface->pitch_mm + 1e-6;
    rougher->tips = grid_create(surface->grid.width, surface->grid.height, 0);
    parallel_for((size_t)rougher->tips.height, find_tips, rougher);
    grid_add(&rougher->tips, (float)options->allowance_mm);
    cutter_reach_free(&rougher->reach);
    return true;
}

bool carve_rough(const Carving *carving, Error *error)
{
    Rougher rougher = {.carving = carving};
    if (!prepare(&rougher, error))
        return false;
    double depth_mm = carving->top_mm - grid_min(&rougher.tips) - FLOOR_SLACK_MM;
    int layers = (int)ceil(depth_mm / carving->options->step_down_mm);
    rougher.layer_mm = layers > 0 ? depth_mm / layers : 0;
    bool fits = true;
    for (; rougher.first_layer < layers && fits; rougher.first_layer += LAYERS_AT_ONCE) {
        int count = (int)fmin(LAYERS_AT_ONCE, layers - rougher.first_layer);
        parallel_for((size_t)count, plan_layer, &rougher);
        for (int i = 0; i < count; i++) {
            cut_layer(&rougher, &rougher.strokes[i],
                      layer_height(&rougher, rougher.first_layer + i));
            strokes_free(&rougher.strokes[i]);
        }
        fits = carve_check_size(carving, error);
    }
    grid_free(&rougher.tips);
    return fits;
}

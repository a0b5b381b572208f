#include "vision/outline/netting.h"

#include "base/median.h"
#include "vision/raster/tile_match.h"

#define LONGEST_PITCH_MM 7.0
#define SHORTEST_PITCH_PX 3.0
#define LEAST_LIKENESS 0.9
/* A repeat differs from the tile by less than this share of what a typical shift does. */
#define REPEAT_DIFFERENCE 0.6
/* Wires of one direction alone fix a shift along them less firmly than this. */
#define LEAST_CROSS_FIRM 0.2
#define LEAST_SINE 0.5 /* between a mesh's two repeats */
/* A wire dims the light below this share, over less than this width. */
#define WIRE_SHARE 0.85F
#define WIDEST_WIRE_MM 2.5
enum { SCAN_LINES = 12, LEAST_WIRES = 20 };
enum { LEAST_REACH_PX = 8, LONGEST_PITCH_PX = 100 };
/* These bound the time spent on a table without netting. The hop visits zones far apart. */
enum { MOST_MESHES = 8, MOST_REPEATS = 32, MOST_TILES = 6, ZONE_HOP = 7 };

/* Whole-pixel shifts, in one half of the plane, at which the tile may repeat. */
static Points likely_repeats(const Image *image, Vec2 centre, int reach)
{
    int side = 2 * reach + 1;
    int *differences = NEW(int, (size_t)side *(size_t)(reach + 2));
    double mean = 0;
    for (int dy = -1; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++) {
            int difference = tile_difference(image, centre, vec2(dx, dy));
            differences[(dy + 1) * side + dx + reach] = difference;
            mean += (double)difference / side / (reach + 2);
        }
    Points repeats = {0};
    for (int dy = 0; dy < reach; dy++)
        for (int dx = dy ? 1 - reach : 1; dx < reach; dx++) {
            const int *here = &differences[(dy + 1) * side + dx + reach];
            bool least = *here < REPEAT_DIFFERENCE * mean && hypot(dx, dy) >= SHORTEST_PITCH_PX;
            for (int i = 0; i < 9 && least; i++)
                least = *here <= here[(i / 3 - 1) * side + i % 3 - 1];
            if (least)
                ARRAY_PUSH(&repeats, vec2(dx, dy));
        }
    free(differences);
    return repeats;
}

static int shorter_first(const void *first, const void *second)
{
    const Vec2 *a = first, *b = second;
    return (vec2_dot(*a, *a) > vec2_dot(*b, *b)) - (vec2_dot(*a, *a) < vec2_dot(*b, *b));
}

/* Measures a repeat over more and more meshes, for as far as it holds. */
static bool measure_repeat(const TableView *view, Vec2 centre, Vec2 rough_px, Vec2 *repeat_mm)
{
    const Image *image = &view->photo.image;
    Vec2 origin = table_from_pixel(&view->model, centre, 0);
    bool found = false;
    for (int meshes = 1; meshes <= MOST_MESHES; meshes *= 2) {
        TileMatch match = tile_match(image, image, centre, vec2_scale(rough_px, meshes), 1);
        if (match.likeness < LEAST_LIKENESS || match.cross_firm < LEAST_CROSS_FIRM)
            break;
        Vec2 twin = table_from_pixel(&view->model, vec2_add(centre, match.shift), 0);
        *repeat_mm = vec2_scale(vec2_sub(twin, origin), 1.0 / meshes);
        rough_px = vec2_scale(match.shift, 1.0 / meshes);
        found = meshes > 1;
    }
    return found;
}

/* The two shortest repeats that do not lie in one line. */
static bool find_mesh(const TableView *view, Vec2 centre, int reach, Vec2 mesh_mm[2])
{
    Points repeats = likely_repeats(&view->photo.image, centre, reach);
    if (repeats.count)
        qsort(repeats.items, repeats.count, sizeof *repeats.items, shorter_first);
    int found = 0;
    Vec2 first = {0, 0};
    for (size_t i = 0; i < repeats.count && i < MOST_REPEATS && found < 2; i++) {
        Vec2 repeat = repeats.items[i];
        if (found && fabs(vec2_cross(first, vec2_unit(repeat))) < LEAST_SINE)
            continue;
        if (measure_repeat(view, centre, repeat, &mesh_mm[found]) ||
            measure_repeat(view, centre, vec2_scale(repeat, -1), &mesh_mm[found])) {
            first = vec2_unit(repeat);
            found++;
        }
    }
    ARRAY_FREE(&repeats);
    return found == 2;
}

Netting netting_find(const TableView *view)
{
    Netting netting = {0};
    if (table_has_empty(view) || !(view->settings->table.wire_mm > 0))
        return netting;
    int reach = (int)clamp(LONGEST_PITCH_MM / view->mm_per_px, LEAST_REACH_PX, LONGEST_PITCH_PX);
    Vec2 mesh[2], centre;
    for (int zone = 0, tries = 0; zone < TABLE_ZONES && tries < MOST_TILES && !netting.found;
         zone++)
        if (table_find_tile(view, &view->photo.image, zone * ZONE_HOP % TABLE_ZONES, &centre)) {
            netting.found = find_mesh(view, centre, reach, mesh);
            tries++;
        }
    for (int i = 0; i < NETTING_HOPS && netting.found; i++) {
        int side = 2 * NETTING_REACH + 1, first = i / side - NETTING_REACH;
        netting.hops_mm[i] =
            vec2_step(vec2_scale(mesh[0], first), mesh[1], i % side - NETTING_REACH);
    }
    qsort(netting.hops_mm, NETTING_HOPS, sizeof *netting.hops_mm, shorter_first);
    return netting;
}

typedef ARRAY(float) Widths;

/* Blur loses no light, so the light that is missing across a wire gives its width. */
static void scan_wires(const TableView *view, int x, int y, int step_x, int step_y, Widths *widths)
{
    const TablePhoto *photo = &view->photo;
    double step_mm = hypot(step_x, step_y) * view->mm_per_px, missing = 0;
    int dark = 0;
    float before = 1;
    for (; x >= 0 && x < photo->image.width && y < photo->image.height; x += step_x, y += step_y) {
        float light = lighting_at(&photo->lighting, x / view->cell_px, y / view->cell_px) + 1e-6F;
        float share = fminf(view->tone.linear[image_row(&photo->image, y)[x]] / light, 1);
        if (share < WIRE_SHARE) {
            missing = (dark++ ? missing : 1 - before) + 1 - share;
        } else if (dark) {
            if (dark * step_mm < WIDEST_WIRE_MM)
                ARRAY_PUSH(widths, (float)((missing + 1 - share) * step_mm));
            dark = 0;
        }
        before = share;
    }
}

/* Of four ways across the photo, one meets the wires nearly squarely. */
double netting_wire_mm(const TableView *view)
{
    static const int STEPS[][2] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}};
    const Image *image = &view->photo.image;
    double least_mm = INFINITY;
    for (size_t way = 0; way < COUNT_OF(STEPS); way++) {
        Widths widths = {0};
        for (int line = 1; line <= SCAN_LINES; line++)
            scan_wires(view, way ? image->width * line / (SCAN_LINES + 1) : 0,
                       way ? 0 : image->height * line / (SCAN_LINES + 1), STEPS[way][0],
                       STEPS[way][1], &widths);
        if (widths.count >= LEAST_WIRES)
            least_mm = fmin(least_mm, quantile_of(widths.items, widths.count, 0.5));
        ARRAY_FREE(&widths);
    }
    return isinf(least_mm) ? 0 : least_mm;
}

static bool try_hop(const TableView *view, Vec2 point, Vec2 hop_mm, double reach_px, EdgeSite *site)
{
    Vec2 twin = pixel_from_table(&view->model, vec2_add(point, hop_mm), 0);
    site->behind_shift = vec2_sub(twin, site->at_px);
    site->has_behind = table_is_open(view, twin, reach_px);
    return site->has_behind;
}

void netting_find_twins(const Netting *netting, const TableView *view, double reach_px,
                        EdgeSite *sites, size_t count)
{
    for (size_t i = 0, hop = 1; i < count && netting->found; i++) {
        Vec2 point = table_from_pixel(&view->model, sites[i].at_px, 0);
        /* Neighbours mostly share a hop. */
        if (try_hop(view, point, netting->hops_mm[hop], reach_px, &sites[i]))
            continue;
        for (size_t other = 1; other < NETTING_HOPS && !sites[i].has_behind; other++)
            if (try_hop(view, point, netting->hops_mm[other], reach_px, &sites[i]))
                hop = other;
    }
}

/* In back light, a tool is opaque where the sheet is not, and broader than a crease. On a dark bed
 * it looks like a hole, except that no hole has bright islands in it. */
#include "vision/sheet/sheet_tools.h"

#include "vision/outline/outline_things.h"
#include "vision/raster/blobs.h"
#include "vision/raster/contour.h"
#include "vision/raster/reduce.h"
#include "vision/sheet/sheet.h"

/* A sheet that is folded double still passes more of its usual light than this. */
#define OPAQUE_SHARE 0.15
/* Some part of a tool is this broad. A crease, a pen line or an old cut is not. */
#define LEAST_TOOL_MM 2.5
/* A dark mark this near to a tool is more of it, such as a scale on a steel rule. */
#define NEAR_TOOL_MM 2.0
/* Bright islands of less area are dust or noise. */
#define LEAST_ISLAND_MM2 2.0
/* What spans more of the sheet than this is a frame that holds it. */
#define LARGEST_TOOL_SHARE 0.6
enum { SIDES = 32, BROADEST_CELLS = 16 };

/* A convex outline: how far the thing reaches in each of SIDES directions. */
typedef struct {
    double reach[SIDES];
} Hull;

static Vec2 side_normal(int side)
{
    return vec2_heading(2 * M_PI * side / SIDES);
}

static Hull hull_of(const Points *ring)
{
    Hull hull;
    for (int side = 0; side < SIDES; side++) {
        Vec2 normal = side_normal(side);
        hull.reach[side] = -INFINITY;
        for (size_t i = 0; i < ring->count; i++)
            hull.reach[side] = fmax(hull.reach[side], vec2_dot(ring->items[i], normal));
    }
    return hull;
}

static bool hulls_meet(const Hull *a, const Hull *b, double gap)
{
    for (int side = 0; side < SIDES; side++)
        if (a->reach[side] + b->reach[(side + SIDES / 2) % SIDES] < -gap)
            return false;
    return true;
}

/* Half a cell wider, so that no side is left without length. */
static Points hull_ring(const Hull *hull)
{
    Points ring = {0};
    for (int side = 0; side < SIDES; side++) {
        double turn = 2 * M_PI / SIDES, here = hull->reach[side] + 0.5,
               next = hull->reach[(side + 1) % SIDES] + 0.5;
        Vec2 normal = side_normal(side);
        ARRAY_PUSH(&ring, vec2_step(vec2_scale(normal, here), vec2_left(normal),
                                    (next - here * cos(turn)) / sin(turn)));
    }
    return ring;
}

static double hull_area(const Hull *hull)
{
    Points ring = hull_ring(hull);
    double area = ring_area(&ring);
    ARRAY_FREE(&ring);
    return area;
}

typedef struct {
    Hull hull;
    bool is_tool;
    bool is_taken; /* by a tool, or not part of any */
} DarkMark;

typedef ARRAY(DarkMark) DarkMarks;

static bool has_island(const TableView *view, const Patch *shape)
{
    for (size_t i = 0; i < shape->holes.count; i++)
        if (-ring_area(&shape->holes.items[i]) * pow(table_cell_mm(view), 2) > LEAST_ISLAND_MM2)
            return true;
    return false;
}

static DarkMarks find_marks(const TableView *view, const Image *shares, int threshold)
{
    size_t count = (size_t)shares->width * (size_t)shares->height;
    Image cores = {shares->width, shares->height, memory_copy(shares->pixels, count, 1), NULL};
    grey_dilate(&cores, (int)clamp(LEAST_TOOL_MM / 2 / table_cell_mm(view), 1, BROADEST_CELLS));
    Blobs blobs = blobs_find(shares, threshold, BLOBS_DARK),
          broad = blobs_find(&cores, threshold, BLOBS_DARK);
    Patches shapes = contours_find(shares, threshold);
    DarkMarks marks = {0};
    for (size_t i = 0; i < shapes.count; i++)
        ARRAY_PUSH(&marks, (DarkMark){hull_of(&shapes.items[i].outer), false,
                                      blobs.blobs.items[i].touches_border});
    for (size_t i = 0; marks.items && i < broad.runs.count; i++)
        marks.items[blobs_at(&blobs, broad.runs.items[i].begin, broad.runs.items[i].y)].is_tool =
            true;
    for (size_t i = 0; i < shapes.count && sheet_is_lighter(view->settings); i++)
        marks.items[i].is_tool &= has_island(view, &shapes.items[i]);
    patches_free(&shapes);
    blobs_free(&blobs);
    blobs_free(&broad);
    image_free(&cores);
    return marks;
}

static void take_in_neighbours(Hull *tool, DarkMarks *marks, double gap, double most_area)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < marks->count; i++) {
            DarkMark *mark = &marks->items[i];
            if (mark->is_taken || !hulls_meet(tool, &mark->hull, gap))
                continue;
            Hull both = *tool;
            for (int side = 0; side < SIDES; side++)
                both.reach[side] = fmax(both.reach[side], mark->hull.reach[side]);
            if (hull_area(&both) <= most_area) {
                *tool = both;
                grew = mark->is_taken = true;
            }
        }
    }
}

static double sheet_cells(const Image *pieces)
{
    size_t cells = 0;
    for (size_t i = 0; i < (size_t)pieces->width * (size_t)pieces->height; i++)
        cells += pieces->pixels[i] < MASK_THRESHOLD;
    return (double)cells;
}

static bool lies_on_table(const TableView *view, const Points *ring)
{
    return box_contains((Box){{0, 0}, view->size_mm}, leather_from_cell(view, ring_centroid(ring)));
}

bool sheet_find_tools(const TableView *view, const RoughSheet *rough, Obstacles *obstacles,
                      Error *error)
{
    bool lighter = sheet_is_lighter(view->settings);
    /* Nothing shows on an opaque sheet. */
    if (!lighter && rough->usual_share < OPAQUE_SHARE)
        return true;
    double dark_share = lighter ? rough->least_share : OPAQUE_SHARE * rough->usual_share;
    double most_area = LARGEST_TOOL_SHARE * sheet_cells(&rough->pieces);
    DarkMarks marks = find_marks(view, &rough->light.shares, (int)(255 * dark_share));
    bool ok = true;
    for (size_t i = 0; i < marks.count && ok; i++) {
        DarkMark *mark = &marks.items[i];
        if (!mark->is_tool || mark->is_taken || hull_area(&mark->hull) > most_area)
            continue;
        mark->is_taken = true;
        take_in_neighbours(&mark->hull, &marks, NEAR_TOOL_MM / table_cell_mm(view), most_area);
        Points ring = hull_ring(&mark->hull);
        if (lies_on_table(view, &ring))
            ok = obstacles_add_seen(view, &ring, 2 * view->settings->table.support_height_mm,
                                    (Obstacle){.kind = OBSTACLE_LITTER, .height_mm = INFINITY},
                                    obstacles, error);
        ARRAY_FREE(&ring);
    }
    ARRAY_FREE(&marks);
    return ok;
}

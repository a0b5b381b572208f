/* The finishing pass: lines along X, there and back, on which the tip rides as low as the cutter's
 * shape allows. */
#include "base/limits.h"
#include "base/parallel.h"
#include "plan/carve/carve_passes.h"

/* The spacing of the nodes, held between these shares of the cutter's radius. */
static const double NODES_APART_MM = 0.07, FINEST_SHARE = 1.0 / 24, COARSEST_SHARE = 1.0 / 8;

/* How far a finishing line may pass below the lowest tip. The rest of the tolerance lies above. */
static const double MOST_SINK_MM = 0.005;

typedef struct {
    CutterReach reach;
    int rows_apart;
    double tolerance_mm;
    Points *lines; /* of column and height */
} Finishing;

/* Keeps few of the heights, so that the polygon through them passes within `slack_mm` above or
 * below all. Distance across the polygon would not do: on a wall it hides a deep cut. */
static Points polygon_through(const float *heights, int count, double slack_mm)
{
    Points corners = {0};
    ARRAY_PUSH(&corners, vec2(0, heights[0]));
    for (int from = 0; from + 1 < count;) {
        double least = -INFINITY, most = INFINITY;
        int furthest = from + 1;
        for (int i = from + 1; i < count && least <= most; i++) {
            double slope = ((double)heights[i] - heights[from]) / (i - from);
            furthest = slope >= least && slope <= most ? i : furthest;
            double low = slope - slack_mm / (i - from), high = slope + slack_mm / (i - from);
            least = low > least ? low : least;
            most = high < most ? high : most;
        }
        from = furthest;
        ARRAY_PUSH(&corners, vec2(from, heights[from]));
    }
    return corners;
}

static int row_of_line(const Finishing *finishing, size_t line)
{
    int row = (int)line * finishing->rows_apart, last = finishing->reach.surface.grid.height - 1;
    return row < last ? row : last;
}

static void plan_line(void *context, size_t line)
{
    Finishing *finishing = context;
    int width = finishing->reach.surface.grid.width;
    float *tips = NEW(float, (size_t)width);
    cutter_lowest_tips(&finishing->reach, 0, row_of_line(finishing, line), width, tips);
    finishing->lines[line] = polygon_through(tips, width, finishing->tolerance_mm / 2);
    free(tips);
}

static Vec3 place(const Finishing *finishing, double column, double row, double tip_mm)
{
    double pitch_mm = finishing->reach.surface.pitch_mm;
    double lift_mm = fmax(0, finishing->tolerance_mm / 2 - MOST_SINK_MM);
    return vec3(column * pitch_mm, row * pitch_mm, tip_mm + lift_mm);
}

static void step_over(const Carving *carving, const Finishing *finishing, int column, size_t line)
{
    int first = row_of_line(finishing, line - 1), count = row_of_line(finishing, line) - first + 1;
    float *tips = NEW(float, (size_t)count);
    for (int i = 0; i < count; i++)
        cutter_lowest_tips(&finishing->reach, column, first + i, 1, &tips[i]);
    Points corners = polygon_through(tips, count, finishing->tolerance_mm / 2);
    for (size_t i = 1; i < corners.count; i++)
        carve_cut(carving,
                  place(finishing, column, first + corners.items[i].x, corners.items[i].y));
    ARRAY_FREE(&corners);
    free(tips);
}

/* Roughing may have left a whole layer here, or all of the block in a narrow place. */
static void enter(const Carving *carving, const Finishing *finishing, const Points *corners)
{
    Vec3 *way = NEW(Vec3, corners->count);
    for (size_t i = 0; i < corners->count; i++)
        way[i] = place(finishing, corners->items[i].x, 0, corners->items[i].y);
    carve_arrive(carving, vec3(way->x, way->y, fmax(way->z, carving->top_mm)));
    carve_ramp(carving, way, corners->count);
    free(way);
}

static void cut_line(const Carving *carving, const Finishing *finishing, size_t line)
{
    Points *corners = &finishing->lines[line];
    if (line % 2)
        points_reverse(corners);
    if (line == 0)
        enter(carving, finishing, corners);
    else
        step_over(carving, finishing, (int)corners->items[0].x, line);
    for (size_t i = 1; i < corners->count; i++)
        carve_cut(carving, place(finishing, corners->items[i].x, row_of_line(finishing, line),
                                 corners->items[i].y));
}

bool carve_finish(const Carving *carving, Error *error)
{
    const CarveOptions *options = carving->options;
    Cutter cutter = options->cutter;
    cutter.radius_mm += 0.75 * options->unit_mm; /* rounding moves the cutter sideways */
    Finishing finishing = {.tolerance_mm = options->tolerance_mm};
    double coarsest_mm =
        fmin(options->step_over_mm, cutter.radius_mm * clamp(NODES_APART_MM / cutter.radius_mm,
                                                             FINEST_SHARE, COARSEST_SHARE));
    if (!cutter_reach_create(carving->map, cutter, coarsest_mm, &finishing.reach, error))
        return false;
    finishing.rows_apart = (int)(options->step_over_mm / finishing.reach.surface.pitch_mm + 1e-6);
    int rows = finishing.reach.surface.grid.height;
    size_t count = (size_t)((rows + finishing.rows_apart - 2) / finishing.rows_apart) + 1;
    finishing.lines = NEW(Points, count);
    parallel_for(count, plan_line, &finishing);
    carving->path->edge++;
    for (size_t line = 0; line < count; line++) {
        if (carving->path->steps.count <= LIMIT_LINES)
            cut_line(carving, &finishing, line);
        ARRAY_FREE(&finishing.lines[line]);
    }
    free(finishing.lines);
    cutter_reach_free(&finishing.reach);
    return carve_check_size(carving, error);
}

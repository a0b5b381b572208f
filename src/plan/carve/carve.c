/* Strings the passes of a carving together, and makes the moves that both use. */
#include "base/limits.h"
#include "plan/carve/carve_passes.h"

/* Rapid moves end this far above the block, whose top is only as true as it was measured. */
static const double APPROACH_MM = 1;

/* In a pocket too small for so many trips out and back, the ramp is made steeper. */
enum { MOST_RAMP_TRIPS = 8 };
/* A ramp shorter than this is lost in the rounding of the program's numbers. */
static const double SHORTEST_RAMP_MM = 0.05;

static double safe_mm(const Carving *carving)
{
    return carving->top_mm + carving->options->safe_height_mm;
}

static void rise(const Carving *carving)
{
    Vec3 at = toolpath_end(carving->path);
    carving->path->working = false;
    if (at.z < safe_mm(carving))
        toolpath_rapid_3d(carving->path, vec3(at.x, at.y, safe_mm(carving)));
}

void carve_arrive(const Carving *carving, Vec3 to)
{
    Toolpath *path = carving->path;
    rise(carving);
    toolpath_rapid(path, vec3_xy(to));
    double approach_mm = fmax(carving->top_mm + APPROACH_MM, to.z);
    if (approach_mm < toolpath_end(path).z)
        toolpath_rapid_3d(path, vec3(to.x, to.y, approach_mm));
    if (to.z < carving->top_mm)
        toolpath_line_3d(path, to, carving->options->feed_mm_s);
    path->working = true;
    carve_cut(carving, to);
}

double carve_ridge_mm(const CarveOptions *options)
{
    double corner_mm = options->cutter.corner_mm;
    double aside_mm = fmin(corner_mm, options->rough_step_over_mm);
    return corner_mm - sqrt(corner_mm * corner_mm - aside_mm * aside_mm);
}

static double apart_mm(Vec3 a, Vec3 b)
{
    return vec2_distance(vec3_xy(a), vec3_xy(b));
}

void carve_ramp(const Carving *carving, const Vec3 *way, size_t count)
{
    double drop_mm = toolpath_end(carving->path).z - way[0].z;
    double wanted_mm = drop_mm / tan(carving->options->ramp_rad) / 2, length_mm = 0;
    size_t last = 0;
    for (; last + 1 < count && length_mm < wanted_mm; last++)
        length_mm += apart_mm(way[last], way[last + 1]);
    if (fmin(length_mm, wanted_mm) < SHORTEST_RAMP_MM) {
        carve_cut(carving, way[0]);
        return;
    }
    Vec3 turn = way[last];
    if (length_mm > wanted_mm) {
        double share = (length_mm - wanted_mm) / apart_mm(way[last - 1], turn);
        turn = vec3_add(turn, vec3_scale(vec3_sub(way[last - 1], turn), share));
        length_mm = wanted_mm;
    }
    int trips = (int)fmin(ceil(wanted_mm / length_mm), MOST_RAMP_TRIPS);
    double slope = drop_mm / (2 * trips * length_mm);
    Vec3 at = way[0];
    for (int trip = 0; trip < trips; trip++)
        for (size_t i = 1; i <= 2 * last; i++) {
            Vec3 next = i == last ? turn : way[i < last ? i : 2 * last - i];
            drop_mm = fmax(0, drop_mm - slope * apart_mm(at, next));
            at = next;
            carve_cut(carving, vec3(at.x, at.y, at.z + drop_mm));
        }
}

void carve_cut(const Carving *carving, Vec3 to)
{
    Vec3 along = vec3_sub(to, toolpath_end(carving->path));
    double length_mm = vec3_length(along), feed_mm_s = carving->options->feed_mm_s;
    if (length_mm < 1e-6)
        return;
    /* In whole multiples of the plunge, so that the program needs few feed words. */
    double plunge_mm_s = carving->options->plunge_mm_s;
    if (-along.z * feed_mm_s > plunge_mm_s * length_mm)
        feed_mm_s = plunge_mm_s * floor(length_mm / -along.z + 1e-9);
    toolpath_line_3d(carving->path, to, feed_mm_s);
}

bool carve_check_size(const Carving *carving, Error *error)
{
    return carving->path->steps.count <= LIMIT_LINES ||
           FAIL_USAGE(error, "Use larger steps, a larger relief.tolerance_mm or a smaller relief.",
                      "the program would have over %d lines", LIMIT_LINES);
}

static void move_to_machine(Toolpath *path, Vec3 origin)
{
    path->start = vec3_add(path->start, origin);
    for (size_t i = 0; i < path->steps.count; i++)
        path->steps.items[i].to = vec3_add(path->steps.items[i].to, origin);
}

bool carve_plan(const HeightMap *map, const CarveOptions *options, Toolpath *path, Error *error)
{
    Carving carving = {map, options, grid_max(&map->grid), path};
    *path = (Toolpath){.has_z = true, .start = vec3(0, 0, carving.top_mm)};
    rise(&carving);
    toolpath_action(path, TOOL_SPIN_ON);
    toolpath_dwell(path, options->spin_up_s);
    if ((options->roughing != ROUGH_NONE && !carve_rough(&carving, error)) ||
        (options->finish && !carve_finish(&carving, error))) {
        toolpath_free(path);
        return false;
    }
    path->edge = 0;
    rise(&carving);
    toolpath_action(path, TOOL_SPIN_OFF);
    move_to_machine(path, options->origin);
    return true;
}

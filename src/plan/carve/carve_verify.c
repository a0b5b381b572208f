/* Checks a carving with the cutter's true shape, swept along each move in closed form. It shares
 * nothing with the planner's compensation. */
#include "base/parallel.h"
#include "plan/carve/carve.h"

enum { TILE = 8, STEPS_A_BATCH = 2048 };

static const double ROUNDING_MM = 1e-6;

typedef struct {
    double depth_mm;
    Vec2 at;
} Gouge;

typedef struct {
    const HeightMap *map;
    const CarveOptions *options;
    const Toolpath *path;
    double top_mm;
    Grid tile_tops;
    Gouge *worst; /* of each batch */
} Check;

typedef struct {
    Vec2 from, along; /* `along` is a unit vector */
    double z_mm, length_mm, slope;
    double trail;     /* where along its path a ball touches a point, in radii of the cut there */
    double widest_mm; /* the cutter's radius, as far up as the block reaches */
} Sweep;

static Sweep sweep_between(Vec3 from, Vec3 to, Cutter cutter)
{
    Vec2 along = vec2_sub(vec3_xy(to), vec3_xy(from));
    double length_mm = vec2_length(along);
    if (length_mm < 1e-9)
        return (Sweep){.from = vec3_xy(from), .along = vec2(1, 0), .z_mm = fmin(from.z, to.z)};
    double slope = (to.z - from.z) / length_mm;
    double trail = cutter.corner_mm > 0 ? slope / sqrt(1 + slope * slope) : copysign(1, slope);
    return (Sweep){vec3_xy(from), vec2_unit(along), from.z, length_mm, slope, trail, 0};
}

/* The cone touches the ball where the ball's side leans as the cone's does. */
static double tapered_rise(Cutter cutter, double from_axis_mm)
{
    double radius_mm = cutter.radius_mm, sine = sin(cutter.taper_rad),
           cosine = cos(cutter.taper_rad);
    return from_axis_mm <= radius_mm * cosine
               ? radius_mm - sqrt(radius_mm * radius_mm - from_axis_mm * from_axis_mm)
               : radius_mm + (from_axis_mm * cosine - radius_mm) / sine;
}

/* The height over the point is convex along the move, so it is least where the ball alone or the
 * cone alone would be lowest. */
static double lowest_tapered(const Sweep *sweep, Cutter cutter, double ahead, double aside)
{
    double chord = sqrt(fmax(0, cutter.radius_mm * cutter.radius_mm - aside * aside));
    double lean = sweep->slope * tan(cutter.taper_rad);
    const double behind[] = {sweep->trail * chord, fabs(lean) < 1
                                                       ? fabs(aside) * lean / sqrt(1 - lean * lean)
                                                       : copysign(INFINITY, lean)};
    double lowest = INFINITY;
    for (size_t i = 0; i < COUNT_OF(behind); i++) {
        double travelled = clamp(ahead - behind[i], 0, sweep->length_mm);
        lowest =
            fmin(lowest, sweep->z_mm + sweep->slope * travelled +
                             tapered_rise(cutter, vec2_length(vec2(ahead - travelled, aside))));
    }
    return lowest;
}

/* The lowest that the cutter comes above `point`, or INFINITY. */
static double lowest_over(const Sweep *sweep, Cutter cutter, Vec2 point)
{
    Vec2 offset = vec2_sub(point, sweep->from);
    double ahead = vec2_dot(offset, sweep->along), aside = vec2_cross(sweep->along, offset);
    if (cutter.taper_rad > 0)
        return lowest_tapered(sweep, cutter, ahead, aside);
    double chord2 = cutter.radius_mm * cutter.radius_mm - aside * aside;
    if (chord2 < 0)
        return INFINITY;
    double travelled = clamp(ahead - sweep->trail * sqrt(chord2), 0, sweep->length_mm);
    double inside2 = chord2 - (ahead - travelled) * (ahead - travelled);
    if (inside2 < -1e-12)
        return INFINITY;
    double rise = cutter.corner_mm > 0 ? cutter.radius_mm - sqrt(inside2 > 0 ? inside2 : 0) : 0;
    return sweep->z_mm + sweep->slope * travelled + rise;
}

static void check_tile(const Check *check, const Sweep *sweep, int tile_x, int tile_y, Gouge *worst)
{
    const Grid *grid = &check->map->grid;
    double pitch_mm = check->map->pitch_mm;
    double floor_mm = sweep->z_mm + fmin(0, sweep->slope * sweep->length_mm) + CARVE_MOST_GOUGE_MM;
    if (grid_at(&check->tile_tops, tile_x, tile_y) <= floor_mm)
        return;
    Vec2 middle = vec2_scale(vec2(tile_x + 0.5, tile_y + 0.5), TILE * pitch_mm);
    Vec2 end = vec2_step(sweep->from, sweep->along, sweep->length_mm);
    if (vec2_distance(middle, segment_nearest(sweep->from, end, middle)) >
        sweep->widest_mm + M_SQRT1_2 * TILE * pitch_mm)
        return;
    for (int y = tile_y * TILE; y < (tile_y + 1) * TILE && y < grid->height; y++)
        for (int x = tile_x * TILE; x < (tile_x + 1) * TILE && x < grid->width; x++) {
            if (grid_at(grid, x, y) <= floor_mm)
                continue;
            Vec2 node = vec2(x * pitch_mm, y * pitch_mm);
            double depth = grid_at(grid, x, y) - lowest_over(sweep, check->options->cutter, node);
            if (depth > worst->depth_mm)
                *worst = (Gouge){depth, node};
        }
}

static void check_move(const Check *check, Vec3 from, Vec3 to, Gouge *worst)
{
    Sweep sweep = sweep_between(from, to, check->options->cutter);
    Cutter cutter = check->options->cutter;
    /* Never less than the cone's true radius there. */
    sweep.widest_mm =
        cutter.radius_mm + fmax(0, check->top_mm - fmin(from.z, to.z)) * tan(cutter.taper_rad);
    Box box = box_grown(box_including(box_including(box_empty(), vec3_xy(from)), vec3_xy(to)),
                        sweep.widest_mm);
    double tile_mm = TILE * check->map->pitch_mm;
    int last_x = (int)clamp(box.max.x / tile_mm, -1, check->tile_tops.width - 1);
    int last_y = (int)clamp(box.max.y / tile_mm, -1, check->tile_tops.height - 1);
    for (int y = (int)clamp(box.min.y / tile_mm, 0, last_y + 1); y <= last_y; y++)
        for (int x = (int)clamp(box.min.x / tile_mm, 0, last_x + 1); x <= last_x; x++)
            check_tile(check, &sweep, x, y, worst);
}

static void check_batch(void *context, size_t batch)
{
    const Check *check = context;
    const Toolpath *path = check->path;
    Vec3 origin = check->options->origin;
    for (size_t i = batch * STEPS_A_BATCH; i < (batch + 1) * STEPS_A_BATCH && i < path->steps.count;
         i++)
        if (path->steps.items[i].kind == STEP_LINE)
            check_move(check, vec3_sub(toolpath_before(path, i), origin),
                       vec3_sub(path->steps.items[i].to, origin), &check->worst[batch]);
}

static Gouge deepest_gouge(const HeightMap *map, const CarveOptions *options, const Toolpath *path)
{
    const Grid *grid = &map->grid;
    size_t batches = path->steps.count / STEPS_A_BATCH + 1;
    Check check = {map,
                   options,
                   path,
                   grid_max(grid),
                   grid_create(grid->width / TILE + 1, grid->height / TILE + 1, -INFINITY),
                   NEW(Gouge, batches)};
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++) {
            float *top = &grid_row(&check.tile_tops, y / TILE)[x / TILE];
            *top = grid_at(grid, x, y) > *top ? grid_at(grid, x, y) : *top;
        }
    parallel_for(batches, check_batch, &check);
    Gouge worst = {0};
    for (size_t i = 0; i < batches; i++)
        worst = check.worst[i].depth_mm > worst.depth_mm ? check.worst[i] : worst;
    free(check.worst);
    grid_free(&check.tile_tops);
    return worst;
}

static const char *fault_of_step(const Step *step, Vec3 from, double top_mm, bool spinning,
                                 double plunge_mm_s)
{
    if (!isfinite(step->to.x + step->to.y + step->to.z))
        return "a move to nowhere";
    if (step_is_arc(step))
        return "an arc";
    if (step->kind == STEP_LINE && !spinning)
        return "a cut with the spindle stopped";
    double sunk_mm = from.z - step->to.z, length_mm = vec3_length(vec3_sub(step->to, from));
    if (step->kind == STEP_LINE && step->working &&
        sunk_mm * step->feed_mm_s > plunge_mm_s * (length_mm + ROUNDING_MM))
        return "a cut that sinks faster than relief.plunge_mm_s";
    bool straight_up = step->to.x == from.x && step->to.y == from.y && step->to.z >= from.z;
    if (step->kind == STEP_RAPID && !straight_up && fmin(from.z, step->to.z) <= top_mm)
        return "a rapid move below the block's top";
    return NULL;
}

bool carve_verify(const HeightMap *map, const CarveOptions *options, const Toolpath *path,
                  Error *error)
{
    static const char remedy[] = "This is a fault in panto: report it, with the picture and the "
                                 "settings. Another cutter or step-over may avoid it.";
    double top_mm = options->origin.z + grid_max(&map->grid);
    bool spinning = false;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        const char *fault =
            fault_of_step(step, toolpath_before(path, i), top_mm, spinning, options->plunge_mm_s);
        if (fault)
            return FAIL_AT(error, step->to.x, step->to.y, remedy, "the plan has %s at X%.2f Y%.2f",
                           fault, step->to.x, step->to.y);
        if (step->kind == STEP_ACTION)
            spinning = step->action == TOOL_SPIN_ON || (spinning && step->action != TOOL_SPIN_OFF);
    }
    if (spinning || toolpath_end(path).z <= top_mm)
        return FAIL(error, remedy, "the plan does not end above the block with the spindle off");
    Gouge worst = deepest_gouge(map, options, path);
    Vec2 at = vec2_add(worst.at, vec3_xy(options->origin));
    return worst.depth_mm <= CARVE_MOST_GOUGE_MM ||
           FAIL_AT(error, at.x, at.y, remedy, "the plan cuts %.3f mm too deep at X%.2f Y%.2f",
                   worst.depth_mm, at.x, at.y);
}

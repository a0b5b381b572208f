/* See stock.h. Everything is in the height map's frame. */
#include "support/stock.h"

#include <string.h>

#include "format/gcode/gcode_read.h"
#include "format/rml_read.h"

static const double COLUMN_MM = 0.08, STAMP_MM = 0.04;

static double rise(Cutter cutter, double from_axis_mm)
{
    double into = from_axis_mm - (cutter.radius_mm - cutter.corner_mm);
    if (cutter.taper_rad > 0 && into > cutter.corner_mm * cos(cutter.taper_rad))
        return into / tan(cutter.taper_rad) - cutter.corner_mm * (1 / sin(cutter.taper_rad) - 1);
    if (from_axis_mm > cutter.radius_mm)
        return INFINITY;
    return into <= 0
               ? 0
               : cutter.corner_mm - sqrt(fabs(cutter.corner_mm * cutter.corner_mm - into * into));
}

static double reach_mm(Cutter cutter, double depth_mm)
{
    return cutter.radius_mm + fmax(0, depth_mm) * tan(cutter.taper_rad);
}

/* Returns the most that it took off. */
static double stamp(Grid *block, float top_mm, Cutter cutter, Vec3 tip)
{
    double most = 0, radius = reach_mm(cutter, top_mm - tip.z);
    int last_x = (int)fmin((tip.x + radius) / COLUMN_MM, block->width - 1);
    int last_y = (int)fmin((tip.y + radius) / COLUMN_MM, block->height - 1);
    for (int y = (int)fmax((tip.y - radius) / COLUMN_MM, 0); y <= last_y; y++)
        for (int x = (int)fmax((tip.x - radius) / COLUMN_MM, 0); x <= last_x; x++) {
            float *column = &grid_row(block, y)[x];
            if (*column <= tip.z)
                continue;
            double cut = tip.z + rise(cutter, vec2_distance(vec2(x * COLUMN_MM, y * COLUMN_MM),
                                                            vec3_xy(tip)));
            most = *column - cut > most ? *column - cut : most;
            *column = cut < *column ? (float)cut : *column;
        }
    return most;
}

static void carve(Grid *block, const CarveOptions *options, const Toolpath *path, double rapid_mm_s,
                  StockFindings *findings)
{
    float top_mm = grid_max(block);
    for (size_t i = 1; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        Vec3 from = vec3_sub(toolpath_before(path, i), options->origin);
        Vec3 move = vec3_sub(vec3_sub(step->to, options->origin), from);
        if (!step_moves(step) || isnan(vec3_length(move)))
            continue;
        int stamps = (int)(vec2_length(vec3_xy(move)) / STAMP_MM) + 1;
        for (int k = 1; k <= stamps; k++) {
            Vec3 tip = vec3_add(from, vec3_scale(move, (double)k / stamps));
            double bite = grid_sample(block, tip.x / COLUMN_MM, tip.y / COLUMN_MM) - tip.z;
            findings->deepest_bite_mm = fmax(findings->deepest_bite_mm, bite);
            if (move.z < 0 && move.x == 0 && move.y == 0)
                findings->deepest_plunge_mm = fmax(findings->deepest_plunge_mm, bite);
            double cut = stamp(block, top_mm, options->cutter, tip);
            if (step->kind == STEP_RAPID || step->feed_mm_s >= rapid_mm_s)
                findings->rapid_cut_mm = fmax(findings->rapid_cut_mm, cut);
        }
    }
}

static Grid lowest_tips(const Grid *surface, Cutter cutter)
{
    Grid tips = grid_copy(surface);
    int reach = (int)(reach_mm(cutter, grid_max(surface)) / COLUMN_MM);
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++) {
            float under = (float)rise(cutter, hypot(dx, dy) * COLUMN_MM);
            int first = dx < 0 ? -dx : 0, end = tips.width - (dx > 0 ? dx : 0);
            for (int y = dy < 0 ? -dy : 0; y < tips.height - (dy > 0 ? dy : 0); y++) {
                float *row = grid_row(&tips, y);
                const float *heights = grid_row(surface, y + dy);
                for (int x = first; x < end; x++)
                    row[x] = heights[x + dx] - under > row[x] ? heights[x + dx] - under : row[x];
            }
        }
    return tips;
}

/* The cutter's rise over the columns round its axis, which stands on the middle one. */
static Grid stencil_of(Cutter cutter, double depth_mm)
{
    int reach = (int)ceil(reach_mm(cutter, depth_mm) / COLUMN_MM);
    Grid stencil = grid_create(2 * reach + 1, 2 * reach + 1, 0);
    for (int y = 0; y < stencil.height; y++)
        for (int x = 0; x < stencil.width; x++)
            grid_row(&stencil, y)[x] = (float)rise(cutter, hypot(x - reach, y - reach) * COLUMN_MM);
    return stencil;
}

/* Lowers `row` to a line of tips, each raised by `under` and moved by `shift` columns. */
static void lower_row(float *restrict row, const float *restrict tips, int width, int shift,
                      float under)
{
    for (int x = shift > 0 ? shift : 0, end = width + (shift < 0 ? shift : 0); x < end; x++)
        row[x] = tips[x - shift] + under < row[x] ? tips[x - shift] + under : row[x];
}

static void cut_line(Grid *block, const Grid *stencil, const Grid *tips, int y)
{
    int reach = stencil->width / 2;
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach && y + dy >= 0 && y + dy < block->height; dx++)
            lower_row(grid_row(block, y + dy), grid_row(tips, y), block->width, dx,
                      grid_at(stencil, dx + reach, dy + reach));
}

/* The most that is left by `cutter` riding on `tips`, over every placing of its lines. */
static Grid perfect_block(const Grid *tips, Cutter cutter, double step_over_mm, float top_mm)
{
    int apart = (int)ceil(step_over_mm / COLUMN_MM - 1e-9);
    Grid worst = grid_create(tips->width, tips->height, -INFINITY);
    Grid stencil = stencil_of(cutter, top_mm - grid_min(tips));
    for (int first = 0; first < apart; first++) {
        Grid block = grid_create(tips->width, tips->height, top_mm);
        for (int y = 0; y < tips->height; y++)
            if (y % apart == first || y == 0 || y == tips->height - 1)
                cut_line(&block, &stencil, tips, y);
        for (size_t i = 0; i < grid_count(&block); i++)
            worst.values[i] = fmaxf(worst.values[i], block.values[i]);
        grid_free(&block);
    }
    grid_free(&stencil);
    return worst;
}

static Grid wanted_block(const Grid *surface, const CarveOptions *options, double wider_mm,
                         float top_mm)
{
    double skin_mm = options->finish ? 0 : options->allowance_mm;
    Cutter kept_off = {options->cutter.radius_mm + skin_mm + wider_mm,
                       options->cutter.corner_mm + skin_mm, options->cutter.taper_rad};
    Grid tips = lowest_tips(surface, kept_off);
    grid_add(&tips, (float)(options->finish ? 0 : skin_mm + options->step_down_mm));
    Grid block = perfect_block(
        &tips, options->cutter,
        options->finish ? options->step_over_mm : options->rough_step_over_mm, top_mm);
    grid_free(&tips);
    return block;
}

/* In any direction: a skin on a wall is thin, however tall. The search ends once the distance is
 * no more than `known_mm`. */
static double distance_outside(const Grid *solid, int x, int y, double z, double known_mm)
{
    double least = fmax(0, z - grid_at(solid, x, y));
    int reach = (int)fmin(least / COLUMN_MM, 16);
    for (int v = (int)fmax(0, y - reach); v <= y + reach && v < solid->height && least > known_mm;
         v++)
        for (int u = (int)fmax(0, x - reach); u <= x + reach && u < solid->width; u++)
            least = fmin(least,
                         hypot(hypot(u - x, v - y) * COLUMN_MM, fmax(0, z - grid_at(solid, u, v))));
    return least;
}

static bool is_spike(const Grid *grid, int x, int y)
{
    for (int v = y - 1; v <= y + 1; v++)
        for (int u = x - 1; u <= x + 1; u++)
            if ((u != x || v != y) && grid_sample(grid, u, v) >= grid_at(grid, x, y))
                return false;
    return true;
}

static void judge(const HeightMap *map, const CarveOptions *options, const Toolpath *path,
                  double rapid_mm_s, double wider_mm, StockFindings *findings)
{
    double scale = COLUMN_MM / map->pitch_mm;
    float top_mm = grid_max(&map->grid);
    Grid surface = grid_create((int)((map->grid.width - 1) / scale) + 1,
                               (int)((map->grid.height - 1) / scale) + 1, 0);
    for (int y = 0; y < surface.height; y++)
        for (int x = 0; x < surface.width; x++)
            grid_row(&surface, y)[x] = grid_sample(&map->grid, x * scale, y * scale);
    Grid block = grid_create(surface.width, surface.height, top_mm);
    Grid peaked = grid_copy(&surface); /* a spike's point may fall between the columns */
    for (int y = 0; y < map->grid.height; y++)
        for (int x = 0; x < map->grid.width; x++)
            if (is_spike(&map->grid, x, y))
                grid_row(&peaked, (int)fmin(round(y / scale),
                                            peaked.height -
                                                1))[(int)fmin(round(x / scale), peaked.width - 1)] =
                    grid_at(&map->grid, x, y);
    Grid wanted = wanted_block(&peaked, options, wider_mm, top_mm);
    grid_free(&peaked);
    carve(&block, options, path, rapid_mm_s, findings);
    for (int y = 0; y < surface.height; y++)
        for (int x = 0; x < surface.width; x++) {
            double z = grid_at(&block, x, y), skin = z - grid_at(&surface, x, y);
            findings->gouge_mm = fmax(findings->gouge_mm, -skin);
            findings->left_mm =
                fmax(findings->left_mm, distance_outside(&wanted, x, y, z, findings->left_mm));
            if (z < top_mm)
                findings->thinnest_skin_mm = fmin(findings->thinnest_skin_mm, skin);
        }
    grid_free(&surface);
    grid_free(&block);
    grid_free(&wanted);
}

/* RML has no rapid move, only fast ones. */
static void restore_speeds(const char *commands, Toolpath *path)
{
    double speed_mm_s = 0;
    size_t step = 0;
    for (const char *at = commands; at && *at; at = strchr(at, ';') + 1) {
        if (!strncmp(at, "!VZ", 3))
            speed_mm_s = strtod(at + 3, NULL);
        while (*at == 'Z' && step < path->steps.count && !step_moves(&path->steps.items[step]))
            step++;
        if (*at == 'Z' && step < path->steps.count) {
            path->steps.items[step].kind = STEP_LINE;
            path->steps.items[step++].feed_mm_s = speed_mm_s;
        }
    }
}

static bool read_back(const Text *program, const char *format, double unit_mm, Toolpath *path,
                      Error *error)
{
    if (!strcmp(format, "rml")) {
        RmlProgram read = {0};
        bool ok = rml_read(program->data, unit_mm, &read, error);
        *path = toolpath_copy(&read.path);
        restore_speeds(read.commands.data, path);
        rml_program_free(&read);
        return ok;
    }
    GcodeProgram read = {0};
    GcodeContext context = gcode_open_context();
    bool ok = gcode_read(program->data, program->size, &context, &read, error);
    for (size_t i = 0; i < read.steps.count; i++) {
        const GcodeStep *step = &read.steps.items[i];
        ARRAY_PUSH(&path->steps,
                   (Step){.kind = step->rapid ? STEP_RAPID : STEP_LINE,
                          .to = vec3(step->move.to[0], step->move.to[1], step->move.to[2])});
    }
    gcode_program_free(&read);
    return ok;
}

bool stock_try(const Settings *settings, const Bytes *picture, const char *format, double wider_mm,
               StockFindings *findings, Error *error)
{
    JobRequest request = {.settings = settings, .photo = picture, .name = "trial"};
    JobPlan plan = {0};
    Text program = {0};
    Toolpath path = {0};
    CarveOptions options;
    *findings = (StockFindings){.thinnest_skin_mm = INFINITY};
    bool ok = job_plan(&relief_job, &request, &plan, error) &&
              job_write(&relief_job, &request, &plan, format, &program, error) &&
              read_back(&program, format, settings->rml.unit_mm, &path, error) &&
              relief_carve_options(settings, &relief_of_plan(&plan)->map, &options, error);
    findings->lines = path.steps.count;
    if (ok)
        judge(&relief_of_plan(&plan)->map, &options, &path, settings->machine.travel_mm_s, wider_mm,
              findings);
    toolpath_free(&path);
    text_free(&program);
    job_plan_free(&plan);
    return ok;
}

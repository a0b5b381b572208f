/* Paints slabs onto a canvas. Every edge adds its signed area to the pixels that it crosses, and a
 * running sum along each row then gives the exact share of each pixel that is covered. */
#include "sim/photo.h"

#include "base/random.h"

static const double LONGEST_STEP_MM = 2; /* short enough to follow the lens's distortion */
static const float LEAST_SHARE = 1e-4F;  /* of a pixel; less is rounding */
enum { GRAIN_PX = 6, WALL_MOTTLE_PX = 160 };

/* Changes of coverage along the rows of a part of the picture. */
typedef struct {
    int left, top, width, height;
    float *changes; /* width + 2 to a row */
} Coverage;

/* A piece of an edge within one row, from x0 to x1, that descends by `drop`. */
static void add_in_row(float *changes, int width, double x0, double x1, double drop)
{
    double from = clamp(fmin(x0, x1), 0, width);
    double to = clamp(fmax(x0, x1), 0, width);
    for (int x = (int)from; x <= (int)to; x++) {
        double enter = fmax(from, x);
        double leave = fmin(to, x + 1);
        double part = to > from ? drop * (leave - enter) / (to - from) : drop;
        double inside = (enter + leave) / 2 - x;
        changes[x] += (float)(part * (1 - inside));
        changes[x + 1] += (float)(part * inside);
    }
}

static void add_edge(const Coverage *coverage, Vec2 from, Vec2 to)
{
    Vec2 corner = {coverage->left - 0.5, coverage->top - 0.5};
    Vec2 upper = vec2_sub(from.y < to.y ? from : to, corner);
    Vec2 lower = vec2_sub(from.y < to.y ? to : from, corner);
    double sign = from.y < to.y ? 1 : -1;
    double first = clamp(upper.y, 0, coverage->height);
    double last = clamp(lower.y, 0, coverage->height);
    if (first >= last)
        return;
    double slope = (lower.x - upper.x) / (lower.y - upper.y);
    for (int y = (int)first; y < last; y++) {
        double enter = fmax(first, y);
        double leave = fmin(last, y + 1);
        add_in_row(coverage->changes + (size_t)y * (size_t)(coverage->width + 2), coverage->width,
                   upper.x + slope * (enter - upper.y), upper.x + slope * (leave - upper.y),
                   sign * (leave - enter));
    }
}

/* The ring in pixels: outer rings with positive area, holes with negative. */
static Points project_ring(const CameraModel *model, const Points *ring, bool is_hole, double z_mm)
{
    Points pixels = {0};
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 from = ring->items[i];
        Vec2 to = ring->items[(i + 1) % ring->count];
        int steps = (int)ceil(vec2_distance(from, to) / LONGEST_STEP_MM);
        for (int step = 0; step < steps; step++)
            ARRAY_PUSH(&pixels,
                       pixel_from_table(model, vec2_mix(from, to, (double)step / steps), z_mm));
    }
    if ((ring_area(&pixels) < 0) != is_hole)
        points_reverse(&pixels);
    return pixels;
}

/* The underside, and each side wall that the lens sees beyond it. */
static void add_ring(const Coverage *coverage, const Points *under, const Points *over)
{
    for (size_t i = 0; i < under->count && over->count == under->count; i++) {
        size_t next = (i + 1) % under->count;
        Vec2 along = vec2_sub(under->items[next], under->items[i]);
        if (vec2_cross(along, vec2_sub(over->items[i], under->items[i])) < 0) {
            add_edge(coverage, under->items[i], over->items[i]);
            add_edge(coverage, over->items[i], over->items[next]);
            add_edge(coverage, over->items[next], under->items[next]);
        } else {
            add_edge(coverage, under->items[i], under->items[next]);
        }
    }
}

static Polylines project_patches(const CameraModel *model, const Patches *patches, double z_mm)
{
    Polylines rings = {0};
    for (size_t i = 0; i < patches->count; i++) {
        for (size_t k = 0; k <= patches->items[i].holes.count; k++)
            ARRAY_PUSH(&rings, project_ring(model, patch_ring(&patches->items[i], k), k > 0, z_mm));
    }
    return rings;
}

static Box including_rings(Box box, const Polylines *rings)
{
    for (size_t i = 0; i < rings->count; i++) {
        for (size_t k = 0; k < rings->items[i].count; k++)
            box = box_including(box, rings->items[i].items[k]);
    }
    return box;
}

static Coverage coverage_of_box(const SimCanvas *canvas, Box box)
{
    Coverage coverage = {.left = (int)clamp(box.min.x - 1, 0, canvas->width),
                         .top = (int)clamp(box.min.y - 1, 0, canvas->height)};
    coverage.width = (int)clamp(box.max.x + 2, coverage.left, canvas->width) - coverage.left;
    coverage.height = (int)clamp(box.max.y + 2, coverage.top, canvas->height) - coverage.top;
    coverage.changes = NEW(float, (size_t)(coverage.width + 2) * (size_t)(coverage.height + 1));
    return coverage;
}

static double lattice_value(int column, int row)
{
    Random random = {(uint64_t)column << 32 | (uint64_t)row};
    return random_between(&random, -1, 1);
}

/* Smooth noise between -1 and 1, which changes over `size_px`. */
static double mottle(int x, int y, int size_px)
{
    int column = x / size_px, row = y / size_px;
    double right = (double)(x % size_px) / size_px, down = (double)(y % size_px) / size_px;
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += lattice_value(column + i % 2, row + i / 2) * (i % 2 ? right : 1 - right) *
               (i / 2 ? down : 1 - down);
    return sum;
}

static void shade(SimCanvas *canvas, const Coverage *coverage, Slab slab)
{
    float absorbed = (float)(1 - slab.transmission);
    for (int y = 0; y < coverage->height; y++) {
        const float *changes = coverage->changes + (size_t)y * (size_t)(coverage->width + 2);
        float *light = canvas->light + (ptrdiff_t)(coverage->top + y) * canvas->width;
        float sum = 0;
        for (int x = 0; x < coverage->width; x++) {
            sum -= changes[x];
            float share = sum > 1 ? 1 : sum;
            float glow = (float)slab.glow;
            if (slab.grain > 0 && share > LEAST_SHARE)
                glow *= (float)(1 + slab.grain *
                                        mottle(coverage->left + x, coverage->top + y, GRAIN_PX));
            light[coverage->left + x] += share * (glow - absorbed * light[coverage->left + x]);
        }
    }
}

/* The walls are what the slab hides, less its top face. */
static void light_walls(SimCanvas *canvas, const Coverage *hidden, const Polylines *over, Slab slab)
{
    size_t stride = (size_t)hidden->width + 2;
    Coverage top = *hidden;
    top.changes = NEW(float, stride *(size_t)(top.height + 1));
    for (size_t i = 0; i < over->count; i++)
        add_ring(&top, &over->items[i], &over->items[i]);
    for (int y = 0; y < top.height; y++) {
        float *light = canvas->light + (ptrdiff_t)(top.top + y) * canvas->width + top.left;
        float all = 0, face = 0;
        for (int x = 0; x < top.width; x++) {
            all -= hidden->changes[(size_t)y * stride + (size_t)x];
            face -= top.changes[(size_t)y * stride + (size_t)x];
            float share = (all > 1 ? 1 : all) - (face > 1 ? 1 : face);
            if (share > LEAST_SHARE)
                light[x] += (float)(share * slab.wall_glow *
                                    (1 + slab.wall_unevenness *
                                             mottle(top.left + x, top.top + y, WALL_MOTTLE_PX)));
        }
    }
    free(top.changes);
}

void sim_canvas_paint(SimCanvas *canvas, const CameraModel *model, const Patches *patches,
                      Slab slab)
{
    Polylines under = project_patches(model, patches, slab.z_mm);
    Polylines over = project_patches(model, patches, slab.z_mm + slab.thickness_mm);
    Coverage coverage =
        coverage_of_box(canvas, including_rings(including_rings(box_empty(), &under), &over));
    for (size_t i = 0; i < under.count && i < over.count; i++)
        add_ring(&coverage, &under.items[i], &over.items[i]);
    shade(canvas, &coverage, slab);
    if (slab.wall_glow > 0)
        light_walls(canvas, &coverage, &over, slab);
    free(coverage.changes);
    polylines_free(&under);
    polylines_free(&over);
}

SimCanvas sim_canvas_create(const CameraModel *model, double light)
{
    size_t count = (size_t)model->width_px * (size_t)model->height_px;
    SimCanvas canvas = {model->width_px, model->height_px, NEW(float, count)};
    for (size_t i = 0; i < count; i++)
        canvas.light[i] = (float)light;
    return canvas;
}

void sim_canvas_free(SimCanvas *canvas)
{
    free(canvas->light);
    *canvas = (SimCanvas){0};
}

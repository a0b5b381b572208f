/* Shape from shading in two marches.
 *
 * Climbing from the lit rim finds how high each lobe's brightest spot lies, but runs on upwards
 * past it and so fills the creases. Descending from those spots gives each lobe a surface of its
 * own, and the highest of them is the relief: lobes meet in creases, and nothing is smoothed across
 * one. The descent also covers the side in shadow, whose rim is not on the ground. */
#include "vision/shading/shading_march.h"

#include "base/median.h"
#include "vision/shading/shading_front.h"
#include "vision/shading/shading_lobes.h"

/* Light that leans less than this casts no shadow worth a pixel. */
static const double FRONTAL = 0.03;

/* A dark strip narrower than the picture over this is a shadow between lobes, not the ground. */
enum { SHADOWS_ACROSS = 24 };

/* The search for such a strip starts this far out, past the rim's own pixels. */
enum { PAST_RIM_PX = 3 };
/* Times the root of the picture's side: a ball that fills the picture is 1 at a pixel inside its
 * edge, and an upright wall a little more. */
static const double HIGHEST_RIM = 1.5;
/* A round object reaches the ground in its shadow at about this many times the rays' slope. */
static const double SHADOW_FALL = 2;
/* Under Lambert's law and the right light, the descent ends where the climb began. Rendered objects
 * miss by up to 7% of their height, and real photos by 10% or far more. */
static const double MOST_GAP_SHARE = 0.08;
/* Nor does more than this share of the object sink into the ground. */
static const double MOST_SUNK_SHARE = 0.03;

/* The Z of a normal that leans along `outward` and shows this brightness. */
static double normal_z(double brightness, Vec2 outward, Vec3 light)
{
    double sideways = vec2_dot(vec3_xy(light), outward);
    double lit = clamp(brightness / hypot(sideways, light.z), 0, 1);
    return fmax(0, sin(asin(lit) - atan2(sideways, light.z)));
}

/* A rounded edge is already high in its first pixel. There the height is radius * nz, and nz^2
 * grows inwards by 2 / radius a pixel. */
static float rim_height(const RimPixel *rim, Vec3 light, double most)
{
    if (rim->at_frame || rim->brightness_inside < 0)
        return rim->at_frame ? 0 : (float)most;
    double outer = normal_z(rim->brightness, rim->outward, light);
    double inner = normal_z(rim->brightness_inside, rim->outward, light);
    double growth = inner * inner - outer * outer;
    return (float)(growth > 0 ? fmin(most, 2 * SHADING_RIM_DEPTH_PX * outer / growth) : most);
}

static bool stands_on_ground(const Grid *brightness, const RimPixel *rim, Vec3 light)
{
    if (vec2_length(vec3_xy(light)) <= FRONTAL)
        return true;
    if (rim->in_notch || vec2_dot(vec3_xy(light), rim->outward) < 0)
        return false;
    Vec2 towards = vec2_unit(vec3_xy(light));
    for (int step = PAST_RIM_PX; step <= grid_longer_side(brightness) / SHADOWS_ACROSS; step++)
        if (grid_sample(brightness, rim->x + step * towards.x, rim->y + step * towards.y) > 0)
            return false;
    return true;
}

static Grid climb_from_rim(ShadingScene *scene, Vec3 light)
{
    Grid heights = grid_create(scene->brightness.width, scene->brightness.height, INFINITY);
    double most = HIGHEST_RIM * sqrt(grid_longer_side(&heights));
    for (size_t i = 0; i < scene->rim.count; i++) {
        RimPixel *rim = &scene->rim.items[i];
        rim->grounded = stands_on_ground(&scene->brightness, rim, light);
        if (rim->grounded)
            grid_row(&heights, rim->y)[rim->x] = rim_height(rim, light, most);
    }
    shading_climb(&scene->brightness, light, &heights);
    return heights;
}

static Grid descend_from_summits(const ShadingScene *scene, Vec3 light, const Grid *climbed)
{
    Grid heights = grid_create(climbed->width, climbed->height, -INFINITY);
    for (int y = 0; y < heights.height; y++)
        for (int x = 0; x < heights.width; x++)
            if (isfinite(grid_at(climbed, x, y)) && shading_is_summit(scene, x, y))
                grid_row(&heights, y)[x] = grid_at(climbed, x, y);
    shading_seat_inner_lobes(scene, light, &heights);
    shading_descend(&scene->brightness, light, &heights);
    return heights;
}

/* One skin over all the lobes: the climb again, now from the whole rim. */
static void fill_creases(const ShadingScene *scene, Vec3 light, Grid *heights)
{
    Grid filled = grid_create(heights->width, heights->height, INFINITY);
    for (size_t i = 0; i < scene->rim.count; i++) {
        const RimPixel *rim = &scene->rim.items[i];
        grid_row(&filled, rim->y)[rim->x] = fmaxf(0, grid_at(heights, rim->x, rim->y));
    }
    shading_climb(&scene->brightness, light, &filled);
    grid_free(heights);
    *heights = filled;
}

static void rest_on_ground(Grid *heights)
{
    for (size_t i = 0; i < grid_count(heights); i++)
        if (!isfinite(heights->values[i]) || heights->values[i] < 0)
            heights->values[i] = 0;
}

/* Past the last lit pixel the object goes on, unseen. */
static void extend_into_shadow(const ShadingScene *scene, Vec3 light, Grid *heights)
{
    double sideways = vec2_length(vec3_xy(light));
    if (sideways <= FRONTAL)
        return;
    Vec2 towards = vec2_scale(vec3_xy(light), 1 / fmax(fabs(light.x), fabs(light.y)));
    float fall = (float)(SHADOW_FALL * light.z / sideways * vec2_length(towards));
    for (int v = 0; v < heights->height; v++)
        for (int u = 0; u < heights->width; u++) {
            /* Lines across the light's main direction, those nearest to the light first. */
            size_t index = (size_t)v * (size_t)heights->width + (size_t)u;
            bool by_rows = fabs(light.y) >= fabs(light.x);
            int x = by_rows ? u : (int)(index / (size_t)heights->height);
            int y = by_rows ? v : (int)(index % (size_t)heights->height);
            x = light.x > 0 ? heights->width - 1 - x : x;
            y = light.y > 0 ? heights->height - 1 - y : y;
            if (grid_at(&scene->brightness, x, y) < 0)
                grid_row(heights, y)[x] =
                    fmaxf(0, grid_sample(heights, x + towards.x, y + towards.y) - fall);
        }
}

static double sunk_share(const ShadingScene *scene, const Grid *heights)
{
    double sunk = 0, object = 0;
    for (size_t i = 0; i < grid_count(heights); i++) {
        object += scene->brightness.values[i] >= 0;
        sunk += scene->brightness.values[i] >= 0 && heights->values[i] <= 0;
    }
    return sunk / fmax(1, object);
}

static bool meets_the_rim(const ShadingScene *scene, const Grid *climbed, const Grid *descended)
{
    ARRAY(float) gaps = {0};
    for (size_t i = 0; i < scene->rim.count; i++) {
        const RimPixel *rim = &scene->rim.items[i];
        if (rim->grounded && !rim->at_frame)
            ARRAY_PUSH(&gaps, fabsf(grid_at(climbed, rim->x, rim->y) -
                                    grid_at(descended, rim->x, rim->y)));
    }
    float gap = quantile_of(gaps.items, gaps.count, 0.5);
    ARRAY_FREE(&gaps);
    return gap <= MOST_GAP_SHARE * grid_max(descended) &&
           sunk_share(scene, descended) <= MOST_SUNK_SHARE;
}

bool shading_march(ShadingScene *scene, Vec3 light, bool split_creases, Grid *heights)
{
    Grid climbed = climb_from_rim(scene, light);
    *heights = descend_from_summits(scene, light, &climbed);
    bool closed = meets_the_rim(scene, &climbed, heights);
    grid_free(&climbed);
    if (!closed) {
        grid_free(heights);
        return false;
    }
    if (!split_creases)
        fill_creases(scene, light, heights);
    rest_on_ground(heights);
    extend_into_shadow(scene, light, heights);
    return true;
}

/* Finds white, the ground and the rim in a shaded picture. */
#include "vision/shading/shading_scene.h"

#include "geometry/grid/blur.h"
#include "geometry/grid/grid_filter.h"
#include "vision/shading/shading_ground.h"

#include <math.h>
#include <stdlib.h>

/* A picture whose white is darker than this, in linear light, shows only noise. */
static const float DIMMEST_WHITE = 0.01F;
/* The share of the lit pixels taken to face the light. Going by the very brightest instead would
 * let a glint darken the whole object. */
static const double WHITE_SHARE = 0.003;
/* A pixel counts as lit from this share of the brightest one on. */
static const float LEAST_LIT = 0.05F;
/* Smoothed brightness from which a pixel is taken to face the light. */
static const float FACING_LIGHT = 0.997F;
/* An object of one colour has few summits dimmer than this. */
static const float DIM_SUMMIT = 0.9F;
static const double MOST_DIM_SHARE = 1.0 / 3;
/* Round a pixel of a straight rim, nearly half is ground. */
static const float NOTCH_GROUND_SHARE = 0.38F;
/* Full white admits one slope alone, which rounding would miss. */
static const float BRIGHTEST = 0.99999F;
/* A pixel this near to its smoothed value differs from it by noise alone. */
static const float NOISE = 0.015F;

enum { LEVELS = 4096 };
/* The outline is blurred by this much, so that its direction is not that of its pixels' steps. */
enum { OUTWARD_BLUR_PX = 4 };
/* Noise is blurred away by one pixel for each so many along the picture. */
enum { PIXELS_PER_BLUR = 512 };
/* Two bright spots are two lobes when they are this many pixels apart, plus the picture's longer
 * side over LOBES_ACROSS. Nearer ones are the texture of one lobe. */
enum { LOBES_ACROSS = 64, LEAST_LOBE_RADIUS_PX = 3 };

static float white_level(const Grid *smoothed)
{
    float most = grid_max(smoothed);
    if (most < DIMMEST_WHITE)
        return 0;
    size_t counts[LEVELS + 1] = {0};
    size_t lit = 0;
    for (size_t i = 0; i < grid_count(smoothed); i++)
        if (smoothed->values[i] > LEAST_LIT * most) {
            counts[(int)(smoothed->values[i] / most * LEVELS)]++;
            lit++;
        }
    int level = LEVELS;
    for (size_t above = counts[level]; (double)above < WHITE_SHARE * (double)lit;)
        above += counts[--level];
    return most * (float)level / LEVELS;
}

static bool is_rim(const Grid *brightness, int x, int y)
{
    return grid_at(brightness, x, y) >= 0 &&
           (grid_at(brightness, x - 1, y) < 0 || grid_at(brightness, x + 1, y) < 0 ||
            grid_at(brightness, x, y - 1) < 0 || grid_at(brightness, x, y + 1) < 0);
}

static RimPixel rim_pixel(const Grid *brightness, const Grid *ground, int x, int y)
{
    RimPixel rim = {.x = x, .y = y, .brightness = grid_at(brightness, x, y)};
    double dx = grid_at(ground, x + 1, y) - grid_at(ground, x - 1, y);
    double dy = grid_at(ground, x, y + 1) - grid_at(ground, x, y - 1);
    double length = hypot(dx, dy);
    rim.outward = length > 0 ? (Vec2){dx / length, dy / length} : (Vec2){1, 0};
    rim.brightness_inside = grid_sample(brightness, x - SHADING_RIM_DEPTH_PX * rim.outward.x,
                                        y - SHADING_RIM_DEPTH_PX * rim.outward.y);
    rim.in_notch = grid_at(ground, x, y) < NOTCH_GROUND_SHARE;
    rim.at_frame = x == 1 || y == 1 || x == ground->width - 2 || y == ground->height - 2;
    return rim;
}

static void find_rim(ShadingScene *scene)
{
    Grid ground = grid_copy(&scene->brightness);
    for (size_t i = 0; i < grid_count(&ground); i++)
        ground.values[i] = ground.values[i] < 0 ? 1 : 0;
    blur_wide(&ground, OUTWARD_BLUR_PX);
    for (int y = 1; y < ground.height - 1; y++)
        for (int x = 1; x < ground.width - 1; x++)
            if (is_rim(&scene->brightness, x, y))
                ARRAY_PUSH(&scene->rim, rim_pixel(&scene->brightness, &ground, x, y));
    grid_free(&ground);
}

/* Of equal pixels the first wins, so that an even grey has few summits. */
static bool is_brightest_within(const Grid *smoothed, int x, int y, int radius)
{
    float own = grid_at(smoothed, x, y);
    for (int v = y > radius ? y - radius : 0; v <= y + radius && v < smoothed->height; v++)
        for (int u = x > radius ? x - radius : 0; u <= x + radius && u < smoothed->width; u++) {
            float other = grid_at(smoothed, u, v);
            if (other > own || (other == own && (v < y || (v == y && u < x))))
                return false;
        }
    return true;
}

static int lobe_radius_px(const ShadingScene *scene)
{
    return LEAST_LOBE_RADIUS_PX + grid_longer_side(&scene->smoothed) / LOBES_ACROSS;
}

static bool is_peak(const ShadingScene *scene, int x, int y)
{
    return grid_at(&scene->brightness, x, y) >= 0 &&
           is_brightest_within(&scene->smoothed, x, y, 1) &&
           is_brightest_within(&scene->smoothed, x, y, lobe_radius_px(scene));
}

/* Ground on two opposite sides: such a strip is too thin to show its shading. */
static bool is_on_sliver(const ShadingScene *scene, int x, int y)
{
    const Grid *lit = &scene->brightness;
    int reach = lobe_radius_px(scene);
    return (grid_sample(lit, x - reach, y) < 0 && grid_sample(lit, x + reach, y) < 0) ||
           (grid_sample(lit, x, y - reach) < 0 && grid_sample(lit, x, y + reach) < 0);
}

bool shading_is_summit(const ShadingScene *scene, int x, int y)
{
    return grid_at(&scene->smoothed, x, y) >= FACING_LIGHT || is_peak(scene, x, y);
}

static bool many_peaks_are_dim(const ShadingScene *scene)
{
    int dim = 0, peaks = 0;
    for (int y = 0; y < scene->smoothed.height; y++)
        for (int x = 0; x < scene->smoothed.width; x++)
            if (is_peak(scene, x, y) && !is_on_sliver(scene, x, y)) {
                dim += grid_at(&scene->smoothed, x, y) < DIM_SUMMIT;
                peaks++;
            }
    return dim > MOST_DIM_SHARE * peaks;
}

/* Noise would be carved as streaks. Edges differ more from their blur, and stay sharp. */
static void quieten(ShadingScene *scene)
{
    for (size_t i = 0; i < grid_count(&scene->brightness); i++) {
        float *value = &scene->brightness.values[i];
        if (fabsf(*value - scene->smoothed.values[i]) < NOISE)
            *value = scene->smoothed.values[i];
        *value = *value < BRIGHTEST ? *value : BRIGHTEST;
    }
}

/* A lone pixel above the level is the ground's own noise. */
static void find_ground(ShadingScene *scene, float level)
{
    for (size_t i = 0; i < grid_count(&scene->brightness); i++)
        if (scene->smoothed.values[i] < level && scene->brightness.values[i] >= level)
            scene->brightness.values[i] =
                scene->smoothed.values[i] > 0 ? scene->smoothed.values[i] : 0;
    shading_mark_ground(&scene->brightness, level);
}

static bool separate(const Grid *picture, double ground_share, ShadingScene *scene)
{
    Grid smoothed = grid_copy(picture);
    blur_wide(&smoothed, 1 + (grid_longer_side(picture) - 1) / PIXELS_PER_BLUR);
    float white = white_level(&smoothed);
    if (white < DIMMEST_WHITE) {
        grid_free(&smoothed);
        return false;
    }
    *scene = (ShadingScene){.brightness = grid_pad(picture, 1, -1),
                            .smoothed = grid_pad(&smoothed, 1, 0)};
    grid_free(&smoothed);
    grid_scale(&scene->smoothed, 1 / white);
    grid_scale(&scene->brightness, 1 / white);
    find_ground(scene,
                isnan(ground_share) ? shading_dark_level(picture, white) : (float)ground_share);
    return true;
}

bool shading_find_object(const Grid *picture, double ground_share, Grid *brightness)
{
    ShadingScene scene;
    if (!separate(picture, ground_share, &scene))
        return false;
    grid_free(&scene.smoothed);
    *brightness = scene.brightness;
    return true;
}

bool shading_scene_create(const Grid *picture, double ground_share, ShadingScene *scene)
{
    if (!separate(picture, ground_share, scene))
        return false;
    shading_drop_specks(&scene->brightness);
    scene->summits_dim = many_peaks_are_dim(scene);
    find_rim(scene);
    quieten(scene);
    return true;
}

void shading_scene_free(ShadingScene *scene)
{
    grid_free(&scene->brightness);
    grid_free(&scene->smoothed);
    ARRAY_FREE(&scene->rim);
}

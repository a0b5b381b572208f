/* The pillow is twice the root of a membrane under even pressure, which makes a disc a half ball.
 * The membrane is relaxed on ever finer grids, each starting from the one before. */
#include "vision/shading/shading_pillow.h"

#include "geometry/grid/blur.h"
#include "geometry/grid/grid_filter.h"

/* Each grid only adds the detail that the one before lacked, so few sweeps are enough. */
enum { COARSEST_SIDE = 16, FINEST_SWEEPS = 12, MOST_SWEEPS = 400 };
/* Texture is carved at three sizes, from a 400th of the picture up, each 4 times the one before. */
enum { FINEST_TEXTURE_ACROSS = 400, TEXTURE_SIZES = 3, TEXTURE_RATIO = 4 };

/* A picture with no ground has no outline to go by, and swells only this much. */
static const double LEAST_SWELL = 0.2;
/* A step of brightness beyond this is a glint or a painted edge, and rises no further. */
static const float MOST_CONTRAST = 0.15F;
/* Pixels of height for each pixel of a feature's radius, at a contrast of 1: MOST_CONTRAST then
 * gives flanks of about 45 degrees. */
static const float TEXTURE_SLOPE = 6;
/* Added to a feature's radius, so that the finest ones still show. */
static const float TEXTURE_BOOST_PX = 2;

static void relax(Grid *membrane, const Grid *brightness, int step, int sweeps)
{
    float load = (float)step * (float)step;
    for (int sweep = 0; sweep < sweeps; sweep++)
        for (int y = 1; y < membrane->height - 1; y++) {
            float *row = grid_row(membrane, y);
            const float *lit = grid_row(brightness, y * step);
            for (int x = 1, width = membrane->width; x < width - 1; x++) {
                float level =
                    (row[x - 1] + row[x + 1] + row[x - width] + row[x + width] + load) / 4;
                row[x] = lit[(size_t)x * step] < 0 ? 0 : level;
            }
        }
}

static Grid membrane_over(const Grid *brightness)
{
    int step = 1;
    while (grid_longer_side(brightness) / step > COARSEST_SIDE)
        step *= 2;
    Grid coarse = grid_create(1, 1, 0);
    for (; step >= 1; step /= 2) {
        Grid fine = grid_create((brightness->width + step - 2) / step + 1,
                                (brightness->height + step - 2) / step + 1, 0);
        for (int y = 1; y < fine.height - 1; y++)
            for (int x = 1; x < fine.width - 1; x++)
                grid_row(&fine, y)[x] = grid_sample(&coarse, x / 2.0, y / 2.0);
        relax(&fine, brightness, step, (int)fmin(FINEST_SWEEPS * step * step, MOST_SWEEPS));
        grid_free(&coarse);
        coarse = fine;
    }
    return coarse;
}

Grid shading_blow_up(const Grid *brightness)
{
    Grid heights = membrane_over(brightness);
    for (size_t i = 0; i < grid_count(&heights); i++)
        heights.values[i] = 2 * sqrtf(heights.values[i]);
    return heights;
}

/* Lightness as the eye has it, averaged over the object alone. */
static Grid blurred_lightness(const Grid *brightness, int radius)
{
    Grid sums = grid_copy(brightness), weights = grid_copy(brightness);
    for (size_t i = 0; i < grid_count(brightness); i++) {
        weights.values[i] = brightness->values[i] >= 0 ? 1 : 0;
        sums.values[i] = brightness->values[i] >= 0 ? sqrtf(brightness->values[i]) : 0;
    }
    blur_wide(&sums, radius);
    blur_wide(&weights, radius);
    for (size_t i = 0; i < grid_count(brightness); i++)
        sums.values[i] = brightness->values[i] >= 0 ? sums.values[i] / weights.values[i] : 0;
    grid_free(&weights);
    return sums;
}

static Grid texture_of(const Grid *brightness, int sizes)
{
    Grid texture = grid_create(brightness->width, brightness->height, 0);
    int radius = (int)fmax(1, (double)grid_longer_side(brightness) / FINEST_TEXTURE_ACROSS);
    Grid finer = blurred_lightness(brightness, radius);
    for (int size = 0; size < sizes; size++, radius *= TEXTURE_RATIO) {
        Grid coarser = blurred_lightness(brightness, radius * TEXTURE_RATIO);
        for (size_t i = 0; i < grid_count(&texture); i++) {
            float contrast = finer.values[i] - coarser.values[i];
            texture.values[i] += TEXTURE_SLOPE * ((float)radius + TEXTURE_BOOST_PX) * contrast /
                                 (1 + fabsf(contrast) / MOST_CONTRAST);
        }
        grid_free(&finer);
        finer = coarser;
    }
    grid_free(&finer);
    return texture;
}

double shading_outlined_share(const ShadingScene *scene)
{
    double outlined = 0;
    for (size_t i = 0; i < scene->rim.count; i++)
        outlined += !scene->rim.items[i].at_frame;
    return outlined / fmax(1, (double)scene->rim.count);
}

void shading_add_texture(const Grid *brightness, int sizes, double texture, Grid *heights)
{
    Grid bumps = texture_of(brightness, sizes);
    for (size_t i = 0; i < grid_count(heights); i++) {
        /* Eased, so that no dent goes through to the ground. */
        double height = heights->values[i], bump = texture * bumps.values[i];
        if (height > 0)
            heights->values[i] = (float)(height + height * bump / hypot(height, bump));
    }
    grid_free(&bumps);
}

Grid shading_pillow(const ShadingScene *scene, double texture)
{
    Grid heights = shading_blow_up(&scene->brightness);
    grid_scale(&heights, (float)fmax(LEAST_SWELL, shading_outlined_share(scene)));
    shading_add_texture(&scene->brightness, TEXTURE_SIZES, texture, &heights);
    return heights;
}

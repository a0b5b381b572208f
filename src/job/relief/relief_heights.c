/* Reads the picture, recovers or copies its heights, and scales them. */
#include "job/relief/relief_heights.h"

#include <string.h>

#include "format/picture/picture.h"
#include "geometry/grid/grid_filter.h"
#include "job/relief/relief_lamps.h"
#include "vision/shading/shading.h"
#include "vision/shading/shading_ground.h"

enum { LEAST_SIDE_PX = 8, DEEP_LEVELS = UINT16_MAX + 1 };

/* Below any object, once a light ground has been turned black. */
static const double BLACKENED_SHARE = 0.001;

static bool takes_heights(const Settings *settings)
{
    return !strcmp(settings->relief.source, "height_map");
}

static bool check_settings(const Settings *settings, Error *error)
{
    if (isnan(settings->relief.width_mm) && isnan(settings->camera.mm_per_pixel))
        return FAIL_USAGE(error, "Give the picture's width, as in --set relief.width_mm=100.",
                          "neither relief.width_mm nor camera.mm_per_pixel is set");
    if (takes_heights(settings) && isnan(settings->relief.depth_mm))
        return FAIL_USAGE(error, "Give its depth, as in --set relief.depth_mm=5.",
                          "a height map does not say how high white is");
    return true;
}

/* In linear light, averaged over squares of `reduction` pixels, bottom row first. */
static Grid linear_grid(const Image *image, double gamma, int reduction)
{
    int levels = image->deep ? DEEP_LEVELS : UINT8_MAX + 1;
    double *light = NEW(double, (size_t)levels);
    for (int i = 0; i < levels; i++)
        light[i] = light_from_value((double)i / (levels - 1), gamma);
    Grid grid = grid_create(image->width / reduction, image->height / reduction, 0);
    for (int y = 0; y < grid.height; y++)
        for (int x = 0; x < grid.width; x++) {
            double sum = 0;
            for (int v = y * reduction; v < (y + 1) * reduction; v++) {
                size_t first = (size_t)(image->height - 1 - v) * image->width + x * reduction;
                for (size_t i = first; i < first + (size_t)reduction; i++)
                    sum += light[image->deep ? image->deep[i] : image->pixels[i]];
            }
            grid_row(&grid, y)[x] = (float)(sum / (reduction * reduction));
        }
    free(light);
    return grid;
}

static bool read_picture(const JobRequest *request, Relief *relief, Error *error)
{
    const Settings *settings = request->settings;
    Image image = {0};
    if (!picture_decode(request->photo, &image, error))
        return false;
    relief->picture_width = image.width;
    relief->picture_height = image.height;
    relief->reduction = ((int)fmax(image.width, image.height) - 1) / settings->relief.detail_px + 1;
    bool large_enough = fmin(image.width, image.height) / relief->reduction >= LEAST_SIDE_PX;
    if (large_enough)
        relief->map.grid = linear_grid(&image, takes_heights(settings) ? 1 : settings->camera.gamma,
                                       relief->reduction);
    image_free(&image);
    if (!large_enough)
        return FAIL(error, "Use a larger picture.", "a picture of %dx%d pixels is too narrow",
                    relief->picture_width, relief->picture_height);
    if (settings->relief.median_px > 0)
        grid_median(&relief->map.grid, settings->relief.median_px);
    double pixel_mm = isnan(settings->relief.width_mm)
                          ? settings->camera.mm_per_pixel
                          : settings->relief.width_mm / relief->picture_width;
    relief->map.pitch_mm = pixel_mm * relief->reduction;
    return true;
}

static void describe_shading(const Shading *shading, Text *summary)
{
    static const char *const sources[] = {[LIGHT_GIVEN] = "given",
                                          [LIGHT_ESTIMATED] = "estimated",
                                          [LIGHT_ASSUMED] =
                                              "assumed: too little rim shows; set relief.light"};
    if (shading->several_colours) {
        text_add(summary,
                 "Several colours or gloss: heights are guessed from outline and texture\n");
        return;
    }
    text_add(summary, "Light from");
    const double parts[] = {shading->light.x, shading->light.y, shading->light.z};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        text_add_char(summary, ' ');
        text_add_number(summary, parts[i], 2);
    }
    text_printf(summary, " (%s)\n", sources[shading->light_source]);
}

static bool heights_from_shading(const Settings *settings, HeightMap *map, Text *summary,
                                 Error *error)
{
    const char *colours = settings->relief.colours, *ground = settings->relief.ground;
    Lamps lamps;
    if (!relief_lamps_read(settings->relief.light, &lamps, error))
        return false;
    ShadingOptions options = {.light_given = lamps.count > 0,
                              .light = lamps.towards[0],
                              .ground_share = settings->relief.ground_level,
                              .colours = !strcmp(colours, "one")       ? COLOURS_ONE
                                         : !strcmp(colours, "several") ? COLOURS_SEVERAL
                                                                       : COLOURS_AUTO,
                              .texture = settings->relief.texture,
                              .split_creases = settings->relief.split_creases};
    if (!strcmp(ground, "auto") ? shading_ground_is_light(&map->grid) : !strcmp(ground, "light")) {
        shading_blacken_ground(&map->grid, (float)settings->relief.ground_level);
        options.ground_share = BLACKENED_SHARE;
    }
    Shading shading;
    if (!shading_recover(&map->grid, &options, &shading, error))
        return false;
    grid_free(&map->grid);
    map->grid = shading.heights;
    grid_scale(&map->grid, (float)map->pitch_mm);
    describe_shading(&shading, summary);
    return true;
}

static bool varies(const Grid *grid, Error *error)
{
    return grid_min(grid) < grid_max(grid) ||
           FAIL(error, "Use a picture with shading, and check relief.source and relief.ground.",
                "the picture shows no relief: it is the same all over");
}

bool relief_recover(const JobRequest *request, Relief *relief, Text *summary, Error *error)
{
    const Settings *settings = request->settings;
    HeightMap *map = &relief->map;
    progress_report(request->progress, "recovering heights", 0);
    Lamps lamps;
    if (!check_settings(settings, error) ||
        !relief_lamps_read(settings->relief.light, &lamps, error) ||
        !read_picture(request, relief, error))
        return false;
    if (!takes_heights(settings) &&
        !(varies(&map->grid, error) && heights_from_shading(settings, map, summary, error)))
        return false;
    if (!varies(&map->grid, error))
        return false;
    if (!isnan(settings->relief.depth_mm))
        grid_scale(&map->grid, (float)settings->relief.depth_mm / grid_max(&map->grid));
    text_printf(summary, "Relief %.1f x %.1f mm, %.2f mm deep\n", map->grid.width * map->pitch_mm,
                map->grid.height * map->pitch_mm, grid_max(&map->grid) - grid_min(&map->grid));
    return true;
}

Grid relief_pixel_heights(const Relief *relief)
{
    return grid_enlarge(&relief->map.grid, relief->reduction, relief->picture_width,
                        relief->picture_height);
}

bool relief_shade(const HeightMap *map, int side_px, Image *image, Error *error)
{
    const Grid *grid = &map->grid;
    double step = fmax(1, (double)grid_longer_side(grid) / side_px);
    if (!image_create(image, lround(fmax(1, grid->width / step)),
                      lround(fmax(1, grid->height / step)), error))
        return false;
    Vec3 light = vec3_unit(vec3(-1, 1, 1));
    double highest_mm = grid_max(grid);
    for (int row = 0; row < image->height; row++)
        for (int column = 0; column < image->width; column++) {
            double x = (column + 0.5) * step - 0.5, y = (image->height - row - 0.5) * step - 0.5;
            Vec3 normal = vec3(grid_sample(grid, x - step, y) - grid_sample(grid, x + step, y),
                               grid_sample(grid, x, y - step) - grid_sample(grid, x, y + step),
                               2 * step * map->pitch_mm);
            /* Height lightens too, so that the shape shows in a terminal's few greys. */
            double height = highest_mm > 0 ? grid_sample(grid, x, y) / highest_mm : 0;
            double lit = fmax(0, vec3_dot(vec3_unit(normal), light));
            image_row(image, row)[column] = (uint8_t)(255 * lit * (0.15 + 0.85 * cbrt(height)));
        }
    return true;
}

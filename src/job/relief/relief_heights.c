/* Chooses where the heights come from, and scales them. */
#include "job/relief/relief_heights.h"

#include <string.h>

#include "geometry/grid/grid_filter.h"
#include "job/relief/relief_lamps.h"
#include "job/relief/relief_sources.h"
#include "vision/shading/shading.h"
#include "vision/shading/shading_ground.h"

/* Depth over the picture's longer side. Half a ball that fills the picture has 0.5. */
static const double DEEPEST_LIKELY = 0.75;

#define USE_LAMPS "For the true shape, take pictures under three or more lamps.\n"

bool relief_takes_height_map(const Settings *settings)
{
    return !strcmp(settings->relief.source, "height_map");
}

static bool check_settings(const JobRequest *request, Error *error)
{
    const Settings *settings = request->settings;
    if (isnan(settings->relief.width_mm) && isnan(settings->camera.mm_per_pixel))
        return FAIL_USAGE(error, "Give the picture's width, as in --set relief.width_mm=100.",
                          "neither relief.width_mm nor camera.mm_per_pixel is set");
    if (relief_takes_height_map(settings) && isnan(settings->relief.depth_mm))
        return FAIL_USAGE(error, "Give its depth, as in --set relief.depth_mm=5.",
                          "a height map does not say how high white is");
    return true;
}

static void describe_shading(const Shading *shading, Text *summary)
{
    static const char *const sources[] = {[LIGHT_GIVEN] = "given",
                                          [LIGHT_ESTIMATED] = "estimated",
                                          [LIGHT_ASSUMED] =
                                              "assumed: too little rim shows; set relief.light"};
    if (shading->method == SHADING_PILLOW) {
        text_add(summary, "Several colours or gloss: heights are guessed from outline and texture\n"
                          "Warning: the shape is only a guess. " USE_LAMPS);
        return;
    }
    text_add(summary, "Light from");
    const double parts[] = {shading->light.x, shading->light.y, shading->light.z};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        text_add_char(summary, ' ');
        text_add_number(summary, parts[i], 2);
    }
    text_printf(summary, " (%s)\n", sources[shading->light_source]);
    if (shading->method == SHADING_BENT)
        text_add(summary, "The heights come from the outline and the shading together\n");
    if (shading->method == SHADING_GUESSED)
        text_add(summary, "Warning: the shape is only a guess, because the picture does not show a "
                          "whole, smooth, matte object of one colour. " USE_LAMPS);
}

static bool heights_from_shading(const Settings *settings, const Lamps *lamps, HeightMap *map,
                                 Text *summary, Error *error)
{
    const char *colours = settings->relief.colours, *ground = settings->relief.ground;
    /* Several lamps do not say which of them lit this picture. */
    ShadingOptions options = {.light_given = lamps->count == 1,
                              .light = lamps->towards[0],
                              .ground_share = settings->relief.ground_level,
                              .colours = !strcmp(colours, "one")       ? COLOURS_ONE
                                         : !strcmp(colours, "several") ? COLOURS_SEVERAL
                                                                       : COLOURS_AUTO,
                              .texture = settings->relief.texture,
                              .split_creases = settings->relief.split_creases};
    if (!strcmp(ground, "auto") ? shading_ground_is_light(&map->grid) : !strcmp(ground, "light")) {
        shading_blacken_ground(&map->grid, (float)settings->relief.ground_level);
        options.ground_share = SHADING_BLACKENED_SHARE;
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

static bool from_one_picture(const JobRequest *request, Relief *relief, Text *summary, Error *error)
{
    const Settings *settings = request->settings;
    HeightMap *map = &relief->map;
    if (relief_takes_height_map(settings))
        return relief_read_pictures(request, &map->grid, relief, error);
    Lamps lamps;
    return relief_lamps_read(settings->relief.light, &lamps, error) &&
           relief_read_pictures(request, &map->grid, relief, error) && varies(&map->grid, error) &&
           heights_from_shading(settings, &lamps, map, summary, error);
}

/* Before relief.depth_mm hides it: the shape is then wrong at any depth. */
static void warn_if_too_deep(const HeightMap *map, Text *summary)
{
    double depth_mm = grid_max(&map->grid), side_mm = grid_longer_side(&map->grid) * map->pitch_mm;
    if (depth_mm > DEEPEST_LIKELY * side_mm)
        text_printf(summary,
                    "Warning: the shape is probably wrong. It came out %.0f mm deep in a picture "
                    "of %.0f mm. Check the light and the ground, and look at a .png first.\n",
                    depth_mm, side_mm);
}

static bool from_any_source(const JobRequest *request, Relief *relief, Text *summary, Error *error)
{
    bool model = relief_is_model(request), drawn = relief_takes_height_map(request->settings);
    if (request->more_photo_count > 0 && (model || drawn))
        return FAIL_USAGE(error, "Give one file. Only pictures under lamps can be several.",
                          "a relief is made from one %s", model ? "model" : "height map");
    if (model)
        return relief_from_model(request, relief, summary, error);
    if (!check_settings(request, error) ||
        !(request->more_photo_count ? relief_from_lamps : from_one_picture)(request, relief,
                                                                            summary, error))
        return false;
    if (!drawn)
        warn_if_too_deep(&relief->map, summary);
    return true;
}

bool relief_recover(const JobRequest *request, Relief *relief, Text *summary, Error *error)
{
    const Settings *settings = request->settings;
    HeightMap *map = &relief->map;
    progress_report(request->progress, "recovering heights", 0);
    if (!from_any_source(request, relief, summary, error) || !varies(&map->grid, error))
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

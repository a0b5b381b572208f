/* From picture files to grids. */
#include <string.h>

#include "format/picture/exif.h"
#include "format/picture/picture.h"
#include "geometry/grid/grid_filter.h"
#include "job/relief/relief_sources.h"
#include "vision/lamps/springs.h"

enum { LEAST_SIDE_PX = 8, DEEP_LEVELS = UINT16_MAX + 1 };

/* What each stored value stands for; NAN for a missing height. */
static double *meaning_of_values(const Image *image, const Settings *settings)
{
    int levels = image->deep ? DEEP_LEVELS : UINT8_MAX + 1;
    bool heights = relief_takes_height_map(settings);
    double *meaning = NEW(double, (size_t)levels);
    for (int i = 0; i < levels; i++) {
        double value = (double)i / (levels - 1);
        meaning[i] = !heights                  ? light_from_value(value, settings->camera.gamma)
                     : settings->relief.invert ? 1 - value
                                               : value;
    }
    if (heights && strcmp(settings->relief.missing, "none") != 0)
        meaning[strcmp(settings->relief.missing, "black") ? levels - 1 : 0] = NAN;
    return meaning;
}

/* Averaged over squares of `reduction` pixels, bottom row first. NAN where all are missing. */
static Grid reduced_grid(const Image *image, const double *meaning, int reduction)
{
    Grid grid = grid_create(image->width / reduction, image->height / reduction, 0);
    for (int y = 0; y < grid.height; y++)
        for (int x = 0; x < grid.width; x++) {
            double sum = 0, known = 0;
            for (int v = y * reduction; v < (y + 1) * reduction; v++) {
                size_t first = (size_t)(image->height - 1 - v) * image->width + x * reduction;
                for (size_t i = first; i < first + (size_t)reduction; i++) {
                    double value = meaning[image->deep ? image->deep[i] : image->pixels[i]];
                    sum += isnan(value) ? 0 : value;
                    known += !isnan(value);
                }
            }
            grid_row(&grid, y)[x] = known > 0 ? (float)(sum / known) : NAN;
        }
    return grid;
}

/* Black is no longer the floor, so the lowest height that is known becomes it. */
static bool fill_missing(Grid *grid, Error *error)
{
    float lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < grid_count(grid); i++) {
        lowest = fminf(lowest, grid->values[i]);
        highest = fmaxf(highest, grid->values[i]);
    }
    if (lowest > highest)
        return FAIL(error, "Check relief.missing.", "every pixel of the height map is missing");
    grid_add(grid, -lowest);
    springs_fill_holes(grid);
    for (size_t i = 0; i < grid_count(grid); i++)
        grid->values[i] = (float)clamp(grid->values[i], 0, highest - lowest);
    return true;
}

static bool take_size(const Image *image, const Settings *settings, Relief *relief, Error *error)
{
    relief->picture_width = image->width;
    relief->picture_height = image->height;
    relief->reduction =
        ((int)fmax(image->width, image->height) - 1) / settings->relief.detail_px + 1;
    double pixel_mm = isnan(settings->relief.width_mm) ? settings->camera.mm_per_pixel
                                                       : settings->relief.width_mm / image->width;
    relief->map.pitch_mm = pixel_mm * relief->reduction;
    return fmin(image->width, image->height) / relief->reduction >= LEAST_SIDE_PX ||
           FAIL(error, "Use a larger picture.", "a picture of %dx%d pixels is too narrow",
                image->width, image->height);
}

static bool check_same_size(const Image *image, const Relief *relief, Error *error)
{
    return (image->width == relief->picture_width && image->height == relief->picture_height) ||
           FAIL(error, "Take all the pictures with one camera, and do not move it.",
                "it has %dx%d pixels, but the first has %dx%d", image->width, image->height,
                relief->picture_width, relief->picture_height);
}

static bool grid_of(const Image *image, const Settings *settings, int reduction, Grid *grid,
                    Error *error)
{
    double *meaning = meaning_of_values(image, settings);
    *grid = reduced_grid(image, meaning, reduction);
    free(meaning);
    if (relief_takes_height_map(settings) && strcmp(settings->relief.missing, "none") != 0 &&
        !fill_missing(grid, error))
        return false;
    if (settings->relief.median_px > 0)
        grid_median(grid, settings->relief.median_px);
    return true;
}

bool relief_read_pictures(const JobRequest *request, Grid *pictures, Relief *relief, Error *error)
{
    const Settings *settings = request->settings;
    /* A camera that looks straight down tags each picture at random, so the first speaks for all.
     */
    ExifOrientation orientation = exif_orientation(request->photo);
    bool ok = true;
    for (size_t i = 0; ok && i <= request->more_photo_count; i++) {
        Image image = {0};
        ok = picture_decode(i ? &request->more_photos[i - 1] : request->photo, &image, error) &&
             exif_turn_upright(&image, orientation, error) &&
             (i ? check_same_size(&image, relief, error)
                : take_size(&image, settings, relief, error)) &&
             grid_of(&image, settings, relief->reduction, &pictures[i], error);
        image_free(&image);
        if (!ok && request->more_photo_count > 0)
            error_prefix(error, "picture %zu", i + 1);
    }
    return ok;
}

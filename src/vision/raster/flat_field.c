#include "vision/raster/flat_field.h"

#include <string.h>

#include "base/parallel.h"
#include "base/vectorised.h"
#include "geometry/least_squares.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"

enum { LEAST_SIDE_PX = 32, CELLS_ACROSS = 480, BAND_ROWS = 64, SURFACE_TERMS = 6 };

/* Below this linear light there is only noise, which must not be blown up into marks. */
static const float DARKEST_BACKGROUND = 0.02F;
/* Below this share of the brightest paper lies the desk, whose grain is no drawing. */
static const float DIMMEST_PAPER = 0.2F;

/* The background's light, one value for each square cell of the picture. */
typedef struct {
    const Image *image, *empty;
    const Tone *tone;
    Image *even;
    int cell_px, columns, rows;
    float *light;
} Background;

static bool background_create(Background *background, Image *cells, Error *error)
{
    const Image *image = background->image;
    int shorter = image->width < image->height ? image->width : image->height;
    if (shorter < LEAST_SIDE_PX)
        return FAIL(error, "Use a larger picture.", "a picture of %d x %d pixels is too small",
                    image->width, image->height);
    background->cell_px = (int)clamp(shorter * 1.5 / CELLS_ACROSS, 2, 16);
    if (!reduce_light(image, background->cell_px, cells, error))
        return false;
    background->columns = cells->width;
    background->rows = cells->height;
    background->light = NEW(float, (size_t)cells->width *(size_t)cells->height);
    return true;
}

/* What to multiply each pixel of row y by. */
static void gains_of_row(const Background *background, int y, float *gains)
{
    int side = background->cell_px;
    float row = (float)clamp((y + 0.5) / side - 0.5, 0, background->rows - 1.001);
    const float *above = background->light + (size_t)row * (size_t)background->columns;
    const float *below = above + background->columns;
    float down = row - floorf(row);
    float from = 0;
    for (int column = 0, x = 0; x < background->image->width; column++) {
        int at = column < background->columns ? column : background->columns - 1;
        float light = above[at] + (below[at] - above[at]) * down;
        float to =
            FLAT_FIELD_BACKGROUND / (light > DARKEST_BACKGROUND ? light : DARKEST_BACKGROUND);
        float slope = column ? (to - from) / (float)side : 0;
        int end = column * side + side / 2;
        for (; x < end && x < background->image->width; x++)
            gains[x] = to - slope * (float)(end - x);
        from = to;
    }
}

static inline float floored_light(const Tone *tone, uint8_t value)
{
    return tone->linear[value] > DARKEST_BACKGROUND ? tone->linear[value] : DARKEST_BACKGROUND;
}

static void divide_band(void *context, size_t band)
{
    const Background *background = context;
    const Tone *tone = background->tone;
    int width = background->image->width;
    float *gains = NEW(float, (size_t)width);
    int top = (int)band * BAND_ROWS;
    for (int y = top; y < top + BAND_ROWS && y < background->image->height; y++) {
        gains_of_row(background, y, gains);
        for (int x = 0; background->empty && x < width; x++)
            gains[x] /= floored_light(tone, image_row(background->empty, y)[x]);
        const uint8_t *from = image_row(background->image, y);
        uint8_t *to = image_row(background->even, y);
        for (int x = 0; x < width; x++) {
            int value = (int)(floored_light(tone, from[x]) * gains[x] + 0.5F);
            to[x] = (uint8_t)(value < 255 ? value : 255);
        }
    }
    free(gains);
}

static bool divide(Background *background, Error *error)
{
    const Image *image = background->image;
    if (!image_create(background->even, image->width, image->height, error))
        return false;
    parallel_for((size_t)(image->height + BAND_ROWS - 1) / BAND_ROWS, divide_band, background);
    return true;
}

/* The cells are first carried on past the border, so that a dark surround stays wide. They end
 * two cells darker than a plain closing: beside the surround, too bright a guess would make ink. */
static bool wipe_marks(Background *background, const Image *cells, int radius, Error *error)
{
    Image wide;
    if (!image_create(&wide, cells->width + 2 * radius, cells->height + 2 * radius, error))
        return false;
    for (int y = 0; y < wide.height; y++) {
        const uint8_t *from = image_row(cells, (int)clamp(y - radius, 0, cells->height - 1));
        uint8_t *to = image_row(&wide, y);
        memset(to, from[0], (size_t)radius);
        memcpy(to + radius, from, (size_t)cells->width);
        memset(to + radius + cells->width, from[cells->width - 1], (size_t)radius);
    }
    grey_dilate(&wide, radius);
    grey_erode(&wide, radius + 2);
    Histogram histogram = histogram_of(&wide, 2);
    float least = DIMMEST_PAPER * background->tone->linear[histogram_quantile(&histogram, 0.99)];
    for (int y = 0; y < cells->height; y++) {
        for (int x = 0; x < cells->width; x++) {
            float light = background->tone->linear[image_row(&wide, y + radius)[x + radius]];
            background->light[y * cells->width + x] = light < least ? 0 : light;
        }
    }
    image_free(&wide);
    return true;
}

bool flat_field_by_paper(const Image *image, const Tone *tone, double widest_px, Image *even,
                         Error *error)
{
    Background background = {.image = image, .tone = tone, .even = even};
    Image cells = {0};
    bool done = background_create(&background, &cells, error);
    if (done) {
        double radius = clamp(widest_px / 2 / background.cell_px + 1, 3, CELLS_ACROSS / 2.0);
        done = wipe_marks(&background, &cells, (int)radius, error) && divide(&background, error);
    }
    image_free(&cells);
    free(background.light);
    return done;
}

static void surface_terms(const Background *background, int cell, double terms[SURFACE_TERMS])
{
    int row = cell / background->columns;
    double x = (double)(cell % background->columns) / background->columns - 0.5;
    double y = (double)row / background->rows - 0.5;
    const double values[SURFACE_TERMS] = {1, x, y, x * x, x * y, y * y};
    memcpy(terms, values, sizeof values);
}

static double surface_at(const double weights[SURFACE_TERMS], const double terms[SURFACE_TERMS])
{
    double sum = 0;
    for (int i = 0; i < SURFACE_TERMS; i++)
        sum += weights[i] * terms[i];
    return sum;
}

typedef struct {
    const Background *background;
    Ints cells;
} SurfaceFit;

static void surface_residuals(const void *context, size_t group, const double *weights,
                              const double *own, double *out)
{
    (void)group;
    (void)own;
    const SurfaceFit *fit = context;
    for (size_t i = 0; i < fit->cells.count; i++) {
        double terms[SURFACE_TERMS];
        surface_terms(fit->background, fit->cells.items[i], terms);
        *out++ = surface_at(weights, terms) - fit->background->light[fit->cells.items[i]];
    }
    for (int i = 1; i < SURFACE_TERMS; i++) /* stays flat where the cells say nothing */
        *out++ = sqrt(1e-5 * (double)fit->cells.count) * weights[i];
}

/* Fits the cells that lie near the surface as it is, so that each fit reaches a little further. */
static void refit_surface(const Background *background, double least_share,
                          double weights[SURFACE_TERMS])
{
    SurfaceFit fit = {.background = background};
    for (int cell = 0; cell < background->columns * background->rows; cell += 13) {
        double terms[SURFACE_TERMS];
        surface_terms(background, cell, terms);
        double share = background->light[cell] / surface_at(weights, terms);
        if (share > least_share && share < 1.3)
            ARRAY_PUSH(&fit.cells, cell);
    }
    LeastSquares problem = {.shared_count = SURFACE_TERMS,
                            .group_count = 1,
                            .rows = fit.cells.count + SURFACE_TERMS - 1,
                            .residuals = surface_residuals,
                            .context = &fit};
    double fitted[SURFACE_TERMS];
    memcpy(fitted, weights, sizeof fitted);
    if (problem.rows > SURFACE_TERMS && !isnan(least_squares_solve(&problem, fitted, NULL)))
        memcpy(weights, fitted, sizeof fitted);
    ARRAY_FREE(&fit.cells);
}

static void fit_surface(Background *background, const Image *cells, const Image *empty_cells)
{
    int count = background->columns * background->rows;
    Histogram histogram = {0};
    for (int i = 0; i < count; i++) {
        float light = background->tone->linear[cells->pixels[i]];
        if (empty_cells->pixels)
            light /= floored_light(background->tone, empty_cells->pixels[i]);
        background->light[i] = light;
        histogram.counts[(int)clamp(128 * sqrtf(light), 0, 255)]++;
        histogram.total++;
    }
    double weights[SURFACE_TERMS] = {pow(histogram_quantile(&histogram, 0.96) / 128.0, 2) + 1e-6};
    /* The strict rounds lift the surface off a pale object that the first ones took in. */
    for (int round = 0; round < 16; round++)
        refit_surface(background, round >= 5 && round < 12 ? 0.98 : 0.9, weights);
    for (int i = 0; i < count; i++) {
        double terms[SURFACE_TERMS];
        surface_terms(background, i, terms);
        background->light[i] = (float)surface_at(weights, terms);
    }
}

bool flat_field_by_surface(const Image *image, const Image *empty, const Tone *tone, Image *even,
                           Error *error)
{
    Background background = {.image = image, .empty = empty, .tone = tone, .even = even};
    Image cells = {0};
    Image empty_cells = {0};
    bool done = background_create(&background, &cells, error) &&
                (!empty || reduce_light(empty, background.cell_px, &empty_cells, error));
    if (done) {
        fit_surface(&background, &cells, &empty_cells);
        done = divide(&background, error);
    }
    image_free(&cells);
    image_free(&empty_cells);
    free(background.light);
    return done;
}

VECTORISED static void soften_row(const uint8_t *above, uint8_t *restrict row, const uint8_t *below,
                                  uint16_t *restrict sums, int width)
{
    for (int x = 0; x < width; x++)
        sums[x] = (uint16_t)(above[x] + 2 * row[x] + below[x]);
    for (int x = 1; x < width - 1; x++)
        row[x] = (uint8_t)((sums[x - 1] + 2 * sums[x] + sums[x + 1] + 8) / 16);
}

void flat_field_soften(Image *even)
{
    size_t width = (size_t)even->width;
    uint8_t *kept = NEW(uint8_t, 2 * width);
    uint16_t *sums = NEW(uint16_t, width);
    memcpy(kept, even->pixels, width);
    for (int y = 1; y < even->height - 1; y++) {
        memcpy(kept + (size_t)(y % 2) * width, image_row(even, y), width);
        soften_row(kept + (size_t)(1 - y % 2) * width, image_row(even, y), image_row(even, y + 1),
                   sums, even->width);
    }
    free(kept);
    free(sums);
}

void flat_field_paint_outside(Image *even, const Points *ring, uint8_t value)
{
    for (int y = 0; ring->count && y < even->height; y++) {
        double left = even->width;
        double right = -1;
        for (size_t i = 0; i < ring->count; i++) {
            Vec2 a = ring->items[i];
            Vec2 b = ring->items[i + 1 < ring->count ? i + 1 : 0];
            if ((a.y <= y) != (b.y <= y)) {
                double x = vec2_mix(a, b, (y - a.y) / (b.y - a.y)).x;
                left = fmin(left, x);
                right = fmax(right, x);
            }
        }
        size_t first = (size_t)clamp(ceil(left), 0, even->width);
        size_t past = (size_t)clamp(floor(right) + 1, (double)first, even->width);
        memset(image_row(even, y), value, first);
        memset(image_row(even, y) + past, value, (size_t)even->width - past);
    }
}

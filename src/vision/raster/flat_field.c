#include "vision/raster/flat_field.h"

#include <string.h>

#include "base/parallel.h"
#include "base/vectorised.h"

enum { BAND_ROWS = 64 };

/* Below this linear light there is only noise, which must not be blown up into marks. */
static const float DARKEST_BACKGROUND = 0.01F;

typedef struct {
    const Image *image;
    const Grid *light;
    int cell_px, margin_px;
    float floored[256]; /* the light of each value */
    Image *even;
} Division;

/* What to multiply each pixel by, along the middle of one row of cells. */
static void gains_of_cells(const Division *division, int row, float *gains)
{
    const Grid *cells = division->light;
    int side = division->cell_px, width = division->image->width;
    const float *lights = grid_row(cells, index_within(row, cells->height));
    float from = 0;
    for (int column = 0, x = 0; x < width; column++) {
        float light = lights[index_within(column, cells->width)];
        float to =
            FLAT_FIELD_BACKGROUND / (light > DARKEST_BACKGROUND ? light : DARKEST_BACKGROUND);
        float slope = column ? (to - from) / (float)side : 0;
        int end = column * side + side / 2;
        for (int past = end < width ? end : width; x < past; x++)
            gains[x] = to - slope * (float)(end - x);
        from = to;
    }
}

VECTORISED static void multiply_row(uint8_t *restrict to, const uint8_t *restrict from,
                                    const float *restrict light, const float *restrict above,
                                    const float *restrict below, float down, int width)
{
    for (int x = 0; x < width; x++) {
        int value = (int)(light[from[x]] * (above[x] + (below[x] - above[x]) * down) + 0.5F);
        to[x] = (uint8_t)(value < 255 ? value : 255);
    }
}

static void divide_band(void *context, size_t band)
{
    const Division *division = context;
    int width = division->image->width, margin = division->margin_px;
    float *above = NEW(float, 2 * (size_t)width), *below = above + width;
    int top = (int)band * BAND_ROWS, ready = -1;
    for (int y = top; y < top + BAND_ROWS && y < division->even->height; y++) {
        uint8_t *to = image_row(division->even, y);
        memset(to, FLAT_FIELD_BACKGROUND, (size_t)division->even->width);
        if (y < margin || y >= margin + division->image->height)
            continue;
        float row = (float)clamp((y - margin + 0.5) / division->cell_px - 0.5, 0,
                                 division->light->height - 1);
        if ((int)row != ready) {
            ready = (int)row;
            gains_of_cells(division, ready, above);
            gains_of_cells(division, ready + 1, below);
        }
        multiply_row(to + margin, image_row(division->image, y - margin), division->floored, above,
                     below, row - (float)ready, width);
    }
    free(above);
}

bool flat_field_divide(const Image *image, const Tone *tone, const Grid *light, int cell_px,
                       int margin_px, Image *even, Error *error)
{
    Division division = {image, light, cell_px, margin_px, .even = even};
    for (int value = 0; value < 256; value++)
        division.floored[value] = fmaxf(tone->linear[value], DARKEST_BACKGROUND);
    if (!image_create(even, image->width + 2 * margin_px, image->height + 2 * margin_px, error))
        return false;
    parallel_for((size_t)(even->height + BAND_ROWS - 1) / BAND_ROWS, divide_band, &division);
    return true;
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

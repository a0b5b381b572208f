#include "vision/outline/outline_mask.h"

#include "base/parallel.h"
#include "base/vectorised.h"
#include "vision/raster/blobs.h"
#include "vision/raster/reduce.h"

/* Where the empty table is darker than this, a ratio to it says little: a stain under the leather
 * would look like a hole. */
#define LEAST_BACKGROUND 0.45F
/* Leather lets through less than this, of 255. */
enum { PALEST = 184, BAND_ROWS = 64 };

typedef struct {
    const TableView *view;
    float exposure;
    Image *mask;
    Image *mask_if_even; /* against the smooth lighting; the mask itself without the empty table */
    Image *shaded;       /* 255 where the empty table is dark */
} Division;

VECTORISED static void to_light(float *restrict light, const uint8_t *restrict values, int count,
                                const float *restrict linear)
{
    for (int x = 0; x < count; x++)
        light[x] = linear[values[x]];
}

/* Turns `level` from the smooth lighting into the background itself. */
VECTORISED static void take_background(float *restrict level, const float *restrict empty,
                                       int count, uint8_t *restrict shaded)
{
    for (int x = 0; x < count; x++) {
        float least = LEAST_BACKGROUND * level[x];
        shaded[x] = empty[x] < 0.8F * least ? 255 : 0;
        level[x] = empty[x] > least ? empty[x] : least;
    }
}

VECTORISED static void divide(uint8_t *restrict shares, const float *restrict light,
                              const float *restrict level, int count, float scale)
{
    for (int x = 0; x < count; x++) {
        int share = (int)(scale * light[x] / (level[x] + 1e-6F));
        shares[x] = (uint8_t)(share < 255 ? share : 255);
    }
}

static void divide_band(void *context, size_t band)
{
    const Division *division = context;
    const TableView *view = division->view;
    const TablePhoto *behind = table_has_empty(view) ? &view->empty : &view->photo;
    int width = division->mask->width, top = (int)band * BAND_ROWS;
    float *level = NEW(float, 3 * (size_t)width), *light = level + width, *empty = light + width;
    float scale = 255 / division->exposure;
    for (int y = top; y < top + BAND_ROWS && y < division->mask->height; y++) {
        lighting_row(&behind->lighting, y, width, level);
        to_light(light, image_row(&view->photo.cells, y), width, view->tone.linear);
        divide(image_row(division->mask_if_even, y), light, level, width, scale);
        if (table_has_empty(view)) {
            to_light(empty, image_row(&behind->cells, y), width, view->tone.linear);
            take_background(level, empty, width, image_row(division->shaded, y));
            divide(image_row(division->mask, y), light, level, width, scale);
        }
    }
    free(level);
}

int outline_wire_cells(const TableView *view)
{
    double wire = view->settings->table.wire_mm / table_cell_mm(view);
    return wire < 0.35 ? 0 : (int)clamp(ceil((wire + 1) / 2), 1, 16);
}

VECTORISED static void take_where(uint8_t *restrict into, const uint8_t *restrict from,
                                  const uint8_t *restrict where, size_t count)
{
    for (size_t i = 0; i < count; i++)
        into[i] = (uint8_t)((from[i] & where[i]) | (into[i] & ~where[i]));
}

/* Wipes out thin lines only where the empty table has them, and so spares thin leather. */
static void close_shaded(Image *mask, const Image *shaded, int radius)
{
    size_t count = (size_t)mask->width * (size_t)mask->height;
    Image closed = {mask->width, mask->height, memory_copy(mask->pixels, count, 1), NULL};
    grey_close(&closed, radius);
    take_where(mask->pixels, closed.pixels, shaded->pixels, count);
    image_free(&closed);
}

VECTORISED static void take_least(uint8_t *restrict into, const uint8_t *restrict from,
                                  size_t count)
{
    for (size_t i = 0; i < count; i++)
        into[i] = from[i] < into[i] ? from[i] : into[i];
}

VECTORISED static void stretch(uint8_t *values, int count, int level)
{
    int factor = 255 * 256 / (255 - level);
    for (int x = 0; x < count; x++)
        values[x] = (uint8_t)(values[x] > level ? (values[x] - level) * factor >> 8 : 0);
}

/* Brings each patch's own level down to zero, so that one threshold lies halfway up every edge. */
static void darken_pale(Image *mask)
{
    Blobs blobs = blobs_find(mask, PALEST, BLOBS_DARK);
    size_t *sums = NEW(size_t, blobs.blobs.count);
    for (size_t i = 0; i < blobs.runs.count; i++) {
        const Run *run = &blobs.runs.items[i];
        const uint8_t *row = image_row(mask, run->y);
        int length = run->end - run->begin;
        for (int part = 1; part < 8; part += 2)
            sums[run->blob] += (size_t)row[run->begin + length * part / 8] * (size_t)length;
    }
    for (size_t i = 0; i < blobs.runs.count; i++) {
        const Run *run = &blobs.runs.items[i];
        int level = (int)(sums[run->blob] / 4 / blobs.blobs.items[run->blob].area);
        if (level > 16)
            stretch(image_row(mask, run->y) + run->begin, run->end - run->begin, level);
    }
    free(sums);
    blobs_free(&blobs);
}

static void divide_all(Division division)
{
    division.exposure = (float)table_exposure(division.view) + 1e-6F;
    parallel_for((size_t)(division.mask->height + BAND_ROWS - 1) / BAND_ROWS, divide_band,
                 &division);
}

static bool mask_against_empty(const TableView *view, bool aligned, Image *mask, Error *error)
{
    Image even = {0}, shaded = {0};
    bool ok = image_create(&even, mask->width, mask->height, error) &&
              image_create(&shaded, mask->width, mask->height, error);
    if (ok) {
        int radius = outline_wire_cells(view);
        divide_all(
            (Division){.view = view, .mask = mask, .mask_if_even = &even, .shaded = &shaded});
        if (aligned)
            close_shaded(mask, &shaded, radius);
        else
            grey_close(mask, radius);
        /* Pale leather over a wire is as bright as the wire was. Open table has light nearby. */
        grey_dilate(&even, radius > 1 ? radius : 1);
        take_least(mask->pixels, even.pixels, (size_t)mask->width * (size_t)mask->height);
    }
    image_free(&even);
    image_free(&shaded);
    return ok;
}

bool outline_mask(const TableView *view, bool aligned, Image *mask, Error *error)
{
    if (!image_create(mask, view->photo.cells.width, view->photo.cells.height, error))
        return false;
    if (!table_has_empty(view)) {
        divide_all((Division){.view = view, .mask = mask, .mask_if_even = mask});
        grey_close(mask, outline_wire_cells(view));
    } else if (!mask_against_empty(view, aligned, mask, error)) {
        return false;
    }
    darken_pale(mask);
    return true;
}

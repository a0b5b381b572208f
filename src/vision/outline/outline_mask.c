#include "vision/outline/outline_mask.h"

#include "base/parallel.h"
#include "base/vectorised.h"
#include "vision/edge/edge_wall.h"
#include "vision/outline/outline_wires.h"
#include "vision/raster/blobs.h"
#include "vision/raster/reduce.h"

/* Where the empty table is darker than this, a ratio to it says little: a stain under the leather
 * would look like a hole. */
#define LEAST_BACKGROUND 0.45F
/* Under this share of that floor, the division no longer takes a wire out. */
#define SHADED_SHARE 0.8F
/* A patch darker than this, of 255, moves the half level by under a thirtieth of a cell. */
enum { BLACK_LEVEL = 16, BAND_ROWS = 64 };
/* A fragment is part of a patch that is this many times larger, when only shade parts them. */
enum { FRAGMENT_TIMES = 8 };
/* The widest shiny flank or lit wall that may part a fragment from its patch. */
#define WIDEST_SHINE_MM 2.5
/* No tip enters a hole this small, and a stain behind it may show no wire to prove itself by. */
#define SMALL_HOLE_MM 3.5
/* Of 255: the darkest stain passes more, and the grain of leather in room light shows less. */
enum { DIMMEST_HOLE = 96 };
/* Of 255: a darker wall is safely under the threshold, as a top face is. */
enum { DARK_WALL = 96 };

typedef struct {
    const TableView *view;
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
        shaded[x] = empty[x] < SHADED_SHARE * least ? 255 : 0;
        level[x] = empty[x] > least ? empty[x] : least;
    }
}

VECTORISED static void divide(uint8_t *restrict shares, const float *restrict light,
                              const float *restrict level, int count)
{
    for (int x = 0; x < count; x++) {
        int share = (int)(255 * light[x] / (level[x] + 1e-6F));
        shares[x] = (uint8_t)(share < 255 ? share : 255);
    }
}

VECTORISED static void undo_gain(float *restrict light, const float *restrict gain, int count)
{
    for (int x = 0; x < count; x++)
        light[x] /= gain[x] + 1e-3F;
}

static void divide_band(void *context, size_t band)
{
    const Division *division = context;
    const TableView *view = division->view;
    const TablePhoto *behind = table_has_empty(view) ? &view->empty : &view->photo;
    int width = division->mask->width, top = (int)band * BAND_ROWS;
    float *level = NEW(float, 3 * (size_t)width), *light = level + width, *empty = light + width;
    for (int y = top; y < top + BAND_ROWS && y < division->mask->height; y++) {
        lighting_row(&behind->lighting, y, width, level);
        to_light(light, image_row(&view->photo.cells, y), width, view->tone.linear);
        if (table_has_empty(view)) {
            lighting_row(&view->gain, y, width, empty);
            undo_gain(light, empty, width);
        }
        divide(image_row(division->mask_if_even, y), light, level, width);
        if (table_has_empty(view)) {
            to_light(empty, image_row(&behind->cells, y), width, view->tone.linear);
            take_background(level, empty, width, image_row(division->shaded, y));
            divide(image_row(division->mask, y), light, level, width);
        }
    }
    free(level);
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
static void darken_pale(Image *mask, const Blobs *pale)
{
    size_t *sums = NEW(size_t, pale->blobs.count);
    for (size_t i = 0; i < pale->runs.count; i++) {
        const Run *run = &pale->runs.items[i];
        const uint8_t *row = image_row(mask, run->y);
        int length = run->end - run->begin;
        for (int part = 1; part < 8; part += 2)
            sums[run->blob] += (size_t)row[run->begin + length * part / 8] * (size_t)length;
    }
    for (size_t i = 0; i < pale->runs.count; i++) {
        const Run *run = &pale->runs.items[i];
        int level = (int)(sums[run->blob] / 4 / pale->blobs.items[run->blob].area);
        if (level > BLACK_LEVEL)
            stretch(image_row(mask, run->y) + run->begin, run->end - run->begin, level);
    }
    free(sums);
}

static void divide_all(Division division)
{
    parallel_for((size_t)(division.mask->height + BAND_ROWS - 1) / BAND_ROWS, divide_band,
                 &division);
}

static bool mask_against_empty(const TableView *view, bool aligned, TableMask *mask, Error *error)
{
    Image *shares = &mask->shares, even = {0}, shaded = {0};
    bool ok = image_create(&even, shares->width, shares->height, error) &&
              image_create(&shaded, shares->width, shares->height, error);
    if (ok) {
        divide_all(
            (Division){.view = view, .mask = shares, .mask_if_even = &even, .shaded = &shaded});
        mask->netted = outline_wipe_wires(view, &even, aligned ? &shaded : NULL, shares);
        /* Pale leather over a wire is as bright as the wire was. Open table has light nearby. */
        grey_dilate(&even, (int)fmax(outline_wire_cells(view), 1));
        take_least(shares->pixels, even.pixels, (size_t)even.width * (size_t)even.height);
    }
    image_free(&even);
    image_free(&shaded);
    return ok;
}

bool outline_mask(const TableView *view, bool aligned, TableMask *mask, Error *error)
{
    *mask = (TableMask){0};
    Image *shares = &mask->shares;
    if (!image_create(shares, view->photo.cells.width, view->photo.cells.height, error))
        return false;
    if (table_has_empty(view))
        return mask_against_empty(view, aligned, mask, error);
    divide_all((Division){.view = view, .mask = shares, .mask_if_even = shares});
    mask->netted = outline_wipe_wires(view, shares, NULL, shares);
    return true;
}

static void darken_round(Image *mask, const Blobs *pale, int owner, const Blob *fragment, int reach)
{
    for (int y = fragment->top - reach; y <= fragment->bottom + reach; y++)
        for (int x = fragment->left - reach; x <= fragment->right + reach; x++)
            if (blobs_at(pale, x, y) == owner && image_row(mask, y)[x] >= MASK_THRESHOLD)
                image_row(mask, y)[x] = MASK_THRESHOLD / 2;
}

/* A shiny face mirrors the table, and can cut a dark corner off from its patch. */
static void join_fragments(const TableView *view, Image *mask, const Blobs *pale)
{
    Blobs dark = blobs_find(mask, MASK_THRESHOLD, BLOBS_DARK);
    int *owners = NEW(int, dark.blobs.count);
    size_t *largest = NEW(size_t, pale->blobs.count);
    for (size_t i = 0, next = 0; i < dark.runs.count; i++) {
        const Run *run = &dark.runs.items[i];
        if (run->blob != (int)next)
            continue;
        int owner = owners[next++] = blobs_at(pale, run->begin, run->y);
        if (owner >= 0 && dark.blobs.items[run->blob].area > largest[owner])
            largest[owner] = dark.blobs.items[run->blob].area;
    }
    double cell_mm = table_cell_mm(view), least = pow(WIDEST_SHINE_MM / cell_mm, 2);
    for (size_t i = 0; i < dark.blobs.count; i++) {
        const Blob *blob = &dark.blobs.items[i];
        if (owners[i] >= 0 && !pale->blobs.items[owners[i]].touches_border &&
            (double)blob->area > least && FRAGMENT_TIMES * blob->area < largest[owners[i]])
            darken_round(mask, pale, owners[i], blob,
                         (int)fmin(WIDEST_SHINE_MM / cell_mm, mask->width));
    }
    free(owners);
    free(largest);
    blobs_free(&dark);
}

/* A small hole may never show all the light: it can lie over a stain or two wires, and its own wall
 * hides part of it. Its brightest cell is taken for all the light. */
static void brighten_small_holes(const TableView *view, Image *mask)
{
    Blobs light = blobs_find(mask, DIMMEST_HOLE / 2, BLOBS_LIGHT);
    uint8_t *peaks = NEW(uint8_t, light.blobs.count);
    double widest = SMALL_HOLE_MM / table_cell_mm(view);
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < light.runs.count; i++) {
            const Run *run = &light.runs.items[i];
            const Blob *blob = &light.blobs.items[run->blob];
            uint8_t *row = image_row(mask, run->y), *peak = &peaks[run->blob];
            if (blob->right - blob->left > widest || blob->bottom - blob->top > widest)
                continue;
            for (int x = run->begin; x < run->end; x++)
                if (!pass)
                    *peak = row[x] > *peak ? row[x] : *peak;
                else if (*peak >= DIMMEST_HOLE)
                    row[x] = (uint8_t)(row[x] * 255 / *peak);
        }
    free(peaks);
    blobs_free(&light);
}

/* How many steps lead over grey cells to one that is dark, or less than 0 to one that is open. */
static int steps_across_grey(const Image *mask, int x, int y, int way, int palest, int most)
{
    for (int steps = 1; steps <= most; steps++) {
        int to_x = x + steps * (way % 3 - 1), to_y = y + steps * (way / 3 - 1);
        if (to_x < 0 || to_y < 0 || to_x >= mask->width || to_y >= mask->height)
            break;
        int value = image_row(mask, to_y)[to_x];
        if (value < DARK_WALL || value >= palest)
            return value < DARK_WALL ? steps : -steps;
    }
    return 0;
}

/* A cell next to the open table is only the edge's blur. */
static bool lies_in_wall(const Image *mask, int x, int y, int palest, int widest)
{
    int steps[9] = {0};
    for (int way = 0; way < 9; way++) {
        steps[way] = way == 4 ? 0 : steps_across_grey(mask, x, y, way, palest, widest);
        if (steps[way] == -1 && way % 2)
            return false;
    }
    for (int way = 0; way < 9; way++)
        if (steps[way] > 0 && steps[8 - way] < 0 && steps[way] - steps[8 - way] <= widest + 1)
            return true;
    return false;
}

void outline_mask_fill_walls(const TableView *view, Image *mask)
{
    int palest = (int)lroundf(255 * table_palest_share(view));
    int widest = (int)ceil(WIDEST_WALL_PX / view->cell_px);
    ARRAY(uint8_t *) walls = {0};
    for (int y = 0; y < mask->height; y++) {
        uint8_t *row = image_row(mask, y);
        for (int x = 0; x < mask->width; x++)
            if (row[x] > DARK_WALL && row[x] < palest && lies_in_wall(mask, x, y, palest, widest))
                ARRAY_PUSH(&walls, row + x);
    }
    for (size_t i = 0; i < walls.count; i++)
        *walls.items[i] = DARK_WALL;
    ARRAY_FREE(&walls);
}

void outline_mask_settle(const TableView *view, Image *mask)
{
    Blobs pale = blobs_find(mask, (int)lroundf(255 * table_palest_share(view)), BLOBS_DARK);
    darken_pale(mask, &pale);
    join_fragments(view, mask, &pale);
    brighten_small_holes(view, mask);
    blobs_free(&pale);
}

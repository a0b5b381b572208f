/* Each block's level is near its brightest pixels. Starting from a bright block, the background
 * spreads to every neighbour that is not much darker; other blocks pass on what they inherit, so
 * that the light inside a hole is judged against the light round its patch. */
#include "vision/raster/lighting.h"

#include "base/memory.h"
#include "geometry/vector.h"
#include "vision/raster/threshold.h"

#define LEAST_LIT_RATIO 0.7F

static int block_value(const Image *image, int left, int top, int side)
{
    Histogram histogram = {0};
    int stride = side >= 16 ? 3 : 1;
    for (int y = top; y < top + side && y < image->height; y += stride)
        for (int x = left; x < left + side && x < image->width; x += stride) {
            histogram.counts[image_row(image, y)[x]]++;
            histogram.total++;
        }
    return histogram_quantile(&histogram, 0.9);
}

/* A block of a typical bright level: the very brightest may be a lamp or a reflection. */
static int seed_block(const uint8_t *values, int count)
{
    int brightest = 0, seed = 0;
    for (int i = 0; i < count; i++)
        brightest = values[i] > brightest ? values[i] : brightest;
    Histogram bright = {0};
    for (int i = 0; i < count; i++) {
        bright.counts[values[i]] += 5 * values[i] >= 4 * brightest;
        bright.total += 5 * values[i] >= 4 * brightest;
    }
    for (int typical = histogram_quantile(&bright, 0.5); values[seed] != typical;)
        seed++;
    return seed;
}

/* The blocks reached so far. Lit ones spread first, so that the light is followed round an object
 * and never guessed across it. */
typedef struct {
    int *lit, *dark;
    int lit_count, dark_count;
    bool *reached;
} Front;

static void reach(Lighting *lighting, Front *front, int column, int row, float inherited)
{
    int block = row * lighting->columns + column;
    if (column < 0 || row < 0 || column >= lighting->columns || row >= lighting->rows ||
        front->reached[block])
        return;
    front->reached[block] = true;
    lighting->lit[block] = lighting->levels[block] >= LEAST_LIT_RATIO * inherited;
    if (lighting->lit[block]) {
        front->lit[front->lit_count++] = block;
    } else {
        lighting->levels[block] = inherited;
        front->dark[front->dark_count++] = block;
    }
}

static void spread(Lighting *lighting, int seed)
{
    size_t count = (size_t)lighting->columns * (size_t)lighting->rows;
    Front front = {.lit = NEW(int, count), .dark = NEW(int, count), .reached = NEW(bool, count)};
    reach(lighting, &front, seed % lighting->columns, seed / lighting->columns, 0);
    for (int lit = 0, dark = 0; lit < front.lit_count || dark < front.dark_count;) {
        int block = lit < front.lit_count ? front.lit[lit++] : front.dark[dark++];
        int column = block % lighting->columns, row = block / lighting->columns;
        float level = lighting->levels[block];
        reach(lighting, &front, column - 1, row, level);
        reach(lighting, &front, column + 1, row, level);
        reach(lighting, &front, column, row - 1, level);
        reach(lighting, &front, column, row + 1, level);
    }
    free(front.lit);
    free(front.dark);
    free(front.reached);
}

Lighting lighting_measure(const Image *image, const Tone *tone, int block_px)
{
    Lighting lighting = {.columns = (image->width + block_px - 1) / block_px,
                         .rows = (image->height + block_px - 1) / block_px,
                         .block_px = block_px};
    int count = lighting.columns * lighting.rows;
    lighting.levels = NEW(float, (size_t)count);
    lighting.lit = NEW(bool, (size_t)count);
    uint8_t *values = NEW(uint8_t, (size_t)count);
    for (int i = 0; i < count; i++) {
        values[i] = (uint8_t)block_value(image, i % lighting.columns * block_px,
                                         i / lighting.columns * block_px, block_px);
        lighting.levels[i] = tone->linear[values[i]];
    }
    spread(&lighting, seed_block(values, count));
    free(values);
    return lighting;
}

/* The level on row y, through the middle of one column of blocks. */
static float column_level(const Lighting *lighting, int column, int y)
{
    float row = (float)clamp((y + 0.5) / lighting->block_px - 0.5, 0, lighting->rows - 1);
    int upper = (int)row, lower = upper + 1 < lighting->rows ? upper + 1 : upper;
    const float *levels = lighting->levels + (int)clamp(column, 0, lighting->columns - 1);
    float from = levels[upper * lighting->columns], to = levels[lower * lighting->columns];
    return from + (to - from) * (row - (float)upper);
}

void lighting_row(const Lighting *lighting, int y, int width, float *levels)
{
    int side = lighting->block_px;
    float from = column_level(lighting, 0, y);
    for (int column = 0, start = -side / 2; start < width; column++, start += side) {
        float to = column_level(lighting, column, y), slope = (to - from) / (float)side;
        int end = start + side < width ? start + side : width;
        for (int x = start < 0 ? 0 : start; x < end; x++)
            levels[x] = from + slope * (float)(x - start);
        from = to;
    }
}

float lighting_at(const Lighting *lighting, int x, int y)
{
    int side = lighting->block_px, column = (x + side / 2) / side;
    float from = column_level(lighting, column - 1, y), to = column_level(lighting, column, y);
    return from + (to - from) * (float)((x + side / 2) % side) / (float)side;
}

void lighting_free(Lighting *lighting)
{
    free(lighting->levels);
    free(lighting->lit);
    *lighting = (Lighting){0};
}

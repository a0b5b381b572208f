/* Each block's level is near its brightest pixels. Starting from a bright block, the background
 * spreads to every neighbour that is not much darker; other blocks pass on what they inherit, so
 * that the light inside a hole is judged against the light round its patch. */
#include "vision/raster/lighting.h"

#include "base/median.h"
#include "base/memory.h"
#include "geometry/least_squares.h"
#include "geometry/vector.h"
#include "vision/raster/threshold.h"

/* Above the wires and most objects in a block, and below its noise. */
#define BLOCK_QUANTILE 0.9
/* The few blocks above this may show a lamp or a reflection. */
#define BRIGHTEST_QUANTILE 0.95
/* Blocks with this share of the brightest light are open table, when things on it are dark. */
#define BRIGHT_SHARE 0.6F
/* Lamps that flicker or are still cold keep this share of their typical gain. Without a floor, the
 * gain would creep down through a stain into pale leather. */
#define LEAST_GAIN_SHARE 0.62F
/* Blocks along an edge are a third of their neighbourhood, and at a corner more. */
#define STEADY_QUANTILE 0.65
/* A block whose neighbour has less of its light than this shows a lamp, or the bare panel beside a
 * diffusing sheet. It says nothing of the background round it. */
#define GLARE_SHARE 0.72F
/* Keeps the trend flat where no block says otherwise. */
#define TREND_RIDGE 0.05
enum { TREND_TERMS = 6, SPARSE_BLOCK_PX = 16, SPARSE_STRIDE_PX = 3 };

/* The least share of a neighbour's light with which a block is still background. */
static float least_lit_share(LightingCover cover)
{
    return cover == COVER_CLEAR ? 0.88F : 0.7F;
}

static size_t block_count(const Lighting *lighting)
{
    return (size_t)lighting->columns * (size_t)lighting->rows;
}

static int block_value(const Image *image, int left, int top, int side)
{
    Histogram histogram = {0};
    int stride = side >= SPARSE_BLOCK_PX ? SPARSE_STRIDE_PX : 1;
    for (int y = top; y < top + side && y < image->height; y += stride)
        for (int x = left; x < left + side && x < image->width; x += stride) {
            histogram.counts[image_row(image, y)[x]]++;
            histogram.total++;
        }
    return histogram_quantile(&histogram, BLOCK_QUANTILE);
}

/* The block at this quantile, among those that show at least `least`. */
static int block_at_quantile(const Lighting *lighting, float least, double quantile)
{
    size_t count = 0;
    float *levels = NEW(float, block_count(lighting));
    for (size_t i = 0; i < block_count(lighting); i++)
        if (lighting->seen[i] >= least)
            levels[count++] = lighting->seen[i];
    float level = quantile_of(levels, count, quantile);
    free(levels);
    int nearest = 0;
    for (int i = 1; i < (int)block_count(lighting); i++)
        if (fabsf(lighting->seen[i] - level) < fabsf(lighting->seen[nearest] - level))
            nearest = i;
    return nearest;
}

/* The blocks reached so far. Lit ones spread first, so that the light is followed round an object
 * and never guessed across it. */
typedef struct {
    Lighting *lighting;
    float least_share, floor;
    const float *trend;
    int *lit, *dark;
    int lit_count, dark_count;
    float *passed; /* what each block hands on, over the trend; below 0 until it is reached */
} Front;

static void reach(Front *front, int column, int row, float inherited)
{
    Lighting *lighting = front->lighting;
    int block = row * lighting->columns + column;
    if (column < 0 || row < 0 || column >= lighting->columns || row >= lighting->rows ||
        front->passed[block] >= 0)
        return;
    float seen = lighting->seen[block], own = seen / front->trend[block];
    lighting->lit[block] = own >= front->least_share * inherited && seen >= front->floor;
    if (lighting->lit[block]) {
        /* One odd block, on a stain or a reflection, must not lead its neighbours astray. */
        float step = sqrtf(front->least_share);
        bool glares = own * GLARE_SHARE > inherited;
        front->passed[block] =
            glares ? inherited : (float)clamp(own, inherited * step, inherited / step);
        lighting->levels[block] =
            fminf(seen, front->passed[block] * front->trend[block] * (glares ? 1 : 1 / step));
        front->lit[front->lit_count++] = block;
    } else {
        front->passed[block] = inherited;
        lighting->levels[block] = inherited * front->trend[block];
        front->dark[front->dark_count++] = block;
    }
}

/* Returns how many lit blocks join the seed without crossing an object. They come first in `lit`.
 */
static int spread(Front *front, int seed)
{
    int columns = front->lighting->columns, joined = 0;
    front->lit_count = front->dark_count = 0;
    for (size_t i = 0; i < block_count(front->lighting); i++)
        front->passed[i] = -1;
    reach(front, seed % columns, seed / columns, front->lighting->seen[seed] / front->trend[seed]);
    for (int lit = 0, dark = 0; lit < front->lit_count || dark < front->dark_count;) {
        joined = dark ? joined : front->lit_count;
        int block = lit < front->lit_count ? front->lit[lit++] : front->dark[dark++];
        int column = block % columns, row = block / columns;
        reach(front, column - 1, row, front->passed[block]);
        reach(front, column + 1, row, front->passed[block]);
        reach(front, column, row - 1, front->passed[block]);
        reach(front, column, row + 1, front->passed[block]);
    }
    return joined;
}

typedef struct {
    const Front *front;
    int count;
} TrendFit;

static double log_trend(const Lighting *lighting, int block, const double *weights)
{
    int row = block / lighting->columns;
    double x = (block % lighting->columns + 0.5) / lighting->columns - 0.5;
    double y = (row + 0.5) / lighting->rows - 0.5;
    return weights[0] + x * (weights[1] + x * weights[2] + y * weights[3]) +
           y * (weights[4] + y * weights[5]);
}

static void trend_residuals(const void *context, size_t group, const double *weights,
                            const double *own, double *out)
{
    (void)group;
    (void)own;
    const TrendFit *fit = context;
    const Lighting *lighting = fit->front->lighting;
    for (int i = 0; i < fit->count; i++) {
        int block = fit->front->lit[i];
        *out++ = log_trend(lighting, block, weights) - log(lighting->seen[block] + 1e-6);
    }
    for (int i = 0; i < TREND_TERMS; i++)
        *out++ = i ? TREND_RIDGE * weights[i] : 0;
}

/* The lens dims the table's rim by as much as a clear sheet dims its middle, so the light behind
 * such a sheet must follow the curve of the light round it. */
static void fit_trend(const Front *front, int joined, float *trend)
{
    TrendFit fit = {front, joined};
    LeastSquares problem = {.shared_count = TREND_TERMS,
                            .group_count = 1,
                            .rows = (size_t)joined + TREND_TERMS,
                            .residuals = trend_residuals,
                            .context = &fit};
    double weights[TREND_TERMS] = {0};
    if (joined <= TREND_TERMS || isnan(least_squares_solve(&problem, weights, NULL)))
        return;
    weights[0] = 0;
    for (int i = 0; i < (int)block_count(front->lighting); i++)
        trend[i] = (float)exp(clamp(log_trend(front->lighting, i, weights), -1, 1));
}

static void find_background(Lighting *lighting, LightingCover cover, int seed, float floor)
{
    size_t count = block_count(lighting);
    float *trend = NEW(float, count);
    for (size_t i = 0; i < count; i++)
        trend[i] = 1;
    Front front = {.lighting = lighting,
                   .least_share = least_lit_share(cover),
                   .floor = floor,
                   .trend = trend,
                   .lit = NEW(int, count),
                   .dark = NEW(int, count),
                   .passed = NEW(float, count)};
    int joined = spread(&front, seed);
    if (cover == COVER_CLEAR) {
        fit_trend(&front, joined, trend);
        spread(&front, seed);
    }
    free(front.lit);
    free(front.dark);
    free(front.passed);
    free(trend);
}

static Lighting lighting_create(int columns, int rows, int block_px)
{
    size_t count = (size_t)columns * (size_t)rows;
    return (Lighting){columns,         rows, block_px, NEW(float, count), NEW(float, count),
                      NEW(bool, count)};
}

Lighting lighting_measure_under(const Image *image, const Tone *tone, int block_px,
                                LightingCover cover)
{
    Lighting lighting = lighting_create((image->width + block_px - 1) / block_px,
                                        (image->height + block_px - 1) / block_px, block_px);
    for (int i = 0; i < (int)block_count(&lighting); i++)
        lighting.seen[i] = tone->linear[block_value(image, i % lighting.columns * block_px,
                                                    i / lighting.columns * block_px, block_px)];
    int seed = block_at_quantile(&lighting, 0, BRIGHTEST_QUANTILE);
    if (cover == COVER_DARK)
        seed = block_at_quantile(&lighting, BRIGHT_SHARE * lighting.seen[seed], 0.5);
    find_background(&lighting, cover, seed, 0);
    return lighting;
}

Lighting lighting_measure(const Image *image, const Tone *tone, int block_px)
{
    return lighting_measure_under(image, tone, block_px, COVER_DARK);
}

/* A block that is nearly covered reads low, so each takes its level from those round it. */
static void steady_levels(Lighting *lighting)
{
    float *before = memory_copy(lighting->levels, block_count(lighting), sizeof *before);
    for (int block = 0; block < (int)block_count(lighting); block++) {
        float near[9];
        for (int i = 0; i < 9; i++) {
            int row = block / lighting->columns + i / 3 - 1,
                column = block % lighting->columns + i % 3 - 1;
            near[i] = before[(int)clamp(row, 0, lighting->rows - 1) * lighting->columns +
                             (int)clamp(column, 0, lighting->columns - 1)];
        }
        lighting->levels[block] = quantile_of(near, COUNT_OF(near), STEADY_QUANTILE);
    }
    free(before);
}

Lighting lighting_gain(const Lighting *now, const Lighting *before, LightingCover cover)
{
    Lighting gain = lighting_create(now->columns, now->rows, now->block_px);
    for (size_t i = 0; i < block_count(&gain); i++)
        if (before->lit[i] && (now->lit[i] || cover == COVER_CLEAR))
            gain.seen[i] = now->seen[i] / (before->seen[i] + 1e-6F);
    int seed = block_at_quantile(&gain, 1e-6F, cover == COVER_CLEAR ? BRIGHTEST_QUANTILE : 0.5);
    find_background(&gain, cover, seed, LEAST_GAIN_SHARE * gain.seen[seed]);
    steady_levels(&gain);
    return gain;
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
    free(lighting->seen);
    free(lighting->levels);
    free(lighting->lit);
    *lighting = (Lighting){0};
}

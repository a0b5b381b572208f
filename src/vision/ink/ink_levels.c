/* Ruled lines and writing that shows through the page are long, so they make a high peak among the
 * pale marks in a histogram of the marks' middles. The level goes at the far foot of that peak. */
#include "vision/ink/ink_levels.h"

#include "vision/raster/threshold.h"

enum {
    PAPER_STRIDE_PX = 5,
    CORE_SAMPLES = 1000 * 1000, /* of the whole picture, at most */
    CORE_REACH_PX = 2,
    TILES_ACROSS = 8,
    SMOOTHING_VALUES = 4, /* to each side in the histogram */
    LEAST_BOLD_CORES = 30 /* fewer are dirt, and no reason to doubt the pale marks */
};

/* The paper is no darker than this share of the background's value. */
static const double DARKEST_PAPER = 0.75;
/* The share of a normal distribution below one sigma over its middle. */
static const double ONE_SIGMA = 0.84;
/* Rounding alone is this much noise, in values; and noise never reaches this many sigmas. */
static const double LEAST_NOISE = 0.5, NOISE_SIGMAS = 6;
/* A pen fades to this share of its contrast and comes back. Just above ruled lines there is less
 * room, and the step only keeps their darker crossings out. */
static const double FADES_TO = 0.55, FADES_TO_OVER_RULING = 0.72;
/* A mark's middle has at least this share of the greatest contrast near it. */
static const double CORE_OF_DARKEST = 0.8;
/* Printed ruling is made to be paler than any pen: its contrast is below this, and below this
 * share of the ink's. */
static const double BOLDEST_RULING = 0.45, RULING_OF_INK = 0.5;
/* Each kind must have this share of the marks before the pale one is left out. */
static const double LEAST_PALE_SHARE = 0.03, LEAST_BOLD_SHARE = 0.015;
/* Ruling lies all over the page, in this share of its tiles, where a pale part of a drawing has
 * its own place. */
static const double LEAST_PALE_TILES = 0.4;
/* The peak's foot is where it has fallen to this share of its height, or to within this factor of
 * the valley's floor. A valley higher than the last share is no gap between two kinds. */
static const double FOOT_OF_PEAK = 0.04, NEAR_FLOOR = 1.3, HIGHEST_VALLEY = 0.35;

InkLevels ink_levels_on(double paper, double bold)
{
    return (InkLevels){.paper = paper, .bold = bold, .faint = FADES_TO * bold};
}

InkLevels ink_levels_at(const Image *even, double least_contrast)
{
    Histogram histogram = histogram_of(even, PAPER_STRIDE_PX);
    for (int value = 0; value < 256; value++) {
        if (value < FLAT_FIELD_BACKGROUND * DARKEST_PAPER || value == 255) { /* white is unseen */
            histogram.total -= histogram.counts[value];
            histogram.counts[value] = 0;
        }
    }
    double paper = histogram.total ? histogram_quantile(&histogram, 0.5) : FLAT_FIELD_BACKGROUND;
    double noise = fmax(histogram_quantile(&histogram, ONE_SIGMA) - paper, LEAST_NOISE);
    return ink_levels_on(paper, fmax(least_contrast, NOISE_SIGMAS * noise / paper));
}

InkLevels ink_levels_above(InkLevels levels, double contrast)
{
    levels.faint = fmax(levels.faint, contrast);
    levels.bold = fmax(levels.bold, contrast / FADES_TO_OVER_RULING);
    levels.over_ruling = true;
    return levels;
}

int ink_darkest_near(const Image *even, int x, int y, int distance)
{
    int darkest = 255;
    for (int dy = -distance; dy <= distance; dy += distance) {
        const uint8_t *row = image_row(even, y + dy) + x;
        for (int dx = -distance; dx <= distance; dx += distance)
            darkest = row[dx] < darkest ? row[dx] : darkest;
    }
    return darkest;
}

Ints ink_cores(const Image *even, InkLevels levels)
{
    Ints cores = {0};
    int stride = 1 + (int)sqrt((double)even->width * even->height / CORE_SAMPLES);
    int lightest = (int)(levels.paper * (1 - levels.bold));
    for (int y = CORE_REACH_PX; y < even->height - CORE_REACH_PX; y += stride) {
        const uint8_t *row = image_row(even, y);
        for (int x = CORE_REACH_PX + y / stride % stride; x < even->width - CORE_REACH_PX;
             x += stride)
            if (row[x] < lightest &&
                levels.paper - row[x] >=
                    CORE_OF_DARKEST * (levels.paper - ink_darkest_near(even, x, y, CORE_REACH_PX)))
                ARRAY_PUSH(&cores, y * even->width + x);
    }
    return cores;
}

static double count_between(const Histogram *histogram, int from, int past)
{
    size_t count = 0;
    for (int value = from < 0 ? 0 : from; value < past && value < 256; value++)
        count += histogram->counts[value];
    return (double)count;
}

static double density(const Histogram *histogram, int value)
{
    return count_between(histogram, value - SMOOTHING_VALUES, value + SMOOTHING_VALUES + 1);
}

/* The darkness, in values below the paper's, that separates pale marks from bold ones; or 0. */
static int foot_of_pale_peak(const Histogram *darkness, double paper)
{
    int peak = 0;
    for (int value = 0; value < BOLDEST_RULING * paper; value++)
        peak = density(darkness, value) > density(darkness, peak) ? value : peak;
    double bold_count = count_between(darkness, (int)(peak / RULING_OF_INK), 256);
    double total = (double)darkness->total;
    if (!peak || bold_count < fmax(LEAST_BOLD_CORES, LEAST_BOLD_SHARE * total))
        return 0;
    int ink = histogram_quantile(darkness, 1 - bold_count / 2 / total);
    double valley = INFINITY, height = density(darkness, peak);
    for (int value = peak; value < ink * FADES_TO_OVER_RULING; value++)
        valley = fmin(valley, density(darkness, value));
    if (valley > HIGHEST_VALLEY * height)
        return 0;
    int foot = peak;
    while (density(darkness, foot) > fmax(FOOT_OF_PEAK * height, NEAR_FLOOR * valley))
        foot++;
    return count_between(darkness, 0, foot) >= LEAST_PALE_SHARE * total ? foot : 0;
}

static Vec2 position_of(const Image *even, int place)
{
    int row = place / even->width;
    return vec2(place % even->width, row);
}

static bool pale_is_widespread(const Image *even, const Ints *cores, double darkest_pale)
{
    Box page = box_empty();
    for (size_t i = 0; i < cores->count; i++)
        page = box_including(page, position_of(even, cores->items[i]));
    Vec2 size = vec2_sub(vec2_add(page.max, vec2(1, 1)), page.min);
    uint64_t tiles = 0;
    for (size_t i = 0; i < cores->count; i++) {
        Vec2 at = vec2_scale(vec2_sub(position_of(even, cores->items[i]), page.min), TILES_ACROSS);
        if (even->pixels[cores->items[i]] > darkest_pale)
            tiles |= (uint64_t)1 << ((int)(at.y / size.y) * TILES_ACROSS + (int)(at.x / size.x));
    }
    return __builtin_popcountll(tiles) >= LEAST_PALE_TILES * TILES_ACROSS * TILES_ACROSS;
}

InkLevels ink_levels_choose(const Image *even)
{
    InkLevels levels = ink_levels_at(even, FAINTEST_CONTRAST);
    Ints cores = ink_cores(even, levels);
    Histogram darkness = {.total = cores.count};
    for (size_t i = 0; i < cores.count; i++)
        darkness.counts[(int)levels.paper - even->pixels[cores.items[i]]]++;
    int foot = foot_of_pale_peak(&darkness, levels.paper);
    bool ruled = foot && pale_is_widespread(even, &cores, levels.paper - foot);
    ARRAY_FREE(&cores);
    return ruled ? ink_levels_above(levels, foot / levels.paper) : levels;
}

/* A search by absolute differences over whole pixels, then Lucas-Kanade steps for the fraction. */
#include "vision/raster/tile_match.h"

#include <stdlib.h>

#include "base/vectorised.h"

#define COST_A_PIXEL 0.02    /* of shift, as a share of the difference: just over its noise */
#define LEAST_CROSS_FIRM 0.1 /* below it, a step along the wires would follow noise */
#define FINE_REACH_PX 1.5    /* which keeps the interpolation within FINE_ROOM_PX */
enum { AREA = TILE_PX * TILE_PX, FINE_STEPS = 4, FINE_ROOM_PX = 3 };

/* The tile's top-left pixel, or null unless the tile and a margin lie in the picture. */
static const uint8_t *tile_at(const Image *image, Vec2 centre, int margin)
{
    double left = round(centre.x) - TILE_PX / 2.0, top = round(centre.y) - TILE_PX / 2.0;
    if (!(left >= margin && top >= margin && left + TILE_PX + margin <= image->width &&
          top + TILE_PX + margin <= image->height))
        return NULL;
    return image_row(image, (int)top) + (int)left;
}

VECTORISED static double mean_of(const uint8_t *tile, ptrdiff_t stride, double *variance)
{
    unsigned sum = 0, squares = 0;
    for (int y = 0; y < TILE_PX; y++)
        for (int x = 0; x < TILE_PX; x++) {
            sum += tile[y * stride + x];
            squares += (unsigned)tile[y * stride + x] * tile[y * stride + x];
        }
    double mean = (double)sum / AREA;
    *variance = (double)squares / AREA - mean * mean;
    return mean;
}

double tile_contrast(const Image *image, Vec2 centre)
{
    const uint8_t *tile = tile_at(image, centre, 0);
    double variance = 0, mean = tile ? mean_of(tile, image->width, &variance) : 0;
    return sqrt(fmax(variance, 0)) / (mean + 1);
}

VECTORISED static int difference(const uint8_t *pattern, ptrdiff_t pattern_stride,
                                 const uint8_t *tile, ptrdiff_t stride)
{
    int sum = 0;
    for (int y = 0; y < TILE_PX; y++)
        for (int x = 0; x < TILE_PX; x++)
            sum += abs(pattern[y * pattern_stride + x] - tile[y * stride + x]);
    return sum;
}

int tile_difference(const Image *image, Vec2 centre, Vec2 shift)
{
    const uint8_t *tile = tile_at(image, centre, 0);
    const uint8_t *other = tile_at(image, vec2_add(centre, shift), 0);
    return tile && other ? difference(tile, image->width, other, image->width) : 64 * AREA;
}

static Vec2 search(const uint8_t *tile, ptrdiff_t stride, const uint8_t *other,
                   ptrdiff_t other_stride, int reach)
{
    double unused, least = INFINITY;
    double gain = mean_of(other, other_stride, &unused) / (mean_of(tile, stride, &unused) + 1e-6);
    uint8_t pattern[AREA];
    for (int y = 0; y < TILE_PX; y++)
        for (int x = 0; x < TILE_PX; x++)
            pattern[y * TILE_PX + x] = (uint8_t)clamp(gain * tile[y * stride + x] + 0.5, 0, 255);
    Vec2 best = {0, 0};
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++) {
            /* Along a lone wire every place is as good: prefer the nearest. */
            double cost =
                difference(pattern, TILE_PX, other + dy * other_stride + dx, other_stride) *
                (1 + COST_A_PIXEL * (abs(dx) + abs(dy)));
            best = cost < least ? vec2(dx, dy) : best;
            least = cost < least ? cost : least;
        }
    return best;
}

/* Values less their mean, and their slopes. */
typedef struct {
    float value[AREA], along_x[AREA], along_y[AREA];
} Pattern;

VECTORISED static double dot(const float *first, const float *second)
{
    float sums[TILE_PX] = {0};
    double sum = 0;
    for (int y = 0; y < TILE_PX; y++)
        for (int x = 0; x < TILE_PX; x++)
            sums[x] += first[y * TILE_PX + x] * second[y * TILE_PX + x];
    for (int x = 0; x < TILE_PX; x++)
        sum += sums[x];
    return sum;
}

VECTORISED static void take_pattern(const uint8_t *tile, ptrdiff_t stride,
                                    Pattern *restrict pattern)
{
    double unused;
    float mean = (float)mean_of(tile, stride, &unused);
    for (int y = 0; y < TILE_PX; y++)
        for (int x = 0; x < TILE_PX; x++) {
            const uint8_t *pixel = tile + y * stride + x;
            pattern->value[y * TILE_PX + x] = (float)*pixel - mean;
            pattern->along_x[y * TILE_PX + x] = (float)(pixel[1] - pixel[-1]) / 2;
            pattern->along_y[y * TILE_PX + x] = (float)(pixel[stride] - pixel[-stride]) / 2;
        }
}

/* The tile moved by `shift`, less its mean. */
VECTORISED static void take_shifted(const uint8_t *tile, ptrdiff_t stride, Vec2 shift,
                                    float *restrict values)
{
    tile += (ptrdiff_t)floor(shift.y) * stride + (ptrdiff_t)floor(shift.x);
    float right = (float)(shift.x - floor(shift.x)), down = (float)(shift.y - floor(shift.y));
    float sums[TILE_PX] = {0}, mean = 0;
    for (int y = 0; y < TILE_PX; y++)
        for (int x = 0; x < TILE_PX; x++) {
            const uint8_t *pixel = tile + y * stride + x;
            float upper = (float)pixel[0] + right * (float)(pixel[1] - pixel[0]);
            float lower = (float)pixel[stride] + right * (float)(pixel[stride + 1] - pixel[stride]);
            sums[x] += values[y * TILE_PX + x] = upper + down * (lower - upper);
        }
    for (int x = 0; x < TILE_PX; x++)
        mean += sums[x] / AREA;
    for (int i = 0; i < AREA; i++)
        values[i] -= mean;
}

static void refine(const Pattern *pattern, const uint8_t *other, ptrdiff_t stride, TileMatch *match)
{
    double xx = dot(pattern->along_x, pattern->along_x),
           xy = dot(pattern->along_x, pattern->along_y);
    double yy = dot(pattern->along_y, pattern->along_y), own = dot(pattern->value, pattern->value);
    double spread = hypot(xx - yy, 2 * xy), most = (xx + yy + spread) / 2 + 1e-9;
    match->firm = vec2_heading(atan2(2 * xy, xx - yy) / 2);
    match->cross_firm = fmax(most - spread, 0) / most;
    Vec2 fraction = {0, 0}, across = vec2_left(match->firm);
    Vec2 own_pull = {dot(pattern->along_x, pattern->value), dot(pattern->along_y, pattern->value)};
    float seen[AREA];
    for (int step = 0; step < FINE_STEPS; step++) {
        take_shifted(other, stride, fraction, seen);
        double power = dot(seen, seen) + 1e-9, gain = sqrt(own / power);
        match->likeness = dot(pattern->value, seen) / sqrt(own * power + 1e-9);
        Vec2 pull = vec2_step(
            own_pull, vec2(dot(pattern->along_x, seen), dot(pattern->along_y, seen)), -gain);
        fraction = vec2_step(fraction, match->firm, vec2_dot(pull, match->firm) / most);
        if (match->cross_firm > LEAST_CROSS_FIRM)
            fraction = vec2_step(fraction, across, vec2_dot(pull, across) / (most - spread));
        fraction = vec2(clamp(fraction.x, -FINE_REACH_PX, FINE_REACH_PX),
                        clamp(fraction.y, -FINE_REACH_PX, FINE_REACH_PX));
    }
    match->shift = vec2_add(match->shift, fraction);
}

TileMatch tile_match(const Image *from, const Image *to, Vec2 centre, Vec2 guess, int reach)
{
    guess = vec2(round(guess.x), round(guess.y));
    const uint8_t *tile = tile_at(from, centre, 1);
    const uint8_t *other = tile_at(to, vec2_add(centre, guess), reach + FINE_ROOM_PX);
    TileMatch match = {0};
    if (!tile || !other)
        return match;
    Vec2 whole = search(tile, from->width, other, to->width, reach);
    match.shift = vec2_add(guess, whole);
    Pattern pattern;
    take_pattern(tile, from->width, &pattern);
    refine(&pattern, other + (ptrdiff_t)whole.y * to->width + (ptrdiff_t)whole.x, to->width,
           &match);
    return match;
}

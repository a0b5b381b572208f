/* Finds saddles as peaks of the negated Hessian determinant of the blurred picture, and keeps those
 * that look the same when turned half round. Every test is relative to the local contrast, so a dim
 * photo does as well as a bright one. Works for squares from about 7 pixels up. */
#include "vision/board/board_saddles.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "geometry/grid/blur.h"

enum { CELL_PX = 3, MARGIN_PX = 5, RING_SAMPLES = 16 };
static const double RING_RADIUS_PX = 3.2; /* past the blur, and inside a square of 7 pixels */
static const double LEAST_CONTRAST = 3;   /* grey levels; less is noise */
static const double LEAST_SHARE = 0.12; /* of the light sectors; wire netting has fainter saddles */
static const float LEAST_RESPONSE = 0.04F; /* about what a corner of that contrast gives */
/* Of the contrast: how much opposite sides may differ. The corner of a lone square differs by half.
 */
static const double MOST_MISMATCH = 0.3;
static const double FURTHEST_FROM_PEAK_PX = 1.8; /* a longer step has found no saddle */
/* An edge is sampled this far aside, at places this far apart, as shares of its length: clear of
 * the blur, and clear of the next edge even in a steep view. */
static const double EDGE_ASIDE = 0.18, EDGE_SPACING = 0.2;
static const double LEAST_EDGE_SHARE =
    0.4; /* of the corners' contrast; a shadow may take the rest */
/* A square is sampled this share of its sides from the corner, which even a cut outer one reaches.
 */
static const double INTO_SQUARE = 0.3;

static int cell_columns(const Saddles *saddles)
{
    return saddles->smooth.width / CELL_PX + 1;
}

static double grey_at(const Saddles *saddles, Vec2 point)
{
    return grid_sample(&saddles->smooth, point.x, point.y);
}

typedef struct {
    float xx, yy, xy;
} Hessian;

static inline Hessian hessian_at(const float *p, ptrdiff_t row)
{
    return (Hessian){p[-1] + p[1] - 2 * p[0], p[-row] + p[row] - 2 * p[0],
                     (p[row + 1] + p[-row - 1] - p[row - 1] - p[1 - row]) / 4};
}

static bool is_peak(const float *response, ptrdiff_t row)
{
    for (ptrdiff_t y = -2; y <= 2; y++) {
        for (ptrdiff_t x = -2; x <= 2; x++) {
            ptrdiff_t offset = y * row + x;
            if (response[offset] > *response || (offset < 0 && response[offset] == *response))
                return false;
        }
    }
    return true;
}

/* Compares opposite points of a ring round the candidate: they agree at a corner of the board. */
static bool measure_ring(const Saddles *saddles, Saddle *saddle)
{
    double darkest = INFINITY;
    double lightest = -INFINITY;
    double mismatch = 0;
    for (int i = 0; i < RING_SAMPLES / 2; i++) {
        double angle = 2 * M_PI * i / RING_SAMPLES;
        Vec2 arm = {RING_RADIUS_PX * cos(angle), RING_RADIUS_PX * sin(angle)};
        double here = grey_at(saddles, vec2_add(saddle->at, arm));
        double opposite = grey_at(saddles, vec2_sub(saddle->at, arm));
        darkest = fmin(darkest, (here + opposite) / 2);
        lightest = fmax(lightest, (here + opposite) / 2);
        mismatch += fabs(here - opposite) * 2 / RING_SAMPLES;
    }
    saddle->contrast = lightest - darkest;
    return saddle->contrast > fmax(LEAST_CONTRAST, LEAST_SHARE * lightest) &&
           mismatch < MOST_MISMATCH * saddle->contrast;
}

/* Steps to where the gradient vanishes, which near the corner of a lone square it never does. */
static bool locate(const Saddles *saddles, int x, int y, Saddle *saddle)
{
    ptrdiff_t row = saddles->smooth.width;
    const float *p = saddles->smooth.values + y * row + x;
    Hessian h = hessian_at(p, row);
    Vec2 gradient = {(p[1] - p[-1]) / 2, (p[row] - p[-row]) / 2};
    double determinant = h.xx * h.yy - h.xy * h.xy;
    Vec2 step = {(h.xy * gradient.y - h.yy * gradient.x) / determinant,
                 (h.xy * gradient.x - h.xx * gradient.y) / determinant};
    saddle->at = vec2_add((Vec2){x, y}, step);
    saddle->polarity = (Vec2){h.xx - h.yy, 2 * h.xy};
    return vec2_length(step) < FURTHEST_FROM_PEAK_PX && measure_ring(saddles, saddle);
}

static void collect_peaks(Saddles *saddles, const float *response)
{
    size_t cells = (size_t)cell_columns(saddles) * (size_t)(saddles->smooth.height / CELL_PX + 1);
    saddles->cells = memory_new(cells, sizeof *saddles->cells);
    saddles->items = memory_new(cells, sizeof *saddles->items);
    for (int y = MARGIN_PX; y < saddles->smooth.height - MARGIN_PX; y++) {
        const float *row = response + (ptrdiff_t)y * saddles->smooth.width;
        for (int x = MARGIN_PX; x < saddles->smooth.width - MARGIN_PX; x++) {
            if (row[x] > LEAST_RESPONSE && is_peak(row + x, saddles->smooth.width) &&
                locate(saddles, x, y, &saddles->items[saddles->count]))
                saddles->cells[y / CELL_PX * cell_columns(saddles) + x / CELL_PX] =
                    ++saddles->count;
        }
    }
}

Saddles saddles_find(const Image *image)
{
    static const float BINOMIAL[] = {20.0F / 64, 15.0F / 64, 6.0F / 64, 1.0F / 64}; /* sigma 1.2 */
    size_t row = (size_t)image->width;
    size_t count = row * (size_t)image->height;
    Grid grey = grid_create(image->width, image->height, 0);
    for (size_t i = 0; i < count; i++)
        grey.values[i] = image->pixels[i];
    Saddles saddles = {.smooth = blur_grid(&grey, (BlurTaps){BINOMIAL, COUNT_OF(BINOMIAL) - 1})};
    float *response = grey.values; /* The grey values are no longer needed. */
    for (size_t i = row + 1; i + row + 1 < count; i++) {
        Hessian h = hessian_at(saddles.smooth.values + i, (ptrdiff_t)row);
        response[i] = h.xy * h.xy - h.xx * h.yy;
    }
    collect_peaks(&saddles, response);
    grid_free(&grey);
    return saddles;
}

void saddles_free(Saddles *saddles)
{
    free(saddles->items);
    grid_free(&saddles->smooth);
    free(saddles->cells);
    *saddles = (Saddles){0};
}

static int insert_by_distance(const Saddles *saddles, Vec2 point, int saddle, int *found, int count,
                              int capacity)
{
    double distance = vec2_distance(point, saddles->items[saddle].at);
    int place = count;
    for (; place > 0 && vec2_distance(point, saddles->items[found[place - 1]].at) > distance;
         place--) {
        if (place < capacity)
            found[place] = found[place - 1];
    }
    if (place < capacity)
        found[place] = saddle;
    return count < capacity ? count + 1 : count;
}

int saddles_near(const Saddles *saddles, Vec2 point, double radius, int *found, int capacity)
{
    double reach = radius + ceil(FURTHEST_FROM_PEAK_PX); /* It is filed under its peak. */
    int left = (int)fmax(point.x - reach, 0) / CELL_PX;
    int right = (int)fmin(point.x + reach, saddles->smooth.width - 1) / CELL_PX;
    int top = (int)fmax(point.y - reach, 0) / CELL_PX;
    int bottom = (int)fmin(point.y + reach, saddles->smooth.height - 1) / CELL_PX;
    int count = 0;
    for (int y = top; y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
            int saddle = saddles->cells[y * cell_columns(saddles) + x] - 1;
            if (saddle >= 0 && vec2_distance(point, saddles->items[saddle].at) <= radius)
                count = insert_by_distance(saddles, point, saddle, found, count, capacity);
        }
    }
    return count;
}

bool saddles_amid_squares(const Saddles *saddles, int saddle, Vec2 along, Vec2 across)
{
    const Saddle *middle = &saddles->items[saddle];
    const Vec2 diagonals[2] = {vec2_add(along, across), vec2_sub(along, across)};
    double least[2], most[2];
    for (int i = 0; i < 2; i++) {
        double one = grey_at(saddles, vec2_step(middle->at, diagonals[i], INTO_SQUARE));
        double other = grey_at(saddles, vec2_step(middle->at, diagonals[i], -INTO_SQUARE));
        least[i] = fmin(one, other);
        most[i] = fmax(one, other);
    }
    double range = fmax(most[0], most[1]) - fmin(least[0], least[1]);
    return fmax(least[0] - most[1], least[1] - most[0]) > LEAST_EDGE_SHARE * range;
}

bool saddles_adjacent(const Saddles *saddles, int first, int second)
{
    const Saddle *a = &saddles->items[first];
    const Saddle *b = &saddles->items[second];
    if (vec2_dot(a->polarity, b->polarity) >= 0)
        return false;
    Vec2 along = vec2_sub(b->at, a->at);
    Vec2 across = vec2_scale((Vec2){-along.y, along.x}, EDGE_ASIDE);
    /* The side of the edge on which the first saddle's light sector lies. */
    Vec2 doubled = {along.x * along.x - along.y * along.y, 2 * along.x * along.y};
    double side = vec2_cross(doubled, a->polarity) > 0 ? 1 : -1;
    for (int i = -1; i <= 1; i++) {
        Vec2 on_edge = vec2_add(a->at, vec2_scale(along, 0.5 + EDGE_SPACING * i));
        double step = grey_at(saddles, vec2_add(on_edge, across)) -
                      grey_at(saddles, vec2_sub(on_edge, across));
        if (step * side < LEAST_EDGE_SHARE * fmin(a->contrast, b->contrast))
            return false;
    }
    return true;
}

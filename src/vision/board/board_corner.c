/* A corner is the point about which the picture is the same when turned half round. That holds
 * under any perspective, blur, tone curve and spread of the printer's ink, all of which move the
 * edges. Gauss-Newton steps find it, allowing for light that falls off across the window. */
#include "vision/board/board_corner.h"

#include <math.h>

enum {
    LEAST_RADIUS = 2,
    MOST_RADIUS = 16,
    SIDE = 2 * MOST_RADIUS + 6,
    SPLINE_MARGIN = 3,
    MOST_STEPS = 60
};
static const double SETTLED_PX = 0.001;   /* a tenth of the best corner's noise */
static const double MOST_MISMATCH = 0.15; /* of the variance round a corner */
static const double BLANK_SHARE = 1e-4; /* of the squared light: less variance is a blank window */
/* The falloff is fitted only this near to the corner. Further out, misplaced edges would pass for
 * it. */
static const double NEARLY_SETTLED_PX = 0.1;

/* Linear light on a grid centred on the corner, which is at[radius + 1][radius + 1]. */
typedef struct {
    int radius;
    float at[SIDE][SIDE];
} Window;

/* The normal equations of a two-parameter fit. */
typedef struct {
    double xx, xy, yy, x, y;
} Sums;

static void spline_weights(double fraction, float weights[4])
{
    double t = fraction;
    double u = 1 - t;
    weights[0] = (float)(u * u * u / 6);
    weights[1] = (float)(2.0 / 3 - t * t * (1 - t / 2));
    weights[2] = (float)(2.0 / 3 - u * u * (1 - u / 2));
    weights[3] = (float)(t * t * t / 6);
}

/* A cubic B-spline blurs alike at every fraction of a pixel, so it favours no position. */
static void sample_window(const Image *image, const Tone *tone, Vec2 centre, Window *window)
{
    int side = 2 * window->radius + 3;
    int left = (int)centre.x - window->radius - 2;
    int top = (int)centre.y - window->radius - 2;
    float across[4];
    float down[4];
    spline_weights(centre.x - floor(centre.x), across);
    spline_weights(centre.y - floor(centre.y), down);
    for (int y = 0; y < side + 3; y++) {
        size_t first = (size_t)(top + y) * (size_t)image->width + (size_t)left;
        float row[SIDE] = {0};
        for (int x = 0; x < side + 3; x++)
            row[x] = tone_light(tone, image, first + (size_t)x);
        for (int x = 0; x < side; x++)
            window->at[y][x] = across[0] * row[x] + across[1] * row[x + 1] +
                               across[2] * row[x + 2] + across[3] * row[x + 3];
    }
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++)
            window->at[y][x] = down[0] * window->at[y][x] + down[1] * window->at[y + 1][x] +
                               down[2] * window->at[y + 2][x] + down[3] * window->at[y + 3][x];
    }
}

static inline void accumulate(Sums *sums, double weight, Vec2 derivative, double residual)
{
    sums->xx += weight * derivative.x * derivative.x;
    sums->xy += weight * derivative.x * derivative.y;
    sums->yy += weight * derivative.y * derivative.y;
    sums->x += weight * derivative.x * residual;
    sums->y += weight * derivative.y * residual;
}

static Vec2 best_step(const Sums *sums)
{
    double determinant = sums->xx * sums->yy - sums->xy * sums->xy;
    return (Vec2){(sums->xy * sums->y - sums->yy * sums->x) / determinant,
                  (sums->xy * sums->x - sums->xx * sums->y) / determinant};
}

/* Returns the corner's step, and improves `falloff`, the light's relative change per pixel. */
static Vec2 symmetry_step(const Window *window, Vec2 *falloff)
{
    int radius = window->radius;
    double rim = (radius + 0.5) * (radius + 0.5);
    Sums shift = {0};
    Sums light = {0};
    for (int y = 0; y <= radius; y++) {
        int reach = (int)sqrt(rim - y * y);
        for (int x = y == 0 ? 1 : -reach; x <= reach; x++) {
            const float(*a)[SIDE] = &window->at[radius + 1 + y];
            const float(*b)[SIDE] = &window->at[radius + 1 - y];
            int i = radius + 1 + x;
            int k = radius + 1 - x;
            double sum = a[0][i] + b[0][k];
            double residual = a[0][i] - b[0][k] + sum * (falloff->x * x + falloff->y * y);
            Vec2 slope = {(a[0][i + 1] - a[0][i - 1] - b[0][k + 1] + b[0][k - 1]) / 2,
                          (a[1][i] - a[-1][i] - b[1][k] + b[-1][k]) / 2};
            double weight = 1 - (x * x + y * y) / rim;
            accumulate(&shift, weight, slope, residual);
            accumulate(&light, weight, (Vec2){sum * x, sum * y}, residual);
        }
    }
    Vec2 step = best_step(&shift);
    if (vec2_length(step) < NEARLY_SETTLED_PX)
        *falloff = vec2_add(*falloff, best_step(&light));
    return step;
}

/* A finger or a highlight over the corner is not the same when turned half round, or is blank. */
static bool shows_corner(const Window *window, Vec2 falloff)
{
    int middle = window->radius + 1;
    int reach = (2 * window->radius + 2) / 3;
    double count = (2 * reach + 1) * (2 * reach + 1);
    double mean = 0;
    double square = 0;
    double mismatch = 0;
    for (int y = -reach; y <= reach; y++) {
        for (int x = -reach; x <= reach; x++) {
            double evening = falloff.x * x + falloff.y * y;
            double here = window->at[middle + y][middle + x] * (1 + evening);
            double opposite = window->at[middle - y][middle - x] * (1 - evening);
            mean += here / count;
            square += here * here / count;
            mismatch += (here - opposite) * (here - opposite) / (4 * count);
        }
    }
    return mismatch + BLANK_SHARE * square < MOST_MISMATCH * (square - mean * mean);
}

static int room_for_window(const Image *image, Vec2 centre, double reach_px)
{
    double to_rim = fmin(fmin(centre.x, image->width - 1 - centre.x),
                         fmin(centre.y, image->height - 1 - centre.y));
    return (int)fmin(fmin(reach_px, MOST_RADIUS), to_rim - SPLINE_MARGIN);
}

bool board_corner_refine(const Image *image, const Tone *tone, double reach_px, Vec2 *corner)
{
    Window window = {0};
    Vec2 falloff = {0, 0};
    Vec2 centre = *corner;
    for (int i = 0; i < MOST_STEPS; i++) {
        window.radius = room_for_window(image, centre, reach_px);
        if (window.radius < LEAST_RADIUS)
            return false;
        sample_window(image, tone, centre, &window);
        Vec2 step = symmetry_step(&window, &falloff);
        centre = vec2_add(centre, step);
        if (!(vec2_distance(centre, *corner) < reach_px))
            return false;
        if (i > 0 && vec2_length(step) < SETTLED_PX)
            break;
    }
    *corner = centre;
    return shows_corner(&window, falloff);
}

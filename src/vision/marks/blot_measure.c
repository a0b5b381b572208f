/* A blot's middle is that of the circle which most of its rim follows. Its centre of mass would be
 * pulled aside by every run of ink and every dry place. */
#include "base/bilinear.h"
#include "base/median.h"
#include "geometry/least_squares.h"
#include "vision/marks/blots.h"

enum { RAYS = 72, RAY_SAMPLES = 48, FIT_ROUNDS = 5, LEVEL_SAMPLES = 6, CIRCLE_TERMS = 3 };
/* A ray runs between these shares of the rough radius: from well in the ink to bare paper. */
static const double RAY_FROM = 0.2, RAY_TO = 1.8;
static const double MOST_INK_LIGHT = 0.75; /* of the paper's; a fainter rim is not measured */
/* Tukey's cut-off, 4.685 standard deviations, in medians of the rim's distance from the circle. */
static const double CUT_OFF_MEDIANS = 6.95;
static const double LEAST_MEDIAN_PX = 0.02; /* so that a perfect rim keeps its weights */
/* Half of the rim must lie within this share of the radius from one circle. */
static const double MOST_RAGGED_SHARE = 0.08;
static const double LEAST_RIM_SHARE = 0.75; /* of the rays must find the rim */

typedef struct {
    Vec2 points[RAYS]; /* in millimetres from the rough middle */
    double weights[RAYS];
    size_t count;
} BlotRim;

static double light_at(const BlotSearch *search, Vec2 pixel)
{
    const Image *photo = search->photo;
    const Tone *tone = search->tone;
    Bilinear at = bilinear_at(photo->width, photo->height, pixel.x, pixel.y);
    return bilinear_mix(at, tone_light(tone, photo, at.first),
                        tone_light(tone, photo, at.first + at.across),
                        tone_light(tone, photo, at.first + at.down),
                        tone_light(tone, photo, at.first + at.down + at.across));
}

/* Where the light first passes half way from this ray's ink to its paper, in rough radii; or NAN.
 */
static double rim_along(const BlotSearch *search, Vec2 pixel, Vec2 radius)
{
    double step = (RAY_TO - RAY_FROM) / (RAY_SAMPLES - 1);
    float lights[RAY_SAMPLES], inner[2 * LEVEL_SAMPLES], outer[2 * LEVEL_SAMPLES];
    for (int i = 0; i < RAY_SAMPLES; i++)
        lights[i] = (float)light_at(search, vec2_step(pixel, radius, RAY_FROM + step * i));
    for (int i = 0; i < 2 * LEVEL_SAMPLES; i++) {
        inner[i] = lights[i];
        outer[i] = lights[RAY_SAMPLES - 1 - i];
    }
    double ink = quantile_of(inner, COUNT_OF(inner), 0.5);
    double paper = quantile_of(outer, COUNT_OF(outer), 0.5);
    if (!(ink < MOST_INK_LIGHT * paper))
        return NAN;
    double half = (ink + paper) / 2;
    for (int i = LEVEL_SAMPLES; i < RAY_SAMPLES; i++)
        if (lights[i - 1] < half && lights[i] >= half)
            return RAY_FROM + step * (i - (lights[i] - half) / (lights[i] - lights[i - 1]));
    return NAN;
}

static double rim_miss(const BlotRim *rim, size_t index, const double *circle)
{
    return vec2_distance(rim->points[index], vec2(circle[0], circle[1])) - circle[2];
}

static void weighted_misses(const void *context, size_t group, const double *circle,
                            const double *own, double *out)
{
    (void)group;
    (void)own;
    const BlotRim *rim = context;
    for (size_t i = 0; i < rim->count; i++)
        out[i] = rim->weights[i] * rim_miss(rim, i, circle);
}

/* Returns the median miss. */
static double weigh(BlotRim *rim, const double *circle, double least_median_mm)
{
    float misses[RAYS];
    for (size_t i = 0; i < rim->count; i++)
        misses[i] = (float)fabs(rim_miss(rim, i, circle));
    double median_mm = fmax(quantile_of(misses, rim->count, 0.5), least_median_mm);
    for (size_t i = 0; i < rim->count; i++)
        rim->weights[i] =
            fmax(0, 1 - pow(rim_miss(rim, i, circle) / (CUT_OFF_MEDIANS * median_mm), 2));
    return median_mm;
}

bool blot_measure(const BlotSearch *search, Vec2 pixel, double radius_px, Vec2 *middle)
{
    Vec2 rough = table_from_pixel(search->model, pixel, search->height_mm);
    BlotRim rim = {0};
    for (int i = 0; i < RAYS; i++) {
        Vec2 radius = vec2_scale(vec2_heading(2 * M_PI * i / RAYS), radius_px);
        double along = rim_along(search, pixel, radius);
        if (isnan(along))
            continue;
        Vec2 point =
            table_from_pixel(search->model, vec2_step(pixel, radius, along), search->height_mm);
        rim.points[rim.count++] = vec2_sub(point, rough);
    }
    if ((double)rim.count < LEAST_RIM_SHARE * RAYS)
        return false;
    double mm_per_pixel = camera_model_mm_per_pixel(search->model, pixel);
    double circle[CIRCLE_TERMS] = {0, 0, radius_px * mm_per_pixel};
    LeastSquares problem = {.shared_count = CIRCLE_TERMS,
                            .group_count = 1,
                            .rows = rim.count,
                            .residuals = weighted_misses,
                            .context = &rim};
    double median_mm = weigh(&rim, circle, LEAST_MEDIAN_PX * mm_per_pixel);
    for (int round = 0; round < FIT_ROUNDS; round++) {
        if (isnan(least_squares_solve(&problem, circle, NULL)))
            return false;
        median_mm = weigh(&rim, circle, LEAST_MEDIAN_PX * mm_per_pixel);
    }
    *middle = vec2_add(rough, vec2(circle[0], circle[1]));
    return median_mm <= MOST_RAGGED_SHARE * circle[2];
}

/* Lambert's law by weighted least squares (Woodham's photometric stereo). A lamp counts for less
 * where it leaves the pixel in shadow, or where it shows gloss. Each lamp is judged against what
 * the others say, because a glint bends a fit that includes it towards itself. Weights change
 * smoothly, so that no edge is carved where a lamp drops out. */
#include "vision/lamps/lamp_normals.h"

#include "vision/lamps/lamp_fit.h"

/* How many times the lamps may magnify the camera's noise in a slope. Four lamps that are
 * 30 degrees from the camera give about 2. */
static const double MOST_NOISE_GAIN = 30;
/* Shares of the pixel's brightest value. Stray light fills a shadow up to about the first. */
static const double FULL_SHADOW = 0.02, FULL_LIGHT = 0.12;
/* A lamp that shows less than this share of what the others expect is hidden by another part. */
static const double CAST_SHADOW = 0.25;
/* Gloss of this share of the surface's own brightness halves a lamp's weight. */
static const double GLOSS_SHARE = 0.02;
/* Never 0, so that a pixel with only two good lamps still gets a normal. */
static const double LEAST_WEIGHT = 1e-3;
/* Above this share of its own fitted value, a lamp cannot be checked by the others. */
static const double MOST_LEVERAGE = 0.98;

/* Gloss is looked for where cos^32 of the angle from the mirror normal is large: 15 degrees. */
enum { GLOSS_SQUARINGS = 5, REWEIGHTINGS = 2 };

static double variance_of(const FitMatrix *inverse)
{
    return inverse->rows[0].x + inverse->rows[1].y + inverse->rows[2].z;
}

bool lamp_set_create(const Lamps *lamps, LampSet *set)
{
    LampFit fit = {0};
    set->lamps = *lamps;
    for (int i = 0; i < lamps->count; i++) {
        set->mirror_normal[i] = vec3_unit(vec3_add(lamps->towards[i], vec3(0, 0, 1)));
        lamp_fit_add(&fit, lamps->towards[i], 0, 1);
    }
    FitMatrix inverse = lamp_fit_inverse(&fit);
    set->variance = variance_of(&inverse);
    return set->variance > 0 && set->variance < MOST_NOISE_GAIN * MOST_NOISE_GAIN;
}

/* `others` is the normal times the surface's brightness, as the other lamps give it. */
static double trust(const LampSet *set, int lamp, double value, Vec3 others)
{
    double expected = vec3_dot(others, set->lamps.towards[lamp]);
    if (value <= expected)
        return value >= CAST_SHADOW * expected ? 1 : pow(value / (CAST_SHADOW * expected), 4);
    double brightness = vec3_length(others);
    double mirroring = vec3_dot(others, set->mirror_normal[lamp]) / brightness;
    if (!(mirroring > 0))
        return 1;
    for (int i = 0; i < GLOSS_SQUARINGS; i++)
        mirroring *= mirroring;
    double gloss = mirroring * (value - expected) / (GLOSS_SHARE * brightness);
    return 1 / (1 + gloss * gloss);
}

Vec3 lamp_normal(const LampSet *set, const float *seen, const double *evening)
{
    const Lamps *lamps = &set->lamps;
    double values[MOST_LAMPS], lit[MOST_LAMPS], weights[MOST_LAMPS], brightest = 0;
    for (int i = 0; i < lamps->count; i++) {
        values[i] = seen[i] * evening[i] / lamps->strength[i];
        brightest = values[i] > brightest ? values[i] : brightest;
    }
    if (brightest <= 0)
        return vec3(0, 0, 0);
    for (int i = 0; i < lamps->count; i++) {
        double share = (values[i] / brightest - FULL_SHADOW) / (FULL_LIGHT - FULL_SHADOW);
        weights[i] = lit[i] =
            seen[i] >= LAMP_CLIPPED ? LEAST_WEIGHT : clamp(share, LEAST_WEIGHT, 1);
    }
    for (int round = 0;; round++) {
        LampFit fit = {0};
        for (int i = 0; i < lamps->count; i++)
            lamp_fit_add(&fit, lamps->towards[i], values[i], weights[i]);
        FitMatrix inverse = lamp_fit_inverse(&fit);
        Vec3 all = lamp_fit_apply(&inverse, fit.sum);
        /* Each round needs one lamp to spare. */
        if (round == REWEIGHTINGS || round == lamps->count - FEWEST_LAMPS)
            return vec3_scale(vec3_unit(all), sqrt(set->variance / variance_of(&inverse)));
        for (int i = 0; i < lamps->count; i++) {
            Vec3 pull = vec3_scale(lamp_fit_apply(&inverse, lamps->towards[i]), weights[i]);
            double leverage = vec3_dot(pull, lamps->towards[i]);
            if (leverage > MOST_LEVERAGE)
                continue;
            double excess = (values[i] - vec3_dot(all, lamps->towards[i])) / (1 - leverage);
            Vec3 others = vec3_sub(all, vec3_scale(pull, excess));
            weights[i] = clamp(lit[i] * trust(set, i, values[i], others), LEAST_WEIGHT, 1);
        }
    }
}

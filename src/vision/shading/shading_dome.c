/* The light says how much of the object its shadow hides, and the outline with that part gives a
 * better light. So the two are found in turn. */
#include "vision/shading/shading_dome.h"

#include "base/array.h"
#include "geometry/grid/blur.h"
#include "geometry/least_squares.h"
#include "vision/shading/shading_pillow.h"

enum { OUTLINE_ROUNDS = 14, STEPS_PER_ROUND = 2, MOST_SAMPLES = 2000 };
enum { LEAN_X, LEAN_Y, STRENGTH, AMBIENT, SWELL, CONTRAST, UNKNOWNS };

/* What is usual, and how far from it a picture may well be. A cylinder has a swell of 0.7. */
static const double USUAL[UNKNOWNS] = {[STRENGTH] = 0.95, [SWELL] = 0.9, [CONTRAST] = 1};
static const double SPREAD[UNKNOWNS] = {1, 1, 0.1, 0.15, 0.2, 0.1};
static const double LEAST_SWELL = 0.1, LEAST_STRENGTH = 0.1, LEAST_CONTRAST = 0.5,
                    MOST_CONTRAST = 3;
/* A photo has either no stray light or much. A little of it would only stand in for a light that
 * leans too little. So after the first round its spread is this, plus a share of what was found. */
static const double NO_AMBIENT = 0.005, AMBIENT_DOUBT = 0.8;
/* Neighbouring pixels share their errors, so all of them are worth only so many measurements. */
static const double INDEPENDENT_SAMPLES = 30;
/* A pixel that is this far from the fit, as a share of white, counts half. */
static const double USUAL_MISFIT = 0.04;
/* The shadow is taken to begin where the light's cosine is this, because dimmer parts merge with
 * the ground. Before a greyer ground it begins sooner, up to the second value. */
static const double SHADOW_COSINE = 0.15, MOST_SHADOW_COSINE = 0.2;
/* A round body fades into its shadow: at FADE_DEPTH of its radius before it, the cosine is still
 * under FADED_COSINE. An edge that is brighter there is the object's real end. */
static const double FADE_DEPTH = 0.1, FADED_COSINE = 0.5, LEAST_FADE_PX = 2;
/* A body that fits worse than this says little about its unseen side, and less of that is added. */
static const double TRUSTED_MISFIT = 0.08;
/* Below this, only stray light falls on the object. */
static const double UNLIT_COSINE = 0.05;
/* Less than a pixel, so that a walk misses none. */
static const double WALK_PX = 0.5;

typedef struct {
    Vec3 normal; /* at a swell of 1 */
    double brightness, weight;
} DomeSample;

typedef struct {
    ARRAY(DomeSample) samples;
    const Vec3 *given_light;
    double ambient_spread;
} DomeFit;

static DomeLight light_of(const DomeFit *fit, const double *unknowns)
{
    Vec3 towards = vec3_unit(vec3(unknowns[LEAN_X], unknowns[LEAN_Y], 1));
    return (DomeLight){fit->given_light ? *fit->given_light : towards, unknowns[STRENGTH],
                       unknowns[AMBIENT], unknowns[CONTRAST]};
}

static double misfit_of(const DomeSample *sample, DomeLight light, double swell)
{
    Vec3 normal = vec3(swell * sample->normal.x, swell * sample->normal.y, sample->normal.z);
    double cosine = vec3_dot(normal, light.towards) / vec3_length(normal);
    return light.ambient + light.strength * pow(fmax(0, cosine), light.contrast) -
           sample->brightness;
}

static void misfits(const void *context, size_t group, const double *unknowns, const double *own,
                    double *off)
{
    (void)group, (void)own;
    const DomeFit *fit = context;
    DomeLight light = light_of(fit, unknowns);
    for (int i = 0; i < UNKNOWNS; i++)
        *off++ = (unknowns[i] - USUAL[i]) / (i == AMBIENT ? fit->ambient_spread : SPREAD[i]);
    for (size_t i = 0; i < fit->samples.count; i++)
        *off++ = fit->samples.items[i].weight *
                 misfit_of(&fit->samples.items[i], light, unknowns[SWELL]);
}

static void take_samples(const Grid *brightness, const Grid *body, DomeFit *fit)
{
    size_t seen = 0, passed = 0;
    for (size_t i = 0; i < grid_count(brightness); i++)
        seen += brightness->values[i] >= 0;
    fit->samples.count = 0;
    for (int y = 1; y < body->height - 1; y++)
        for (int x = 1; x < body->width - 1; x++)
            if (grid_at(brightness, x, y) >= 0 && passed++ % (1 + seen / MOST_SAMPLES) == 0) {
                DomeSample sample = {shading_normal_at(body, x, y), grid_at(brightness, x, y), 0};
                ARRAY_PUSH(&fit->samples, sample);
            }
}

static void fit_light(DomeFit *fit, double *unknowns)
{
    LeastSquares problem = {.shared_count = UNKNOWNS,
                            .group_count = 1,
                            .rows = UNKNOWNS + fit->samples.count,
                            .residuals = misfits,
                            .context = fit};
    for (int step = 0; step < STEPS_PER_ROUND; step++) {
        DomeLight light = light_of(fit, unknowns);
        for (size_t i = 0; i < fit->samples.count; i++) {
            double off = misfit_of(&fit->samples.items[i], light, unknowns[SWELL]);
            fit->samples.items[i].weight =
                sqrt(INDEPENDENT_SAMPLES / (double)fit->samples.count) / hypot(USUAL_MISFIT, off);
        }
        least_squares_step(&problem, unknowns);
        unknowns[SWELL] = fmax(LEAST_SWELL, unknowns[SWELL]);
        unknowns[STRENGTH] = fmax(LEAST_STRENGTH, unknowns[STRENGTH]);
        unknowns[CONTRAST] = clamp(unknowns[CONTRAST], LEAST_CONTRAST, MOST_CONTRAST);
    }
}

static void judge_fit(const DomeFit *fit, Dome *dome)
{
    double count = fmax(1, (double)fit->samples.count), missed = 0, products = 0;
    Vec2 means = {0}, squares = {0}; /* of the picture, and of the body */
    for (size_t i = 0; i < fit->samples.count; i++) {
        const DomeSample *sample = &fit->samples.items[i];
        double off = misfit_of(sample, dome->light, dome->swell);
        Vec2 pair = vec2(sample->brightness, sample->brightness + off);
        means = vec2_step(means, pair, 1 / count);
        squares = vec2_step(squares, vec2(pair.x * pair.x, pair.y * pair.y), 1 / count);
        products += pair.x * pair.y / count;
        missed += fabs(off) / count;
    }
    double spreads = (squares.x - means.x * means.x) * (squares.y - means.y * means.y);
    dome->misfit = missed;
    dome->likeness = spreads > 0 ? (products - means.x * means.y) / sqrt(spreads) : 0;
}

/* Of the radius of a section along the light, which is an ellipse. */
static double hidden_share(const Dome *dome, double last_cosine)
{
    double steepness =
        fmax(0, acos(fmin(MOST_SHADOW_COSINE, last_cosine)) - acos(dome->light.towards.z));
    return 1 - sin(steepness) / hypot(sin(steepness), dome->swell * cos(steepness));
}

static double cosine_at(const Grid *brightness, const Dome *dome, Vec2 at)
{
    return shading_cosine(&dome->light, grid_sample(brightness, at.x, at.y));
}

/* `edge` is the last lit pixel of a line that comes from the light. */
static void hide_behind(const Grid *brightness, const Grid *body, Vec2 edge, Dome *dome)
{
    Vec2 towards = vec2_unit(vec3_xy(dome->light.towards));
    double radius_px = 0;
    for (int step = 0; step <= radius_px + LEAST_FADE_PX; step++)
        radius_px = fmax(radius_px,
                         grid_sample(body, edge.x + step * towards.x, edge.y + step * towards.y));
    double fade_px = fmax(LEAST_FADE_PX, FADE_DEPTH * radius_px);
    if (cosine_at(brightness, dome, vec2_step(edge, towards, fade_px)) > FADED_COSINE)
        return;
    double trust = clamp(pow(TRUSTED_MISFIT / dome->misfit, 2), 0, 1);
    double length_px =
        fade_px + trust * hidden_share(dome, cosine_at(brightness, dome, edge)) * radius_px;
    double shadow_seen_px = 0;
    int last_y = 0;
    for (int step = 0; (step - 0.5) * WALK_PX <= length_px && shadow_seen_px < LEAST_FADE_PX;
         step++) {
        Vec2 at = vec2_step(edge, towards, fade_px - step * WALK_PX);
        int x = (int)lround(at.x), y = (int)lround(at.y);
        if (x < 1 || y < 1 || x > body->width - 2 || y > body->height - 2)
            return;
        /* A diagonal step also fills the corner that it passes, or slanting lines would leave gaps.
         */
        grid_row(&dome->hidden, y)[x] = grid_row(&dome->hidden, step ? last_y : y)[x] = 1;
        last_y = y;
        /* Stray light shows the object's side in shadow, so that the outline is whole already. */
        if (grid_at(brightness, x, y) >= 0 && cosine_at(brightness, dome, at) < UNLIT_COSINE)
            shadow_seen_px += WALK_PX;
    }
}

static void find_hidden(const Grid *brightness, const Grid *body, Dome *dome)
{
    grid_scale(&dome->hidden, 0);
    Vec2 towards = vec2_unit(vec3_xy(dome->light.towards));
    for (int y = 1; y < body->height - 1; y++)
        for (int x = 1; x < body->width - 1; x++)
            if (cosine_at(brightness, dome, vec2(x, y)) >= SHADOW_COSINE &&
                cosine_at(brightness, dome, vec2_sub(vec2(x, y), towards)) < SHADOW_COSINE)
                hide_behind(brightness, body, vec2(x, y), dome);
    blur_wide(&dome->hidden, 1);
}

static Grid body_of(const Grid *brightness, const Grid *hidden)
{
    Grid whole = grid_copy(brightness);
    for (size_t i = 0; i < grid_count(&whole); i++)
        if (hidden->values[i] > DOME_HIDDEN)
            whole.values[i] = 0;
    Grid body = shading_blow_up(&whole);
    grid_free(&whole);
    return body;
}

Dome shading_fit_dome(const Grid *brightness, const Vec3 *light)
{
    Dome dome = {.hidden = grid_create(brightness->width, brightness->height, 0)};
    DomeFit fit = {.given_light = light, .ambient_spread = SPREAD[AMBIENT]};
    double unknowns[UNKNOWNS];
    for (int i = 0; i < UNKNOWNS; i++)
        unknowns[i] = USUAL[i];
    for (int round = 1; round <= OUTLINE_ROUNDS; round++) {
        Grid body = body_of(brightness, &dome.hidden);
        take_samples(brightness, &body, &fit);
        fit_light(&fit, unknowns);
        dome.light = light_of(&fit, unknowns);
        fit.ambient_spread = NO_AMBIENT + fmax(0, unknowns[AMBIENT]) * AMBIENT_DOUBT;
        dome.swell = unknowns[SWELL];
        judge_fit(&fit, &dome);
        if (round < OUTLINE_ROUNDS)
            find_hidden(brightness, &body, &dome);
        grid_free(&body);
    }
    ARRAY_FREE(&fit.samples);
    return dome;
}
